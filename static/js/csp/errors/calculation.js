/** Task figures typed in place, the quantities that they give, and every step for the item under the cursor. */
import { fill, h } from "../../lib/dom.js";
import { TableEditor } from "../../lib/table-editor.js";
import { asStored, byId, data, fixed, follow, quiet, undo, write } from "./page.js";

let state = data.state;
/** @type {any} The need whose steps are drawn. */
let detailed;
/** The years as the typist last saw them. */
let seenYears = state.years;

const years = byId("years");
const link = (path, text) => h("a", { href: `../${path}/` }, text);
const derived = (key, label, width, decimals) => {
  const text = (record) => fixed(record[key], decimals);
  return { key, label, width, kind: "number", readOnly: true, text };
};
const strong = ({ quantity }) =>
  h("span", { class: quantity === null ? "he-open" : "he-strong" }, fixed(quantity) || gettext("Incomplete"));

const table = new TableEditor(byId("table"), {
  label: gettext("Human-error spares"),
  columns: [
    derived("rank", "#", 36),
    { key: "name", label: pgettext("incident", "Item"), readOnly: true },
    derived("counted_errors", gettext("Counted errors"), 66),
    {
      key: "subsystem",
      label: gettext("Subsystem"),
      kind: "choice",
      width: 128,
      get choices() {
        return state.subsystems;
      },
      text: (need) => state.subsystems.find(({ value }) => value === need.subsystem)?.label ?? need.subsystem_name ?? "",
      render: ({ subsystem, subsystem_name: name }) => (subsystem ? (name ?? "") : quiet(name ?? "")),
    },
    ...Object.entries(data.labels).map(([key, label]) => ({ key, label, kind: "number", width: 68 })),
    derived("mission_effect", "K", 66, 4),
    derived("unrounded", gettext("Need before rounding"), 92, 2),
    { ...derived("quantity", gettext("Spares needed"), 92), render: strong },
    derived("projected_errors", gettext("Plain projection"), 80, 1),
  ],
  readOnly: !data.canEdit,
  keys: data.canEdit ? { "Ctrl+Z": undo } : {},
  async save(edits, key) {
    await write("human-error/edits/", { edits }, { key });
    await reload();
    return asStored(state.needs);
  },
});
const empty = h("p", { class: "he-empty" }, link("incidents", gettext("Record the incidents of the field test first.")));
byId("table").after(empty);

function stepsOf(need) {
  if (!need.steps.length) {
    const matrix = need.mission_effect === null ? h("p", {}, link("mission-effect", gettext("Mission effect"))) : "";
    return [...need.missing.map((text) => h("p", { class: "he-open" }, text)), matrix];
  }
  const line = ({ label, formula, working, shown }) =>
    h("tr", {}, h("th", { scope: "row" }, label), [quiet(formula), working, shown].map((cell) => h("td", {}, cell)));
  return [h("table", { "aria-labelledby": "steps-title" }, h("tbody", {}, need.steps.map(line)))];
}

function projectionOf(need) {
  if (need.projected_errors === null) return [];
  const bounds = { level: "90%", lower: fixed(need.projected_lower, 1), upper: fixed(need.projected_upper, 1) };
  const months = need.observed_months === 12 ? "" : ` × 12 ÷ ${need.observed_months}`;
  const working = `${fixed(need.counted_errors)} × ${fixed(state.systems)} ÷ ${fixed(need.observed_systems)}${months}`;
  return [
    h("h2", {}, gettext("Plain projection, errors a year")),
    h("p", {}, h("span", { class: "he-figure" }, fixed(need.projected_errors, 1)), quiet(` = ${working}`)),
    h("p", {}, fill(gettext("Exact %(level)s Poisson interval: %(lower)s to %(upper)s"), bounds)),
  ];
}

function showDetail() {
  const need = table.active;
  if (need === detailed) return;
  detailed = need;
  byId("detail").hidden = !need;
  if (!need) return;
  const title = h("h2", { id: "steps-title" }, fill(gettext("Calculation for %(name)s"), need));
  byId("steps").replaceChildren(title, ...stepsOf(need));
  byId("projection").replaceChildren(...projectionOf(need));
}

function show(read) {
  state = read;
  const needs = state.needs.map((need, at) => ({ ...need, rank: need.quantity ? at + 1 : null }));
  // Lines keep their places while the table is being typed in, though their priority changes.
  const places = new Map(byId("table").contains(document.activeElement) ? table.rows.map(({ id }, at) => [id, at]) : []);
  table.setRecords(needs.toSorted((a, b) => (places.get(a.id) ?? places.size) - (places.get(b.id) ?? places.size)));
  byId("table").hidden = !needs.length;
  empty.hidden = Boolean(needs.length);
  const counts = {
    units: fixed(needs.reduce((sum, { quantity }) => sum + quantity, 0)),
    items: needs.filter(({ quantity }) => quantity).length,
    count: needs.filter(({ quantity, counted_errors: errors }) => errors && quantity === null).length,
  };
  const waiting = counts.count ? fill(gettext("Items that lack an input: %(count)s."), counts) : "";
  byId("answer").textContent = needs.length
    ? `${fill(gettext("Human-error spares: %(units)s. Items: %(items)s."), counts)} ${waiting}`
    : gettext("No human error has been counted yet");
  if (!years.value || Number(years.value) === seenYears) years.value = seenYears = state.years;
}

async function saveYears() {
  let message = "";
  try {
    const body = { years: years.value.trim().replace(",", "."), expected: { years: seenYears } };
    await write("mission-effect/", body, { method: "PATCH" });
    years.value = seenYears = Number(body.years);
  } catch (error) {
    const text = error.body?.conflicts?.[0]?.current;
    seenYears = text ?? seenYears;
    message = text ? fill(gettext("Someone changed this first, to “%(text)s”."), { text }) : error.message;
  }
  byId("years-error").textContent = message;
  years.ariaInvalid = String(Boolean(message));
}

table.on("select", showDetail);
years.addEventListener("change", saveYears);
byId("years-form").addEventListener("submit", (event) => {
  event.preventDefault();
  if (years.ariaInvalid === "true") saveYears();
});
const reload = follow(show, () => table.settled());
