/** The lines of the AP table's editor, one for each band. The inputs are the draft. */
import { fill, h, icon } from "../lib/dom.js";

/** @typedef {{severity: number[], occurrence: number[], detection: number[], priority: string}} Band */

export const RATINGS = ["severity", "occurrence", "detection"];

/**
 * @param {Band} band
 * @param {number} scale
 * @param {{copy: (line: HTMLElement) => void, remove: (line: HTMLElement) => void} | null} tools Null for a reader.
 * @returns {HTMLTableRowElement}
 */
export function bandLine(band, scale, tools) {
  const labels = [gettext("%(rating)s from"), gettext("%(rating)s to")];
  const end = (name, at) => {
    const label = fill(labels[at], { rating: name[0].toUpperCase() });
    const onfocus = ({ target }) => target.select();
    return h("input", { type: "number", min: 1, max: scale, value: band[name][at], "aria-label": label, onfocus });
  };
  const options = ["H", "M", "L"].map((level) => h("option", { selected: level === band.priority }, level));
  const level = h("select", { class: `ap-${band.priority}`, "aria-label": "AP" }, options);
  level.addEventListener("input", () => (level.className = `ap-${level.value}`));
  const tool = (name, label, run) =>
    h("button", { type: "button", class: "tool", title: label, "aria-label": label, onclick: () => run(line) }, icon(name));
  const buttons = tools && [
    tool("copy", gettext("Repeat the band"), tools.copy),
    tool("trash", gettext("Remove the band"), tools.remove),
  ];
  const ranges = RATINGS.map((name) => h("td", {}, end(name, 0), "–", end(name, 1)));
  const line = h("tr", {}, h("th", { class: "num", scope: "row" }), ranges, h("td", {}, level), h("td", {}, buttons));
  return line;
}

/**
 * @param {HTMLElement} line
 * @returns {Band} What is not a rank reads as 0, which the check then names.
 */
export function bandOf(line) {
  const ends = Array.from(line.querySelectorAll("input"), ({ value }) => (/^\d{1,3}$/.test(value) ? Number(value) : 0));
  const spans = RATINGS.map((name, at) => [name, ends.slice(2 * at, 2 * at + 2)]);
  return { ...Object.fromEntries(spans), priority: line.querySelector("select").value };
}

/** @type {(spans: number[][], rating: number[]) => boolean} */
export const holds = (spans, rating) => spans.every(([low, high], at) => low <= rating[at] && rating[at] <= high);

/** @type {(band: Band) => number[][]} */
export const spansOf = (band) => RATINGS.map((name) => band[name]);
