/**
 * Texts from elsewhere, listed under a cell that is being typed into. They come late and unasked, so they never touch
 * the text box: one is taken only by a click, or by Tab or Enter once the down arrow has chosen it.
 */
import { h } from "../../lib/dom.js";

const PAUSE_MS = 120;

/**
 * @typedef {{text: string, notes: [string, string]}} Suggestion
 * @typedef {(typing: {row?: object, field: string, text: string}, signal: AbortSignal) => Promise<Suggestion[]>} Source
 */

export class Suggestions {
  /** @type {Source | null} */
  source = null;
  #app;
  #redraw;
  /** @type {Suggestion[]} */
  #found = [];
  #chosen = -1;
  /** The edit and the text that were last asked about. */
  #asked = { session: null, text: "" };
  #asking = new AbortController();
  #timer;

  /**
   * @param {import("../app.js").App} app
   * @param {() => void} redraw
   */
  constructor(app, redraw) {
    this.#app = app;
    this.#redraw = redraw;
  }

  /** Call it whenever an edit begins, ends or is typed into. */
  update() {
    const { session, input } = this.#app.editor;
    const text = input.value;
    if (session === this.#asked.session && text === this.#asked.text) return;
    const wanted = this.source && session?.column.kind === "text" && text.trim() && text !== session.opened;
    // The list stays while a word grows, so that it does not flicker at each key.
    const growing = wanted && session === this.#asked.session && text.startsWith(this.#asked.text.slice(0, -1));
    this.#stop();
    this.#asked = { session, text };
    this.#found = growing ? this.#found.filter((each) => each.text !== text.trim()) : [];
    if (wanted) this.#timer = setTimeout(() => this.#ask(session, text), PAUSE_MS);
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {boolean} Whether the key is used up. Tab and Enter go on to save what they have taken.
   */
  press({ key, shiftKey, altKey }) {
    const { session, input } = this.#app.editor;
    const { length } = this.#found;
    const chosen = this.#found[this.#chosen];
    if (chosen && !altKey && (key === "Enter" || key === "Tab")) input.value = chosen.text;
    if (!length || shiftKey) return false;
    if (key === "ArrowDown" && (chosen || !session.caret || input.selectionStart === input.value.length)) {
      this.#chosen = (this.#chosen + 1) % length;
    } else if (chosen && key === "ArrowUp") this.#chosen -= 1;
    else if (chosen && key === "Escape") [this.#found, this.#chosen] = [[], -1];
    else return false;
    this.#redraw();
    return true;
  }

  /** @returns {HTMLElement[]} */
  elements() {
    const { editor } = this.#app;
    if (!this.#found.length) return [];
    const option = ({ text, notes }, at) => {
      const onclick = () => {
        editor.input.value = text;
        editor.commit();
      };
      const state = { role: "option", "aria-selected": String(at === this.#chosen) };
      const small = notes.map((note) => h("small", { title: note }, note));
      return h("div", { class: "assist-option", ...state, onclick }, h("span", {}, text), small);
    };
    const label = gettext("Used before");
    const keys = this.#chosen < 0 ? gettext("↓ to choose one") : gettext("Enter or Tab to take it, Esc to keep yours");
    return [
      h("div", { class: "assist-list assist-texts", role: "listbox", "aria-label": label }, this.#found.map(option)),
      h("p", { class: "assist-note" }, h("span", {}, label), h("span", {}, keys)),
    ];
  }

  #stop() {
    clearTimeout(this.#timer);
    this.#asking.abort();
    this.#chosen = -1;
  }

  async #ask(session, text) {
    const { signal } = (this.#asking = new AbortController());
    const typing = { row: this.#app.store.row(session.row), field: session.column.key, text };
    // Typing goes on as well without them, so a failure is not worth a message.
    const found = await this.source(typing, signal).catch(() => []);
    if (signal.aborted || this.#chosen >= 0) return;
    this.#found = found;
    this.#redraw();
  }
}
