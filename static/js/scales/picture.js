/** A whole AP table at a glance: a square of O x D for each severity. */
import { h } from "../lib/dom.js";

/**
 * @param {number} scale
 * @param {(s: number, o: number, d: number) => {letter: string, style: string, title?: string}} look
 * @returns {HTMLElement} Each cell has `data-rating="s,o,d"`.
 */
export function picture(scale, look) {
  const rising = Array.from({ length: scale }, (_, index) => index + 1);
  const falling = rising.toReversed();
  const cell = (s, o, d) => {
    const { letter, style, title = letter } = look(s, o, d);
    return h("span", { class: style, title: `S ${s}, O ${o}, D ${d}: ${title}`, "data-rating": [s, o, d] }, letter);
  };
  const plane = (s) => {
    const lines = falling.flatMap((o) => [h("i", {}, o), ...rising.map((d) => cell(s, o, d))]);
    const grid = h("div", {}, lines, h("i"), rising.map((d) => h("i", {}, d)));
    return h("figure", {}, h("figcaption", {}, `S ${s}`), grid);
  };
  const legend = gettext("In each square, O rises upwards and D to the right.");
  const planes = h("div", { class: "ap-planes", role: "img", "aria-label": gettext("AP table") }, falling.map(plane));
  planes.style.setProperty("--scale", scale);
  return h("div", {}, planes, h("p", { class: "form-hint mb-0" }, legend));
}
