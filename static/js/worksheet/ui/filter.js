/** The form that filters by one column. It takes effect as it is changed. */
import { fill, h } from "../../lib/dom.js";
import { asText } from "../model/columns.js";
import { filterValue, valueOrder } from "../model/query.js";
import { figure } from "../model/values.js";
import { checkItem, closePopover } from "./popover.js";

const MAX_LISTED = 200;

/**
 * @typedef {import("../model/columns.js").Column} Column
 * @typedef {import("../model/query.js").Filter} Filter
 */

const labelOf = (value, column) => (value ? asText(value, column) : gettext("(empty)"));

/**
 * A filter in a few words.
 * @param {Column} column
 * @param {Filter} filter
 */
export function describeFilter(column, { is, not, has, min, max }) {
  const listed = (values) => values.map((value) => labelOf(value, column)).join(", ");
  const parts = [
    is && `= ${listed(is)}`,
    not && `≠ ${listed(not)}`,
    has && `“${has}”`,
    min && `≥ ${min}`,
    max && `≤ ${max}`,
  ];
  return [column.label, ...parts.filter(Boolean)].join(" ");
}

/**
 * @param {import("../app.js").App} app
 * @param {Column} column
 */
export function filterForm({ store, view }, column) {
  const counts = new Map();
  for (const { row } of store.order) {
    const value = filterValue(row, column);
    counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  const values = [...counts.keys()];
  const filter = { ...view.state.filters[column.key] };
  const ticked = new Set(filter.is ?? values);
  for (const value of filter.not ?? []) ticked.delete(value);
  const list = h("div", { class: "popover-list" });

  function apply() {
    const unticked = values.filter((value) => !ticked.has(value));
    // Whichever list is shorter keeps the link short. With nothing ticked yet, every row stays in sight.
    const listed = ticked.size <= unticked.length ? { is: [...ticked] } : { not: unticked };
    const conditions = { ...filter, is: null, not: null, ...(ticked.size && unticked.length ? listed : {}) };
    view.setFilter(column.key, Object.fromEntries(Object.entries(conditions).filter(([, value]) => value)));
  }

  function showValues() {
    const part = filter.has?.toLowerCase() ?? "";
    const found = values.filter((value) => value && value.toLowerCase().includes(part));
    const shown = found.slice(0, MAX_LISTED).sort(valueOrder(column));
    if (counts.has("") && !part) shown.push("");
    const toggle = (value) => (on) => {
      if (on) ticked.add(value);
      else ticked.delete(value);
      apply();
    };
    const item = (value) =>
      checkItem(labelOf(value, column), ticked.has(value), toggle(value), figure(counts.get(value)));
    list.replaceChildren(...shown.map(item));
    if (found.length <= MAX_LISTED) return;
    const more = fill(gettext("%(count)s more: type above to find one."), { count: figure(found.length - MAX_LISTED) });
    list.append(h("p", { class: "menu-title" }, more));
  }

  function input(name, type, label) {
    const oninput = (event) => {
      filter[name] = event.target.value;
      apply();
      if (name === "has") showValues();
    };
    const onkeydown = (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault();
      closePopover();
    };
    const attributes = { type, value: filter[name], placeholder: label, "aria-label": label, oninput, onkeydown };
    return h("input", { class: "form-control form-control-sm", ...attributes });
  }

  function tickAll(label, all) {
    const onclick = () => {
      ticked.clear();
      for (const value of all) ticked.add(value);
      apply();
      showValues();
    };
    return h("button", { type: "button", class: "tool", onclick }, label);
  }

  showValues();
  const type = { rating: "number", number: "number", decimal: "number", date: "date" }[column.kind];
  const bounds = type && [input("min", type, gettext("At least")), input("max", type, gettext("At most"))];
  const fields = column.kind === "text" ? input("has", "search", gettext("Contains…")) : bounds;
  return h(
    "div",
    { class: "filter-form" },
    fields && h("div", { class: "popover-row" }, fields),
    h("div", { class: "popover-row" }, tickAll(gettext("Tick all"), values), tickAll(gettext("Tick none"), [])),
    list,
  );
}
