/** The side panel's Actions tab: the active row's actions, in order. */
import { fill, h } from "../../lib/dom.js";
import { sheet } from "../sheet.js";
import { Card, OWNERS, columnOf, complain, onEnter } from "./actions-card.js";
import { NEW, drafts, send } from "./actions-drafts.js";
import { activeRow, figures, noRow, replaceKeepingFocus, rowName, whileShown } from "./parts.js";

/** @type {Map<string, Card>} Those of the row in sight, by action. */
const cards = new Map();
/** @type {Set<{row: string, text: string}>} New actions on their way to the server. */
const adding = new Set();
/** @type {import("../sheet.js").Row | undefined} */
let row;

const head = h("div", { class: "review-stack" });
const unsaved = h("div", { class: "review-stack" });
const list = h("div", { class: "review-stack" });
const foot = h("div", { class: "review-stack" });
const addLabel = gettext("Add an action");
const addition = h("textarea", { class: "form-control form-control-sm", rows: 2, "aria-label": addLabel, name: NEW });
addition.placeholder = gettext("What is to be done? Enter adds it.");
const form = h(
  "div",
  { class: "action-new" },
  addition,
  h("button", { type: "button", class: "btn btn-sm", onclick: add }, addLabel),
);
const owners = h(
  "datalist",
  { id: OWNERS },
  ownerNames().map((value) => h("option", { value })),
);
const element = h("div", { class: "review actions" }, head, unsaved, list, foot, form, owners);

/** A name that two members share assigns nobody, so those are offered by username. */
function ownerNames() {
  const isShared = (name) => sheet.members.filter((each) => each.name.toLowerCase() === name.toLowerCase()).length > 1;
  return sheet.members.map(({ name, username }) => (isShared(name) ? username : name));
}

/** The cursor can move by itself, as when following a colleague. The tab stays with the row that is being typed in. */
function rowToShow() {
  const typing = element.contains(document.activeElement) && drafts.all().some((draft) => draft.row === row?.id);
  return (typing && sheet.row(row.id)) || activeRow();
}

function draw() {
  row = rowToShow();
  const actions = row?.actions ?? [];
  for (const [id, card] of cards) {
    if (actions.some((action) => action.id === id)) continue;
    cards.delete(id);
    if (card.element.contains(document.activeElement)) (sheet.canEdit && row ? addition : sheet).focus();
    card.element.remove();
  }
  for (const action of actions) {
    if (!cards.has(action.id)) cards.set(action.id, new Card());
    cards.get(action.id).update(row, action);
  }
  arrange(actions.map(({ id }) => cards.get(id).element));
  const subject = row && h("span", { class: "review-subject" }, row.cause || row.failure_mode);
  head.replaceChildren(...(row ? [h("h2", {}, rowName(row), subject), figures(row)] : [noRow()]));
  replaceKeepingFocus(unsaved, ...drafts.all().filter(isStray).map(stray));
  const notes = [...adding].filter((each) => each.row === row?.id).map(({ text }) => `${gettext("Saving…")} ${text}`);
  if (row && !actions.length && !notes.length) notes.push(gettext("This row has no action yet."));
  foot.replaceChildren(...notes.map((note) => h("p", { class: "review-note" }, note)));
  form.hidden = !row || !sheet.canEdit;
  const typed = drafts.at(row?.id, NEW, "text")?.value ?? "";
  if (addition.value !== typed) addition.value = typed;
}

/** Puts the cards in order around the one that has the focus, which it would lose if it were moved itself. */
function arrange(wanted) {
  if (wanted.every((card, index) => card === list.children[index])) return;
  const at = wanted.findIndex((card) => card.contains(document.activeElement));
  if (at < 0) return list.replaceChildren(...wanted);
  wanted[at].before(...wanted.slice(0, at));
  wanted[at].after(...wanted.slice(at + 1));
}

/** Whether a draft has no field in sight, and is not about to be saved. */
function isStray(draft) {
  const inSight = draft.row === row?.id && (draft.action === NEW || cards.has(draft.action));
  return !inSight && !drafts.isSending(draft);
}

function stray(draft) {
  const home = sheet.row(draft.row);
  const reachable = home && (draft.action === NEW || home.actions.some(({ id }) => id === draft.action));
  const key = `${draft.row} ${draft.action} ${draft.field}`;
  const button = (label, onclick) =>
    h("button", { type: "button", class: "btn btn-sm", "data-key": key + label, onclick }, label);
  const go = () => {
    sheet.goTo(draft.row);
    sheet.focus();
  };
  const why = reachable
    ? fill(gettext("Not saved yet, in row %(number)s"), { number: sheet.number(draft.row) })
    : gettext("Not saved, because the action or its row was deleted");
  return h(
    "div",
    { class: "action-problem" },
    h("p", {}, h("b", {}, why), h("br"), `${columnOf(draft.field).label}: ${draft.value}`),
    reachable && button(gettext("Show"), go),
    button(gettext("Discard"), () => drafts.discard(draft)),
  );
}

/** @param {string} id A row. @param {string} value */
function typeNew(id, value) {
  drafts.type({ row: id, action: NEW, field: "text", value, expected: "" });
  if (!value) drafts.discard(drafts.at(id, NEW, "text"));
}

async function add() {
  const sent = { row: row.id, text: addition.value.trim() };
  if (!sent.text) return addition.focus();
  adding.add(sent);
  addition.value = "";
  typeNew(sent.row, "");
  try {
    const answer = await send("POST", `worksheets/${sheet.id}/actions/`, sent);
    draw();
    if (form.contains(document.activeElement) && !addition.value) cards.get(answer?.id)?.focus("owner");
  } catch (error) {
    typeNew(sent.row, [sent.text, drafts.at(sent.row, NEW, "text")?.value].filter(Boolean).join("\n"));
    complain(error);
  }
  adding.delete(sent);
  redraw();
}

function open() {
  sheet.showPanel("actions");
  const [first] = cards.values();
  if (first) first.focus("text");
  else addition.focus();
}

const redraw = whileShown("actions", draw, ["cursor", "rows", "settings"]);
drafts.on("change", redraw);
element.addEventListener("focusout", redraw);
addition.addEventListener("input", () => typeNew(row.id, addition.value));
onEnter(addition, add);

sheet.addPanelTab({ id: "actions", label: gettext("Actions"), element, show: draw });
sheet.addCommand({
  label: gettext("Actions of this row"),
  icon: "list-check",
  keys: ["Alt+KeyA"],
  menu: true,
  run: open,
});
sheet.loaded.then(() => drafts.dropSaved());
if (location.hash === "#actions") {
  history.replaceState(null, "", location.pathname + location.search);
  sheet.showPanel("actions");
}
