/** The parts of a history entry that the side panel and the History page share. */
import { fill, h, icon } from "../lib/dom.js";

/**
 * @typedef {Record<string, any>} Entry As `GET worksheets/{id}/history/` gives it; so are a row and a cell of it.
 * @typedef {(method: string, path: string, body: object) => Promise<any>} Send
 */

/** @param {Entry} entry */
export function when({ at }) {
  const local = new Date(Date.parse(at) - new Date(at).getTimezoneOffset() * 60_000).toISOString();
  return h(
    "time",
    { datetime: at, title: `${local.slice(0, 10)} ${local.slice(11, 19)}` },
    `${local.slice(0, 10)} ${local.slice(11, 16)}`,
  );
}

/** @param {Entry} entry */
export function what({ label, file, undoes }) {
  if (file) return fill(gettext("Imported from %(file)s"), { file });
  return undoes ? fill(gettext("Undid change %(number)s"), { number: undoes }) : label;
}

/**
 * @param {string} label
 * @param {string} key Tells it from the others, so that it keeps the focus when the list is drawn again.
 * @param {() => void} onclick
 */
export function restoreButton(label, key, onclick) {
  return h(
    "button",
    { type: "button", class: "tool history-restore", "data-key": key, onclick },
    icon("restore"),
    label,
  );
}

/**
 * A value's old and new text.
 * @param {{label: string, old_text: string, new_text: string, note?: string}} cell
 * @param {{whole?: boolean, button?: Node | false}} options With `whole`, the row came or went, so one side is nothing.
 */
export function cellLine({ label, old_text: old, new_text: now, note }, { whole, button }) {
  const side = (tag, text) => (text ? h(tag, {}, text) : h("i", {}, gettext("empty")));
  const values = whole ? [old || now] : [side("del", old), " → ", side("ins", now)];
  return h(
    "div",
    { class: "history-cell" },
    h("span", { class: "history-label" }, label),
    h("span", { class: "history-values" }, values, note && h("small", {}, note)),
    button,
  );
}

/** @type {(row: {event: string}) => boolean} */
export const isWhole = ({ event }) => event !== "changed" && event !== "moved";

/** @type {(cell: {route: string}) => boolean} A value that only this row took is restored in this row only. */
export const restoresShared = ({ route }) => route === "shared";

/**
 * Writes a cell's old value back, as an ordinary edit that expects the value which the entry was read with.
 * @param {Send} send
 * @param {string} worksheet
 * @param {string} row
 * @param {Record<string, any>} cell
 */
export function restoreValue(send, worksheet, row, cell) {
  const { field, old, current, action, attribute } = cell;
  if (action) return send("PATCH", `actions/${action}/`, { [attribute]: old, expected: { [attribute]: current } });
  const edits = [{ row, field, value: old, expected: current }];
  return send("POST", `worksheets/${worksheet}/edits/`, { edits, shared: restoresShared(cell) });
}

/** @param {import("../lib/api.js").ApiError} error */
export function refusal(error) {
  const conflict = error.body?.conflicts?.find(({ reason, type }) => reason === "changed" && !type);
  if (!conflict) return error.message;
  const current = conflict.current_text ?? conflict.current ?? "";
  return fill(gettext("Nothing was restored: the value has just been changed to “%(current)s”."), { current });
}
