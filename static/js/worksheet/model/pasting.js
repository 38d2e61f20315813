/** Reads a pasted block as its author meant it: with headings, and with parents written only once. */
import { LEVELS, LEVEL_KEYS } from "./columns.js";

/** @typedef {import("./columns.js").Column} Column */

const MAX_HEADING_LINES = 3;
const NOISE = /\(.*?\)|potential|current|design|\bof failure|잠재적?|현재?\s?설계|현재|현행|[^\p{L}\p{N}]/gu;
/** Headings that are common in workbooks, beside each column's own. */
const ALIASES = {
  item: ["Part", "Component", "부품", "부품명", "품명", "항목", "구성품"],
  failure_mode: ["고장형태", "고장유형"],
  effect: ["Failure effect", "영향", "고장의 영향"],
  severity: ["Sev"],
  category: ["Category", "Class", "분류"],
  cause: ["Failure cause", "원인", "고장의 원인"],
  occurrence: ["Occ"],
  prevention_control: ["Prevention", "예방"],
  detection_control: ["검출"],
  detection: ["Det"],
  action: ["권고 조치 사항", "개선 대책"],
};

const squash = (text) => text.toLowerCase().replace(NOISE, "").replace(/(?<=..)s$/, "");
const isNumber = (text) => /^\s*\d+\s*$/.test(text);
const namesOf = (column) => [column.label, ...(column.names ?? []), ...(ALIASES[column.key] ?? [])];

/**
 * Finds the lines at the top of a block that name its columns.
 * @param {string[][]} block
 * @param {Column[]} columns Those shown.
 * @param {number} left Where the block would start among them.
 * @returns {{count: number, columns: (Column | undefined)[]} | null} The column for each of the block's: the one that
 *   it lies over where all headings agree with that, else the one that its heading names.
 */
export function findHeadings(block, columns, left) {
  let found = null;
  for (const [index, line] of block.slice(0, MAX_HEADING_LINES).entries()) {
    if (line.some(isNumber) || (index > 0 && line.length === 1)) break;
    const named = match(line, columns, left);
    const inPlace = named.every((column, at) => !column || column === columns[left + at]);
    // "S" and "D" are values too, so letters alone make no heading; nor does one word, except over its own column.
    const words = named.filter((column, at) => column && squash(line[at]).length > 1).length;
    const enough = words > 1 || (words === 1 && inPlace && block.length > 1 && block[index + 1]?.some(isNumber));
    const alone = words === 1 && inPlace && line.length === 1 && block.length > 1;
    if ((enough || alone) && named.filter(Boolean).length * 2 >= line.filter(Boolean).length) {
      found = { count: index + 1, columns: inPlace ? columns.slice(left, left + line.length) : named };
    }
  }
  return found;
}

/** A heading that comes again, as S does after action, takes the next column of that name. */
function match(line, columns, left) {
  const taken = new Set();
  return line.map((text, at) => {
    const name = squash(text);
    const over = columns[left + at];
    const free = name ? columns.filter((column) => !taken.has(column)) : [];
    const fits = (column) => [column.heading, ...namesOf(column)].some((each) => squash(each) === name);
    const byLabel = free.find((column) => namesOf(column).some((each) => squash(each) === name));
    const first = columns.find((column) => taken.has(column) && fits(column));
    const again = first && free.find((column) => column.key === `${first.key}_after`);
    const column = free.includes(over) && fits(over) ? over : (again ?? byLabel ?? free.find(fits));
    if (column) taken.add(column);
    return column;
  });
}

/**
 * Gives a line the parents of the one above, where it leaves them all blank and names something under them.
 * @param {string[][]} block Changed in place.
 * @param {(Column | undefined)[]} columns For each of the block's.
 * @returns {number} How many lines took something.
 */
export function fillParents(block, columns) {
  const depths = columns.map((column) => LEVELS.indexOf(column?.holder));
  const names = [...columns.keys()].filter((at) => columns[at] && columns[at].key === LEVEL_KEYS[columns[at].holder]);
  let count = 0;
  block.forEach((line, index) => {
    const named = names.filter((at) => line[at]?.trim());
    if (!index || !named.length) return;
    const depth = Math.min(...named.map((at) => depths[at]));
    const parents = new Set(names.map((at) => depths[at]).filter((each) => each < depth));
    const above = block[index - 1];
    const blanks = [...line.keys()].filter((at) => parents.has(depths[at]) && !line[at].trim() && above[at]);
    for (const at of blanks) line[at] = above[at];
    if (blanks.length) count++;
  });
  return count;
}
