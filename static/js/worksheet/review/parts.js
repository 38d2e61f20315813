/** What the side panel's Chain, Actions and History tabs share. */
import { fill, h } from "../../lib/dom.js";
import { sheet } from "../sheet.js";

/** @typedef {import("../sheet.js").Row} Row */

/** @returns {Row | undefined} */
export const activeRow = () => sheet.row(sheet.cursor?.row);

/** @param {Row} row */
export const rowName = (row) => fill(gettext("Row %(number)s"), { number: sheet.number(row.id) });

export const noRow = () => h("p", { class: "review-note" }, gettext("Put the cursor in a row to see it here."));

/** @type {Set<() => void> | null} Redraws that wait while a button is held: replacing it would swallow the click. */
let held = null;
addEventListener("pointerdown", ({ target }) => {
  if (target.closest?.(".review :is(a, button)")) held ??= new Set();
});
for (const name of ["pointerup", "pointercancel"]) {
  addEventListener(name, () => {
    const waiting = held ?? [];
    held = null;
    for (const ask of waiting) ask();
  });
}

/**
 * Runs `draw` at most once a frame after any of `events`, and never while the tab is out of sight.
 * @param {string} tab
 * @param {() => void} draw
 * @param {string[]} events
 * @returns {() => void} Asks for the same.
 */
export function whileShown(tab, draw, events) {
  let frame = 0;
  const ask = () => {
    if (frame || sheet.panelTab !== tab) return;
    frame = requestAnimationFrame(() => {
      frame = 0;
      if (held) held.add(ask);
      else draw();
    });
  };
  for (const name of events) sheet.on(name, ask);
  return ask;
}

/**
 * Replaces the content, and gives the focus to the new element that has the focused one's `data-key`.
 * @param {HTMLElement} parent
 * @param {...Node} children
 */
export function replaceKeepingFocus(parent, ...children) {
  const key = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  parent.replaceChildren(...children);
  if (key) parent.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

/** @param {"H" | "M" | "L" | null} level */
export const priorityTag = (level) => (level ? h("span", { class: `ap ap-${level}` }, level) : "–");

/**
 * RPN and AP before action, as planned, and as achieved.
 * @param {Row} row
 */
export function figures(row) {
  const stages = [
    ["", gettext("Before action"), null],
    ["_after", gettext("Planned"), gettext("With every action that is not dropped")],
    ["_achieved", gettext("Achieved"), gettext("With completed actions only")],
  ];
  const stage = ([suffix, label, title]) =>
    h(
      "div",
      { title },
      h("span", {}, label),
      h(
        "p",
        {},
        "RPN ",
        h("b", {}, row[`rpn${suffix}`] ?? "–"),
        " ",
        row[`ap${suffix}`] && priorityTag(row[`ap${suffix}`]),
      ),
    );
  const table = sheet.table && h("p", { class: "review-note" }, `AP: ${sheet.table.name}`);
  return h("section", {}, h("div", { class: "review-figures" }, stages.map(stage)), table);
}
