/** What stands in a cell. */
import { fill, h } from "../../lib/dom.js";
import { asText, isInherited, textOf } from "../model/columns.js";
import { isOverdue, lacksAction } from "../model/derive.js";

const STATUS_STYLES = {
  decision_pending: "tag-warning",
  implementation_pending: "tag-accent",
  completed: "tag-success",
  not_implemented: "tag-dropped",
};

/**
 * @typedef {object} Look A cell as plain values, so that an unchanged one is told cheaply and left alone.
 * @property {string} text
 * @property {string} style The classes of the text.
 * @property {string} state The classes of the cell.
 * @property {string} title
 * @property {string} badge
 * @property {string} mark The colour of its corner mark.
 * @property {string} visitor The name of a colleague who is in it.
 * @property {string} colour The colleague's.
 */

/**
 * @param {import("../model/derive.js").Row} row
 * @param {import("../model/columns.js").Column} column
 * @param {string} today
 * @returns {Look}
 */
export function lookOf(row, column, today) {
  const text = textOf(row, column);
  const look = { text, style: "", state: "", title: "", badge: "", mark: "", visitor: "", colour: "" };
  if (column.key === "action" && row.actions.length > 1) {
    look.badge = String(row.actions.length);
    look.state = " has-badge";
    look.title = fill(gettext("The last of %(count)s actions"), { count: row.actions.length });
  }
  if (!text) return look;
  if (column.kind === "priority") look.style = `ap ap-${text}`;
  else if (column.kind === "flag") look.style = `tag-label ${lacksAction(row) ? "tag-danger" : ""}`;
  else if (column.key === "status") look.style = `tag-label ${STATUS_STYLES[row.status] ?? ""}`;
  else if (column.choices) look.title = column.choices.find((choice) => choice.value === text)?.label ?? "";
  if (column.key === "due_date" && isOverdue(row, today)) {
    look.style = "is-overdue";
    look.title = gettext("Overdue");
  }
  if (isInherited(row, column) || (column.key.endsWith("_after") && !row.rerated.length)) {
    look.state = " is-inherited";
    look.title = gettext("Not rated again: the initial rating stands.");
  }
  return look;
}

/**
 * Shows what was typed in place of what the cell holds.
 * @param {Look} look
 * @param {import("../model/refusals.js").Refusal} refusal
 * @param {import("../model/columns.js").Column} column
 */
export function showRefusal(look, refusal, column) {
  look.text = asText(refusal.value, column);
  look.style = "cell-text is-cut";
  look.state = " is-refused";
  look.title = refusal.message ?? gettext("Not saved");
}

/**
 * @param {HTMLElement & {shown?: string}} cell
 * @param {Look} look
 * @param {number} span The height of the merged cell that starts here, else 0.
 */
export function paintCell(cell, { text, style, title, badge, mark, visitor, colour }, span) {
  const shown = `${span}|${style}|${badge}|${mark}|${colour}|${visitor}|${title}|${text}`;
  if (cell.shown === shown) return;
  cell.shown = shown;
  const words = style || span ? h("span", { class: style || "cell-text" }, text) : text;
  cell.replaceChildren(span ? h("div", { class: "cell-run", style: `height:${span}px` }, words) : words);
  if (title || cell.title) cell.title = title;
  if (badge) cell.append(h("span", { class: "cell-badge" }, badge));
  if (mark) cell.appendChild(h("i", { class: "cell-mark" })).style.color = mark;
  if (visitor) cell.append(h("i", { class: "cell-visitor", "data-name": visitor, style: `--visitor:${colour}` }));
}
