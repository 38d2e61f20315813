/**
 * The table's one text box, which lies unseen over the cursor's cell. Typing only makes it visible, so an input method
 * composes its first syllable undisturbed.
 */
import { h } from "../dom.js";

export class CellInput {
  /** @type {{record: any, column: any, base: any, opened: string | null, caret: boolean, pick: number} | null} */
  session = null;
  /** Whether Esc was the last key, after which Tab leaves the table. */
  released = false;
  /** @type {HTMLTextAreaElement} */
  element = h("textarea", { class: "te-input", rows: 1, spellcheck: "false", autocomplete: "off" });
  #note = h("div", { class: "te-note", role: "alert", hidden: true });
  #table;

  /** @param {import("../table-editor.js").TableEditor} table */
  constructor(table) {
    this.#table = table;
    const { element } = this;
    element.setAttribute("aria-controls", table.view.gridId);
    table.view.overlay.append(element);
    table.view.host.append(this.#note);
    this.#note.addEventListener("mousedown", (event) => event.preventDefault());
    element.addEventListener("compositionstart", () => this.session || this.#begin(null));
    element.addEventListener("input", () => {
      if (!this.session && !(element.value && this.#begin(null))) element.value = "";
      if (this.session) this.session.pick = -1;
      this.place();
    });
    // Leaving for another window is not the end of an edit.
    element.addEventListener("blur", () => document.activeElement !== element && this.commit());
    element.addEventListener("focus", () => this.session || element.setSelectionRange(0, 0));
    for (const name of ["focus", "blur"]) element.addEventListener(name, () => this.place());
  }

  get #cell() {
    const { rows, columns, cursor } = this.#table;
    return { record: rows[cursor.row], column: columns[cursor.at] };
  }

  open() {
    const table = this.#table;
    const { record, column } = this.#cell;
    if (this.session || !record) return;
    if (!table.editable(record, column)) return record.unmade || column.open?.(record);
    const typed = table.saving.at(record, column);
    this.element.value = typed?.text ?? table.textOf(record, column);
    this.#begin(typed?.error ? null : this.element.value);
    this.session.caret = true;
    if ((column.kind ?? "text") !== "text") this.element.select();
  }

  #begin(opened) {
    const { record, column } = this.#cell;
    if (!this.#table.editable(record, column)) return false;
    const base = this.#table.saving.baseOf(record, column);
    this.session = { record, column, base, opened, caret: false, pick: -1 };
    this.#table.view.reveal();
    return true;
  }

  commit() {
    if (!this.session) return;
    const { record, column, base, opened, pick } = this.session;
    const text = this.#choices[pick]?.label ?? this.element.value;
    this.#end();
    this.#table.saving.write(text === opened ? [] : [{ record, column, text, base }]);
  }

  #end() {
    this.session = null;
    this.element.value = "";
  }

  /** @returns {boolean} Whether the key was used. */
  key(name) {
    const { session, element } = this;
    const { record, column } = this.#cell;
    if (!name.endsWith("Tab") && !name.endsWith("Shift")) this.released = name === "Escape" && !session;
    if (name === "Escape") {
      if (session) this.#end();
      else if (record) this.#table.saving.discard(record, column);
      this.#table.refresh();
    } else if (!session) return false;
    else if (name === "Alt+Enter") element.setRangeText("\n", element.selectionStart, element.selectionEnd, "end");
    else if (this.#choices.length && (name === "ArrowDown" || name === "ArrowUp")) {
      session.pick = Math.max(0, Math.min(session.pick + (name === "ArrowUp" ? -1 : 1), this.#choices.length - 1));
    } else return false;
    this.place();
    return true;
  }

  get #choices() {
    const { column, opened } = this.session;
    const typed = this.element.value === opened ? "" : this.element.value.trim().toLowerCase();
    return (column.choices ?? []).filter(({ label }) => label.toLowerCase().includes(typed));
  }

  place() {
    const { element, session } = this;
    const { view } = this.#table;
    const box = view.cursorBox();
    element.classList.toggle("is-open", Boolean(session));
    element.ariaLabel = this.#cell.column.label;
    // The cursor's cell is missing from an empty table, and while it is scrolled out of sight.
    if (document.getElementById(view.cursorId)) element.setAttribute("aria-activedescendant", view.cursorId);
    else element.removeAttribute("aria-activedescendant");
    Object.assign(element.style, { left: `${box.left}px`, top: `${box.top}px`, width: `${box.width}px`, height: "0" });
    element.style.height = `${session ? Math.min(Math.max(box.height, element.scrollHeight + 4), 240) : box.height}px`;
    const parts = document.activeElement === element ? this.#noteParts() : [];
    const note = this.#note;
    note.replaceChildren(...parts);
    note.hidden = !parts.length;
    if (note.hidden) return;
    const { left, top, bottom } = element.getBoundingClientRect();
    note.style.left = `${Math.min(left, innerWidth - note.offsetWidth - 8)}px`;
    note.style.top = `${bottom + note.offsetHeight > innerHeight ? top - note.offsetHeight - 2 : bottom + 2}px`;
  }

  #noteParts() {
    const { saving } = this.#table;
    const { record, column } = this.#cell;
    const button = (label, onclick, style) =>
      h("button", { type: "button", class: style, tabindex: -1, onclick }, label);
    if (this.session?.column.choices) {
      return this.#choices.map(({ label }, pick) => {
        const choose = () => {
          this.session.pick = pick;
          this.commit();
        };
        return button(label, choose, `menu-item ${pick === this.session.pick ? "is-picked" : ""}`);
      });
    }
    const typed = record && saving.at(record, column);
    if (!typed?.error) return [];
    const message = h("p", { class: "field-error" }, typed.error);
    if (this.session) return [message];
    const again = () => saving.write([{ record, column, text: typed.text }]);
    return [
      message,
      button(typed.conflict ? gettext("Use mine") : gettext("Try again"), again, "tool"),
      button(gettext("Discard (Esc)"), () => this.key("Escape"), "tool"),
    ];
  }
}
