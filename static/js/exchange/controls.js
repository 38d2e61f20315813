/** Small parts that the pieces of the preview share. */
import { h } from "../lib/dom.js";

/** @param {number | string} value */
export function shown(value) {
  return typeof value === "number" ? value.toLocaleString(document.documentElement.lang) : value;
}

/**
 * @param {{value: string, label: string}[]} options
 * @param {string} value
 * @param {(value: string) => void} choose
 * @param {Record<string, any>} attributes Give an `id`, by which the focus is kept when the page is drawn again.
 */
export function select(options, value, choose, attributes) {
  return h(
    "select",
    { class: "form-select form-select-sm", onchange: (event) => choose(event.target.value), ...attributes },
    options.map((option) => h("option", { value: option.value, selected: option.value === value }, option.label)),
  );
}

/** @param {number} index 0 is A, 26 is AA. */
export function columnLetter(index) {
  return (index >= 26 ? columnLetter(Math.floor(index / 26) - 1) : "") + String.fromCharCode(65 + (index % 26));
}

/**
 * @param {string} text Such as "3", "3-4" or "3, 5".
 * @returns {number[] | null} Null where it is not such a list.
 */
export function parseRows(text) {
  const rows = [];
  for (const part of text.normalize("NFKC").split(",")) {
    const [, from, to = from] = part.match(/^\s*(\d{1,6})\s*(?:[-–~]\s*(\d{1,6})\s*)?$/) ?? [];
    if (!(from >= 1 && to - from >= 0 && to - from < 20)) return null;
    for (let row = Number(from); row <= to; row++) rows.push(row);
  }
  return rows;
}
