/** In the grid: a suggested O and suggested actions with their reasons, and criteria that follow the project's. */
import { api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { fill, h, icon } from "../lib/dom.js";
import { reloader } from "../lib/following.js";
import { addToChain, redrawChain } from "../worksheet/review/chain.js";
import { sheet } from "../worksheet/sheet.js";

/** @typedef {import("../worksheet/model/derive.js").Row} Row */

/** The fields of each type of record on which suggestions rest. */
const INPUTS = {
  item: ["name", "failure_rate", "failure_rate_unit"],
  worksheet: ["design_life", "scale"],
  mode: ["link"],
  link: ["item"],
  scale: ["cells"],
  management_plans: ["plans"],
};
const ACCEPT = "Alt+KeyS";
/** As `GET worksheets/{id}/row-suggestions/grouped/` gives them. */
let suggestions = null;

const load = reloader(async () => {
  suggestions = await api("GET", `worksheets/${sheet.id}/row-suggestions/grouped/`);
  sheet.refilter("o-differs");
  redraw();
});
const loadCriteria = reloader(async () => {
  const { criteria } = await api("GET", `projects/${sheet.projectId}/scales/${sheet.worksheet.scale}/`);
  Object.assign(sheet.criteria, criteria);
  redraw();
});

function redraw() {
  sheet.redraw();
  sheet.redrawHints();
  redrawChain();
}

/** @param {Row} row */
function occurrenceFor(row) {
  if (!suggestions) return null;
  return row.item_id ? (suggestions.items[row.item_id] ?? suggestions.no_rate) : suggestions.no_item;
}

/** @param {Row} row */
function differs(row) {
  const rank = occurrenceFor(row)?.rank;
  return Boolean(rank) && rank !== row.occurrence;
}

/** @param {Row} row */
function plansFor(row) {
  const plans = suggestions?.categories[row.category] ?? [];
  return plans.filter(({ text }) => !row.actions.some((action) => action.text === text));
}

/** @param {Row[]} rows Those that share a cause share its O, so one of them is edited. */
function acceptOccurrence(rows) {
  const byCause = new Map(rows.filter(differs).map((row) => [row.cause_id ?? row.id, row]));
  const cells = Array.from(byCause.values(), (row) => ({ row: row.id, field: "occurrence", value: occurrenceFor(row).rank }));
  if (cells.length) sheet.edit(cells, { shared: true });
  else if (rows.length) notify(occurrenceFor(rows[0]).reason);
}

function choice(label, keys, onclick) {
  const attributes = { type: "button", class: "btn btn-sm", "data-keys": keys, "data-key": label, onclick };
  return h("button", attributes, label, keys && h("kbd", {}, keys.replace(/Key|Digit/, "")));
}

function card(title, choices, ...lines) {
  const heading = h("b", {}, icon("bulb"), " ", title);
  return h("div", { class: "suggestion" }, h("div", {}, heading, choices), ...lines);
}

function occurrenceCard(row, accept) {
  const found = occurrenceFor(row);
  if (!found) return null;
  if (!found.rank) return h("div", { class: "suggestion" }, h("p", {}, found.reason));
  const button = sheet.canEdit && differs(row) && choice(gettext("Accept the suggestion"), ACCEPT, () => accept(found.rank));
  return card(fill(gettext("Suggested O: %(rank)s"), found), button, h("code", {}, found.formula), h("p", {}, found.reason));
}

function plansCard(plans, accept, withKeys) {
  if (!plans.length || !sheet.canEdit) return null;
  const buttons = plans.map(({ text }, at) => choice(text, withKeys && at < 9 && `Alt+Digit${at + 1}`, () => accept(text)));
  return card(gettext("Suggested actions"), null, h("div", {}, buttons), h("p", {}, plans[0].reason));
}

sheet.addHint((row, { field, typed, caret, accept }) => {
  // Someone who types ratings down a column should still see the rows beneath.
  if (field === "occurrence") return (caret || !typed) && occurrenceCard(row, accept);
  if (field !== "action") return null;
  const begun = ({ text }) => text.toLowerCase().includes(typed.toLowerCase());
  return plansCard(plansFor(row).filter(begun), accept, true);
});

addToChain((row, field) => {
  if (field === "occurrence") return occurrenceCard(row, () => acceptOccurrence([row]));
  if (field !== "action") return null;
  if (!row.category) return h("div", { class: "suggestion" }, h("p", {}, gettext("Give the mode a failure category to get suggested actions.")));
  const add = (text) =>
    sheet.write("POST", `worksheets/${sheet.id}/actions/`, { row: row.id, text }).catch((error) => notify(error.message, { error: true }));
  return plansCard(plansFor(row), add, false);
});

sheet.addCommand({
  label: gettext("Accept the suggested O"),
  icon: "bulb",
  keys: [ACCEPT],
  menu: true,
  writes: true,
  enabled: () => Boolean(suggestions) && sheet.cursor?.field === "occurrence",
  run: () => acceptOccurrence(sheet.selectedRows),
});
sheet.addQuickFilter("o-differs", { label: gettext("O differs from the suggestion"), test: differs });
sheet.addCellMark((row, { key }) => {
  if (key !== "occurrence" || row.occurrence || !differs(row)) return null;
  const found = occurrenceFor(row);
  return { colour: "var(--accent)", title: `${fill(gettext("Suggested O: %(rank)s"), found)} (Alt+S)\n${found.formula}` };
});

sheet.on("change", ({ operations, scope, detail }) => {
  const elsewhere = (type) => scope !== sheet.id && ["worksheet", "mode"].includes(type);
  const touches = ({ type, new: values }) => !elsewhere(type) && INPUTS[type]?.some((name) => !values || name in values);
  const rescaled = ({ type, id, new: values }) => type === "scale" || (id === sheet.id && values?.scale);
  if (detail.bulk || operations.some(touches)) load();
  if (operations.some(rescaled)) loadCriteria();
});
sheet.loaded.then(load);
