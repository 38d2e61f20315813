/** Branches of the failure chain: the neighbouring rows, in the worksheet's own order, that share it down to a level. */
import { LEVELS, sameBranch } from "./columns.js";

/**
 * @typedef {import("./store.js").Line} Line
 * @typedef {import("./columns.js").Level} Level
 */

/**
 * The level that commands work on from this column.
 * @param {import("./columns.js").Column} column
 * @returns {Level}
 */
export const levelOf = (column) => (LEVELS.includes(column.holder) ? column.holder : "cause");

/**
 * @param {Line[]} order
 * @param {Line} line
 * @param {Level} level
 * @returns {Line[]}
 */
export function branchOf(order, line, level) {
  const joins = (other) => other && level !== "cause" && sameBranch(other.row, line.row, level);
  let [start, end] = [line.number - 1, line.number];
  while (joins(order[start - 1])) start--;
  while (joins(order[end])) end++;
  return order.slice(start, end);
}

/**
 * The row beyond which `lines` land when they move one step: the far end of the next branch beside them.
 * @param {Line[]} order
 * @param {Line[]} lines Neighbours, in order.
 * @param {Level} level
 * @param {1 | -1} step
 * @returns {Line | null | undefined} Null where the step would take them from their parent, undefined at an end.
 */
export function stepOver(order, lines, level, step) {
  const [front, back] = step > 0 ? [lines.at(-1), lines[0]] : [lines[0], lines.at(-1)];
  const [ahead, behind] = [order[front.number - 1 + step], order[back.number - 1 - step]];
  if (!ahead) return undefined;
  const together = (a, b, each) => sameBranch(a.row, b.row, each);
  // Where the chains part. Under an unnamed item, rows can still share a function or a mode.
  const shared = ["item", "function", "mode"].findLastIndex((each) => together(front, ahead, each));
  const parting = shared === 2 ? (level === "effect" ? "effect" : "cause") : LEVELS[shared + 1];
  if (shared < 2 && behind && together(back, behind, parting)) return null;
  return branchOf(order, ahead, parting).at(step > 0 ? -1 : 0);
}
