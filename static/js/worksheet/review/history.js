/** The side panel's History tab: who changed the active cell or row, when, and from what to what. */
import { cellLine, isWhole, refusal, restoreButton, restoreValue, what, when } from "../../history/entries.js";
import { api } from "../../lib/api.js";
import { notify } from "../../lib/dialog.js";
import { h } from "../../lib/dom.js";
import { sheet } from "../sheet.js";
import { activeRow, noRow, replaceKeepingFocus, rowName } from "./parts.js";

/** A cursor that is only passing through asks for nothing. */
const SETTLE_MS = 150;
const PAGE = 30;

let wholeRow = false;
/** What the list shows: the query, its entries, and whether older ones exist. */
let shown = { query: "", entries: [], more: false };
let timer = 0;
/** @type {AbortController | undefined} */
let request;

const title = h("h2", {});
const list = h("div", { class: "history-list" });
const scopes = [gettext("This cell"), gettext("This row")].map((label, index) =>
  h("button", { type: "button", class: "tool", onclick: () => choose(index === 1) }, label),
);
const all = h("a", { class: "ms-auto", href: `/worksheets/${sheet.id}/history/` }, gettext("Whole worksheet"));
const element = h("div", { class: "review history" }, h("div", { class: "history-scopes" }, scopes, all), title, list);

function currentQuery() {
  const { row, field } = sheet.cursor ?? {};
  return row ? String(new URLSearchParams(wholeRow ? { row } : { row, field })) : "";
}

/** @param {boolean} row */
function choose(row) {
  wholeRow = row;
  refresh(0);
}

/** @param {number} wait */
function refresh(wait) {
  if (sheet.panelTab !== "history") return;
  const row = activeRow();
  scopes.forEach((button, index) => (button.ariaPressed = String(wholeRow === (index === 1))));
  const subject = row && (wholeRow ? row.cause || row.failure_mode : sheet.column(sheet.cursor.field).label);
  title.replaceChildren(...(row ? [rowName(row), h("span", { class: "review-subject" }, subject)] : []));
  const moved = currentQuery() !== shown.query;
  // Until the answer comes, the list is another cell's, and nothing in it may be pressed.
  list.inert = moved;
  if (moved) stop();
  if (row) timer ||= setTimeout(load, wait);
  else show({ query: "", entries: [], more: false }, noRow());
}

function stop() {
  clearTimeout(timer);
  timer = 0;
  request?.abort();
}

/** @param {number} [before] Adds the entries older than this change. */
async function load(before) {
  stop();
  const query = currentQuery();
  if (!query) return;
  const { signal } = (request = new AbortController());
  const paging = before ? `&before=${before}` : "";
  try {
    const page = await api("GET", `worksheets/${sheet.id}/history/?${query}&limit=${PAGE}${paging}`, undefined, {
      signal,
    });
    const entries = before ? [...shown.entries, ...page.results] : page.results;
    show({ query, entries, more: Boolean(page.next) }, note(gettext("Nothing has been entered here yet.")));
  } catch (error) {
    // A row that was just added may not have reached the server.
    if (!signal.aborted)
      show({ query, entries: [], more: false }, note(error.status === 404 ? gettext("Saving…") : error.message));
  }
}

const note = (text) => h("p", { class: "review-note" }, text);

function show(state, whenEmpty) {
  shown = state;
  const { entries, more } = state;
  const older = {
    type: "button",
    class: "btn btn-sm",
    "data-key": "older",
    onclick: () => load(entries.at(-1).number),
  };
  list.inert = false;
  replaceKeepingFocus(list, ...(entries.length ? entries.map(entryBlock) : [whenEmpty]));
  if (more) list.append(h("button", older, gettext("Show older changes")));
}

/** @param {Promise<unknown>} writing */
function report(writing) {
  writing.catch((error) => notify(refusal(error), { error: true })).then(() => refresh(0));
}

function entryBlock(entry) {
  const [row] = entry.rows;
  const send = sheet.write.bind(sheet);
  const line = (cell) => {
    const restore = () => report(restoreValue(send, sheet.id, row.id, cell));
    const key = `${entry.number} ${cell.field} ${cell.action}`;
    const button = sheet.canEdit && cell.restorable && restoreButton(gettext("Restore"), key, restore);
    return cellLine(cell, { whole: isWhole(row), button });
  };
  const undo = () => report(send("POST", `worksheets/${sheet.id}/undo/`, { change: entry.number }));
  return h(
    "article",
    { "data-change": entry.number },
    h("header", {}, h("b", {}, entry.author.name), when(entry)),
    h("p", { class: "review-note" }, what(entry)),
    row.cells.map(line),
    sheet.canEdit && entry.restorable && restoreButton(gettext("Restore what was deleted"), String(entry.number), undo),
  );
}

sheet.on("cursor", () => (list.inert || currentQuery() !== shown.query) && refresh(SETTLE_MS));
sheet.on("rows", (ids) => (!ids || ids.includes(sheet.cursor?.row)) && refresh(SETTLE_MS));
sheet.on("settings", () => refresh(SETTLE_MS));
sheet.live.on("status", (status) => status === "live" && refresh(SETTLE_MS));

sheet.addPanelTab({ id: "history", label: gettext("History"), element, show: () => refresh(0), hide: stop });
sheet.addCommand({
  label: gettext("History of this cell"),
  icon: "history",
  keys: ["Alt+KeyH"],
  menu: true,
  run: () => {
    sheet.showPanel("history");
    choose(false);
  },
});
if (location.hash === "#history") {
  history.replaceState(null, "", location.pathname + location.search);
  wholeRow = !new URLSearchParams(location.search).has("field");
  sheet.showPanel("history");
}
