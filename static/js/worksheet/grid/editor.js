/**
 * The one text box, which always has the focus and lies unseen over the active cell. Typing only makes it visible, so
 * an input method composes its first syllable undisturbed.
 */
import { h } from "../../lib/dom.js";
import { Emitter } from "../../lib/events.js";
import { asText, expectedOf, textOf } from "../model/columns.js";
import { clean } from "../model/values.js";
import { HEADER_HEIGHT } from "./layout.js";

const MIN_TEXT_WIDTH = 240;
const MAX_HEIGHT = 260;

/**
 * @typedef {object} Session
 * @property {string} row
 * @property {import("../model/columns.js").Column} column
 * @property {any} expected What the cell held when the edit began.
 * @property {boolean} fresh Whether the row is still to be made.
 * @property {string | null} opened The text that the edit began with. Null where typing replaced it.
 * @property {boolean} caret Whether the arrow keys move the caret, and not the cursor.
 * @property {string} error
 */

/** Emits `change` when an edit begins, ends or is typed into. */
export class Editor extends Emitter {
  /** @type {Session | null} */
  session = null;
  /** @type {HTMLTextAreaElement} */
  input = h("textarea", {
    class: "grid-input",
    rows: 1,
    spellcheck: "false",
    autocomplete: "off",
    autocapitalize: "off",
    "aria-controls": "grid",
    "aria-label": gettext("Cell"),
  });
  #app;
  #composing = false;

  /** @param {import("../app.js").App} app */
  constructor(app) {
    super();
    this.#app = app;
    const { input } = this;
    input.addEventListener("compositionstart", () => {
      this.#composing = true;
      if (!this.session && !app.edits.obstacle()) this.#begin(null);
    });
    input.addEventListener("compositionend", () => (this.#composing = false));
    input.addEventListener("input", () => this.#typed());
    // Leaving for another window is not the end of an edit, but leaving the page is.
    input.addEventListener("blur", () => document.activeElement !== input && this.finish());
    addEventListener("pagehide", () => this.finish());
    for (const name of ["focus", "blur"]) {
      input.addEventListener(name, () => app.grid.element.classList.toggle("is-unfocused", name === "blur"));
    }
    // A dialog that closes gives back the focus but not the caret, without which nothing can be typed.
    input.addEventListener("focus", () => this.session || input.setSelectionRange(0, 0));
    app.grid.on("draw", () => this.#place());
  }

  focus() {
    this.input.focus({ preventScroll: true });
  }

  /** @param {string} [text] Replaces what the cell holds. */
  open(text) {
    const { selection, refusals, edits } = this.#app;
    if (this.session || edits.explainObstacle()) return;
    const { line, column } = selection;
    const refused = refusals.at(line.row.id, column.key);
    this.input.value = text ?? (refused ? asText(refused.value, column) : textOf(line.row, column));
    this.#begin(text === undefined && !refused ? this.input.value : null);
    this.session.caret = text === undefined;
    this.focus();
    if (column.kind !== "text") this.input.select();
    this.emit("change");
  }

  /**
   * Saves what was typed, unless the cell cannot take it.
   * @param {{alone?: boolean}} [options] With `alone`, the selected cells get the value, and no other row changes.
   * @returns {boolean} Whether the edit has ended.
   */
  commit({ alone = false } = {}) {
    if (!this.session) return true;
    const { store, edits, selection } = this.#app;
    const { row, column, expected, fresh, opened } = this.session;
    const text = this.input.value;
    this.session.error = clean(column, text, store.worksheet.scale).error ?? "";
    if (this.session.error) {
      this.input.select();
      this.emit("change");
      return false;
    }
    this.cancel();
    const cell = { row, column, text, expected, fresh, continues: !alone };
    if (alone && !selection.single) edits.fillSelection(cell);
    else if (text !== opened) edits.write([cell], { shared: !alone });
    return true;
  }

  /** Ends the edit, come what may. What the cell cannot take stays marked in it. */
  finish() {
    if (this.commit()) return;
    const { row, column, error } = this.session;
    const refusal = {
      row,
      field: column.key,
      value: this.input.value,
      reason: "invalid",
      message: error,
      shared: true,
    };
    this.cancel();
    this.#app.refusals.keep([refusal]);
  }

  cancel() {
    this.session = null;
    this.#empty();
    this.#app.grid.holdActive = false;
    this.input.classList.remove("is-open");
    this.#app.grid.refresh();
    this.emit("change");
  }

  #begin(opened) {
    const { selection, view, grid } = this.#app;
    const { line, column } = selection;
    const expected = expectedOf(line.row, column);
    this.session = { row: line.row.id, column, expected, fresh: line === view.blank, opened, caret: false, error: "" };
    this.input.className = `grid-input is-open kind-${column.kind}`;
    grid.holdActive = true;
    grid.reveal(selection.active);
  }

  #typed() {
    if (!this.session) {
      if (!this.input.value || this.#app.edits.explainObstacle()) return this.#empty();
      this.#begin(null);
    }
    this.session.error = "";
    this.#app.grid.refresh();
    this.emit("change");
  }

  #empty() {
    // Only losing the focus makes an input method let go of the syllable that it is composing.
    if (this.#composing && document.activeElement === this.input) {
      this.#composing = false;
      queueMicrotask(() => {
        if (this.session || document.activeElement !== this.input) return;
        this.input.blur();
        this.input.value = "";
        this.focus();
      });
    }
    this.input.value = "";
  }

  #place() {
    const { grid, selection, view } = this.#app;
    const { input, session } = this;
    const { active, line, single } = selection;
    if (!line) return;
    const [first, last] =
      single && session ? grid.layout.run(active.index, active.at, 40) : [active.index, active.index];
    const cell = grid.boxOf({ index: first, at: active.at }, last);
    const { port } = grid;
    const least = { text: MIN_TEXT_WIDTH, rating: 0 }[session?.column.kind ?? "rating"] ?? 120;
    const width = Math.min(Math.max(cell.width, least), port.width);
    input.style.width = `${width}px`;
    let height = Math.min(cell.height, MAX_HEIGHT);
    if (session?.column.kind === "text") {
      input.style.height = "0";
      height = Math.min(Math.max(height, input.scrollHeight + 4), MAX_HEIGHT);
    }
    input.style.height = `${height}px`;
    input.style.left = `${Math.max(0, Math.min(cell.left, port.width - width))}px`;
    input.style.top = `${Math.max(HEADER_HEIGHT, Math.min(cell.top, HEADER_HEIGHT + port.height - height))}px`;
    const id = `cell-${line.row.id}-${active.at}`;
    if (session || !document.getElementById(id)) input.removeAttribute("aria-activedescendant");
    else if (input.getAttribute("aria-activedescendant") !== id) input.setAttribute("aria-activedescendant", id);
    input.ariaLabel = view.columns[active.at].label;
  }
}
