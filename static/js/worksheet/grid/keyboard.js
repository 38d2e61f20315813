/** The keys that move the cursor and drive the editor, as in Excel. All others go to the commands. */
import { textOf } from "../model/columns.js";

const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
/** Where a key press is none of the grid's business. */
const ELSEWHERE = "input, textarea, select, dialog, [contenteditable], .side-panel, .sheet-popover, .menu";

export class Keyboard {
  #app;
  /** @type {number | null} The column in which a run of Tabs began, and to which Enter returns. */
  #tabbedFrom = null;
  /** Whether the last key was an Esc with nothing to cancel, after which Tab leaves the grid. */
  #leaving = false;

  /** @param {import("../app.js").App} app */
  constructor(app) {
    this.#app = app;
    const { editor, commands, grid } = app;
    grid.element.addEventListener("mousedown", () => (this.#tabbedFrom = null));
    editor.input.addEventListener("keydown", (event) => {
      // While a syllable is composed, the input method has the key. It sends Enter, Tab or an arrow again afterwards.
      if (event.isComposing || ["Shift", "Control", "Alt", "Meta"].includes(event.key)) return;
      const used = editor.session ? this.#editing(event) : commands.press(event) || this.#moving(event);
      if (used) event.preventDefault();
      this.#leaving = event.key === "Escape" && !used;
    });
    document.addEventListener("keydown", (event) => {
      if (event.defaultPrevented || event.target.closest(ELSEWHERE) || document.querySelector("dialog[open]")) return;
      const adrift = [document.body, grid.element].includes(event.target) && event.key !== "Tab" && getSelection().isCollapsed;
      if (adrift) editor.focus();
      const shortcut = event.ctrlKey || event.altKey || event.metaKey;
      if (((adrift || shortcut) && commands.press(event)) || (adrift && this.#moving(event))) event.preventDefault();
    });
  }

  /** @returns {boolean} Whether the key was used. */
  #editing(event) {
    const { editor, assist } = this.#app;
    const { key } = event;
    if (assist.press(event)) return true;
    if (key === "Escape") editor.cancel();
    else if (key === "F2") editor.session.caret = !editor.session.caret;
    else if (key === "Enter" && event.altKey) document.execCommand("insertText", false, "\n");
    else if (key === "Enter" && (event.ctrlKey || event.metaKey)) editor.commit({ alone: true });
    else if (key === "Enter" || key === "Tab" || (key in STEPS && !editor.session.caret && !event.shiftKey)) {
      if (editor.commit()) this.#moving(event);
    } else if (event.code === "KeyS" && (event.ctrlKey || event.metaKey)) editor.commit();
    else return false;
    return true;
  }

  /** @returns {boolean} Whether the key was used. */
  #moving(event) {
    const { selection, view, editor } = this.#app;
    const { key, shiftKey: shift } = event;
    const control = event.ctrlKey || event.metaKey;
    if (event.altKey || !selection.line) return false;
    if (key.length === 1 && !control) this.#app.access.explain();
    if (key === "Tab") return !control && !this.#leaving && this.#tab(shift ? -1 : 1);
    if (key === "Enter") return this.#enter(shift ? -1 : 1);
    if (key === "F2" || key === "Backspace") {
      editor.open(key === "F2" ? undefined : "");
      return true;
    }
    if (key === "Escape" && !selection.single) return this.#go(selection.active);
    const from = shift ? selection.to : selection.active;
    let place;
    if (key in STEPS) place = control ? this.#edge(from, ...STEPS[key]) : this.#step(from, ...STEPS[key], !shift);
    else if (key === "Home") place = { index: control ? 0 : from.index, at: 0 };
    else if (key === "End") place = { index: control ? view.count - 1 : from.index, at: Infinity };
    else if (!control && (key === "PageDown" || key === "PageUp")) place = this.#page(from, key === "PageUp" ? -1 : 1);
    else return false;
    this.#tabbedFrom = null;
    return this.#go(place, shift);
  }

  #go(place, extend = false) {
    const { selection, grid } = this.#app;
    if (extend) selection.extendTo(place);
    else selection.moveTo(place);
    grid.reveal(extend && selection.wholeRows ? { index: selection.to.index } : selection.to);
    return true;
  }

  /** One cell on. A merged cell counts as one, unless a range is being selected. */
  #step({ index, at }, down, right, overMerged = true) {
    const { grid, view } = this.#app;
    const run = down && overMerged ? grid.layout.run(index, at) : [index, index];
    const next = run[down > 0 ? 1 : 0] + down;
    return { index: view.lines[next] ? next : index, at: at + right };
  }

  /** The end of this block of filled cells, or else the start of the next. */
  #edge({ index, at }, down, right) {
    const { lines, columns, count } = this.#app.view;
    const exists = (steps) =>
      columns[at + steps * right] && lines[index + steps * down] && !(down && index + steps * down >= count);
    const filled = (steps) => textOf(lines[index + steps * down].row, columns[at + steps * right]) !== "";
    if (!exists(1)) return { index, at };
    const inBlock = filled(0) && filled(1);
    let steps = 1;
    while (exists(steps + 1) && (inBlock ? filled(steps + 1) : !filled(steps))) steps++;
    return { index: index + steps * down, at: at + steps * right };
  }

  #page({ index, at }, down) {
    const { grid } = this.#app;
    const { heights } = grid.layout;
    const distance = down * grid.port.height;
    grid.element.scrollTop += distance;
    return { index: heights.indexAt(heights.top(index) + distance + 1), at };
  }

  #tab(right) {
    const { selection, view } = this.#app;
    const { index, at } = selection.active;
    this.#tabbedFrom ??= at;
    if (view.columns[at + right]) return this.#go({ index, at: at + right });
    this.#tabbedFrom = null;
    return Boolean(view.lines[index + right]) && this.#go({ index: index + right, at: right > 0 ? 0 : Infinity });
  }

  #enter(down) {
    const { active } = this.#app.selection;
    const place = { ...this.#step(active, down, 0, this.#tabbedFrom === null), at: this.#tabbedFrom ?? active.at };
    this.#tabbedFrom = null;
    return this.#go(place);
  }
}
