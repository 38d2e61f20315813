/** The side panel's Chain tab: the active row's whole failure chain, its figures and its actions. */
import { statusTag } from "../../actions/parts.js";
import { fill, h, icon } from "../../lib/dom.js";
import { sheet } from "../sheet.js";
import { activeRow, figures, noRow, replaceKeepingFocus, rowName, whileShown } from "./parts.js";

/** @typedef {import("../sheet.js").Row} Row */

const MOST_ENTRIES = 60;
const element = h("div", { class: "review chain" });
/** @type {((row: Row, field: string) => Node | null | undefined | false)[]} */
const extras = [];
/** @type {typeof extras} */
const lastExtras = [];

/**
 * Shows more about the active cell, at the head of the tab. `draw` runs at each redraw, and only while the tab shows.
 * @param {(row: Row, field: string) => Node | null | undefined | false} draw
 * @param {{last?: boolean}} [options] `last` puts it under the causes instead.
 */
export function addToChain(draw, { last = false } = {}) {
  (last ? lastExtras : extras).push(draw);
  redrawChain();
}

/** Call it when what your `draw` shows has changed. */
export const redrawChain = whileShown("chain", draw, ["cursor", "rows", "settings"]);

function draw() {
  const row = activeRow();
  if (!row) return element.replaceChildren(noRow());
  const family = sheet.rows.filter((each) => each.mode_id === row.mode_id);
  const { field } = sheet.cursor;
  replaceKeepingFocus(
    element,
    h(
      "h2",
      {},
      rowName(row),
      row.action_required && h("span", { class: "tag-label tag-danger" }, label("action_required")),
    ),
    ...extras.map((extra) => extra(row, field)).filter(Boolean),
    h(
      "dl",
      { class: "chain-path" },
      ["item", "function", "failure_mode", "category"].flatMap((key) => step(row, key)),
    ),
    branches(gettext("Effects"), row, family, "effect", effect),
    branches(gettext("Causes"), row, family, "cause", cause),
    ...lastExtras.map((extra) => extra(row, field)).filter(Boolean),
    figures(row),
    actions(row),
  );
}

const label = (key) => sheet.column(key).label;

/** A button that leads to a cell. */
function cell(row, key, style, ...content) {
  const onclick = () => sheet.goTo(row.id, key) && sheet.focus();
  const attributes = { type: "button", class: `chain-cell ${style}`, "data-key": `${row.id} ${key}`, onclick };
  return h("button", { ...attributes, title: label(key) }, ...content);
}

function text(row, key) {
  const shown = sheet.text(row.id, key);
  return cell(row, key, shown ? "" : "text-secondary", shown || "–");
}

function rating(row, key, letter) {
  return cell(row, key, "chain-rating", `${letter} `, h("b", {}, row[key] ?? "–"));
}

function step(row, key) {
  const choice = sheet.column(key).choices?.find(({ value }) => value === row[key]);
  const shown = choice ? cell(row, key, "", choice.label) : text(row, key);
  return [h("dt", {}, label(key)), h("dd", {}, shown, key === "item" && row.item_id && itemLink(row))];
}

function itemLink({ item_id: id }) {
  const title = gettext("Item page");
  return h("a", { class: "tool", href: `/items/${id}/`, title, "aria-label": title, "data-key": "item" }, icon("book"));
}

function effect(row) {
  return [h("div", { class: "chain-line" }, text(row, "effect"), rating(row, "severity", "S"))];
}

function cause(row) {
  const ratings = [rating(row, "occurrence", "O"), rating(row, "detection", "D")];
  const controls = ["control_type", "prevention_control", "detection_control"]
    .filter((key) => row[key])
    .map((key) => cell(row, key, "chain-control", `${label(key)}: ${sheet.text(row.id, key)}`));
  return [h("div", { class: "chain-line" }, text(row, "cause"), ratings), ...controls];
}

/** Each effect or cause of the mode once. It leads to the row nearest in the chain to the active one. */
function branches(title, row, family, level, describe) {
  const other = level === "effect" ? "cause_id" : "effect_id";
  const nearness = (each) => (each === row ? 2 : Number(each[other] === row[other]));
  const found = new Map();
  for (const each of family) {
    const id = each[`${level}_id`];
    if (!id && each !== row) continue;
    if (!found.has(id) || nearness(each) > nearness(found.get(id))) found.set(id, each);
  }
  const shown = [...found.values()].filter((each, index) => index < MOST_ENTRIES || each === row);
  const entry = (each) => h("li", { "aria-current": each === row && "true" }, describe(each));
  const rest = found.size - shown.length;
  return h(
    "section",
    { "data-level": level },
    h("h3", {}, title, h("span", { class: "review-count" }, found.size)),
    h("ul", { class: "chain-list" }, shown.map(entry)),
    rest > 0 && h("p", { class: "review-note" }, fill(gettext("and %(count)s more"), { count: rest })),
  );
}

function actions(row) {
  const open = () => sheet.showPanel("actions");
  const entry = (action) =>
    h(
      "li",
      {},
      h("button", { type: "button", class: "chain-cell", "data-key": action.id, onclick: open }, action.text || "–"),
      h(
        "div",
        { class: "chain-facts" },
        statusTag(action, sheet.column("status").choices),
        action.owner,
        " ",
        action.due_date,
      ),
    );
  const add = h(
    "button",
    { type: "button", class: "btn btn-sm", "data-key": "add", onclick: open },
    gettext("Add an action"),
  );
  return h(
    "section",
    {},
    h("h3", {}, gettext("Actions"), h("span", { class: "review-count" }, row.actions.length)),
    row.actions.length ? h("ul", { class: "chain-list" }, row.actions.map(entry)) : sheet.canEdit && add,
  );
}

sheet.addPanelTab({ id: "chain", label: gettext("Chain"), element, show: draw });
