/** What opens beside a cell that is being edited: its criteria or choices, an error, and the other rows that will change. */
import { fill, h, icon } from "../../lib/dom.js";
import { LEVELS, asText, expectedOf } from "../model/columns.js";
import { matchingChoices, sameValue, today } from "../model/values.js";
import { criteriaOf } from "./explain.js";
import { Suggestions } from "./suggestions.js";

const MAX_SUGGESTIONS = 6;
const GAP = 4;

/** @typedef {{text: string, code?: string, name?: string, note?: string}} Option `text` is what choosing it types. */

/**
 * @callback Hint Draws something above the options. A button in it with `data-keys="Alt+KeyS"` answers those keys.
 * @param {import("../model/derive.js").Row} row
 * @param {{field: string, typed: string, caret: boolean, accept: (value: unknown) => void}} edit
 * @returns {Node | null | false}
 */

export class Assist {
  element = h("div", { class: "assist", hidden: true, onmousedown: (event) => event.preventDefault() });
  /** @type {Hint[]} */
  hints = [];
  #app;
  /** @type {Option[]} */
  #options = [];
  /** The option that is highlighted, or -1. */
  #marked = -1;
  /** @type {Set<string>} The rows that the edit will change. */
  #sharers = new Set();

  /** @param {import("../app.js").App} app */
  constructor(app) {
    this.#app = app;
    this.suggestions = new Suggestions(app, () => this.#draw());
    const { editor, grid, store } = app;
    editor.on("change", () => this.#update());
    store.on("rows", () => editor.session && this.#draw());
    grid.on("draw", () => this.#place());
    grid.decorators.push((look, row, column) => {
      const shared = this.#sharers.size > 1 && column.key === editor.session?.column.key && this.#sharers.has(row.id);
      if (shared) look.state += " is-sharing";
    });
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {boolean} Whether the key moved through the options.
   */
  press(event) {
    if (this.suggestions.press(event)) return true;
    const { session, input } = this.#app.editor;
    const offered = event.altKey && !event.ctrlKey && this.element.querySelector(`[data-keys="Alt+${event.code}"]`);
    if (offered) {
      offered.click();
      return true;
    }
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    // A number or a date that was typed over the cell is ended by an arrow, as in Excel.
    const browsing = session.caret || !["rating", "date"].includes(session.column.kind);
    if (!step || !browsing || !this.#options.length || event.shiftKey) return false;
    const { length } = this.#options;
    this.#marked = this.#marked < 0 ? (step > 0 ? 0 : length - 1) : (this.#marked + step + length) % length;
    input.value = this.#options[this.#marked].text;
    if (session.column.kind !== "text") input.select();
    session.error = "";
    this.#draw();
    return true;
  }

  /** Draws it again if it is open, for when what it shows has changed. */
  refresh() {
    if (this.#app.editor.session) this.#update();
  }

  #update() {
    const { session, input } = this.#app.editor;
    const typed = input.value.trim();
    this.#options = session ? this.#optionsFor(session, typed) : [];
    const [only, other] = typed && session?.column.choices ? matchingChoices(session.column, typed) : [];
    const meant = only && !other ? asText(only.value, session.column) : typed;
    this.#marked = this.#options.findIndex(({ text }) => text === meant);
    this.suggestions.update();
    this.#draw();
  }

  /** @returns {Option[]} */
  #optionsFor({ column, opened, caret, error }, typed) {
    const { config, store } = this.#app;
    if (column.kind === "rating") {
      const option = ({ rank, name, text }) => ({ text: String(rank), code: String(rank), name, note: text });
      const all = criteriaOf(this.#app, column).map(option).reverse();
      // Someone who types ratings down a column should still see the rows beneath.
      return caret || error ? all : all.filter(({ text }) => text === typed);
    }
    if (column.choices) {
      const coded = !column.byLabel;
      return column.choices.map(({ value, label }) => ({
        text: coded ? value : label,
        code: coded && value,
        name: label,
      }));
    }
    if (column.kind === "date") {
      const days = [
        [0, gettext("Today")],
        [7, gettext("In a week")],
        [14, gettext("In two weeks")],
        [28, gettext("In four weeks")],
      ];
      return days.map(([count, note]) => ({ text: today(count), name: today(count), note }));
    }
    let names = [];
    if (column.key === "owner") names = config.members.map(({ name }) => name);
    else if (typed && typed !== opened && ["item", "function"].includes(column.key)) {
      names = Array.from(store.records.tables[column.key].values(), ({ name }) => name);
    }
    const part = typed === opened ? "" : typed.toLowerCase();
    const found = new Set(names.filter((name) => name !== typed && name.toLowerCase().includes(part)));
    return [...found].slice(0, MAX_SUGGESTIONS).map((name) => ({ text: name, name }));
  }

  #draw() {
    const { editor, store, grid } = this.#app;
    const { session, input } = editor;
    const row = session && store.row(session.row);
    const shares = row && LEVELS.includes(session.column.holder);
    this.#sharers = new Set(shares ? store.records.sharers(row, session.column, input.value.trim()) : []);
    const offered = this.suggestions.elements();
    const parts = session
      ? [this.#error(session), this.#overtaken(session, row), ...this.#hints(session, row), this.#list(), ...offered, this.#sharing(session, row)]
      : [];
    this.element.replaceChildren(...parts.filter(Boolean));
    this.element.hidden = !this.element.firstChild;
    input.ariaInvalid = session?.error ? "true" : null;
    grid.refresh();
  }

  #hints({ column, caret }, row) {
    const { editor } = this.#app;
    const accept = (value) => {
      editor.input.value = value;
      editor.commit();
    };
    const edit = { field: column.key, typed: editor.input.value.trim(), caret, accept };
    return row ? this.hints.map((hint) => hint(row, edit)) : [];
  }

  #error({ error }) {
    return error && h("p", { class: "assist-error", role: "alert" }, icon("alert-circle"), error);
  }

  #overtaken({ column, expected, fresh }, row) {
    if (fresh || (row && sameValue(expectedOf(row, column), expected))) return null;
    const value = row && asText(expectedOf(row, column), column).slice(0, 200);
    const message = row
      ? fill(gettext("Someone has just changed this to “%(value)s”. You will be asked which to keep."), { value })
      : gettext("Someone has just deleted this row. What you type will be kept for you.");
    return h("p", { class: "assist-warning" }, icon("alert-triangle"), message);
  }

  #list() {
    if (!this.#options.length) return null;
    const { editor } = this.#app;
    const option = ({ text, code, name, note }, at) => {
      const onclick = () => {
        editor.input.value = text;
        editor.commit();
      };
      const attributes = {
        class: "assist-option",
        role: "option",
        "aria-selected": String(at === this.#marked),
        onclick,
      };
      return h("div", attributes, code && h("b", {}, code), h("span", {}, name), note && h("small", {}, note));
    };
    return h(
      "div",
      { class: "assist-list", role: "listbox", "aria-label": editor.session.column.label },
      this.#options.map(option),
    );
  }

  #sharing({ column }, row) {
    const { editor, store, selection } = this.#app;
    const count = this.#sharers.size;
    const renames =
      row &&
      ["item", "function"].includes(column.key) &&
      store.records.renames(row, column.key, editor.input.value.trim());
    if (count < 2 && !renames) return null;
    const message = renames
      ? ngettext(
          "Renames it in the whole project: %(count)s row here.",
          "Renames it in the whole project: %(count)s rows here.",
          count,
        )
      : gettext("Changes the %(count)s rows that share it.");
    const label = selection.single
      ? fill(gettext("Only row %(number)s"), store.lines.get(row.id))
      : gettext("The selected cells");
    const alone = h("button", { type: "button", tabindex: -1, onclick: () => editor.commit({ alone: true }) }, label);
    return h(
      "p",
      { class: "assist-note" },
      h("span", {}, fill(message, { count })),
      h("span", {}, alone, h("kbd", {}, "Ctrl+Enter")),
    );
  }

  /** Under the text box, or over it where there is more room. */
  #place() {
    const { element } = this;
    if (element.hidden) return;
    const { offsetTop, offsetLeft, offsetHeight } = this.#app.editor.input;
    const { clientWidth, clientHeight } = element.parentNode;
    const [above, below] = [offsetTop - 2 * GAP, clientHeight - offsetTop - offsetHeight - 2 * GAP];
    element.style.maxHeight = "";
    const under = element.offsetHeight <= below || below >= above;
    element.style.maxHeight = `${under ? below : above}px`;
    element.style.top = `${under ? offsetTop + offsetHeight + GAP : offsetTop - GAP - element.offsetHeight}px`;
    element.style.left = `${Math.max(GAP, Math.min(offsetLeft, clientWidth - element.offsetWidth - 5 * GAP))}px`;
    const list = element.querySelector(".assist-list");
    const marked = list?.children[this.#marked];
    if (marked) list.scrollTop = marked.offsetTop - list.clientHeight / 2;
  }
}
