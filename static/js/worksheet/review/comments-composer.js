/** The box in which a comment is typed, with its picker for @mentions. */
import { h } from "../../lib/dom.js";
import { Shelf } from "../model/shelf.js";
import { sheet } from "../sheet.js";
import { matchMembers, mentionAt, mentionFor } from "./comments-mentions.js";

const MAX_TEXT = 5000;
const MOST_OFFERED = 6;

/** Unsent text, which outlasts a reload. */
export const drafts = new Shelf("comment-drafts", sheet.user.id, sheet.id);
let made = 0;

export class Composer {
  #options;
  #id = `mentions-${made++}`;
  #picker = h("div", { id: this.#id, class: "mention-picker", role: "listbox", hidden: true });
  #error = h("p", { class: "field-error", role: "alert", hidden: true });
  #button;
  #offered = [];
  #active = 0;
  /** What to do once the IME has finished the syllable that it holds. */
  #afterComposing = null;

  /**
   * @param {object} options
   * @param {string} options.key Names its draft.
   * @param {string} options.label
   * @param {string} options.verb
   * @param {(text: string) => Promise<unknown>} options.submit If it throws, the text stays.
   * @param {string} [options.text]
   * @param {() => void} [options.changed]
   * @param {() => void} [options.cancelled]
   */
  constructor(options) {
    this.#options = options;
    const { key, label, verb, text = "" } = options;
    const attributes = { class: "form-control", rows: 1, maxlength: MAX_TEXT, placeholder: label, "aria-label": label };
    this.input = h("textarea", { ...attributes, "aria-controls": this.#id, "aria-autocomplete": "list" });
    this.input.value = drafts.get(key) ?? text;
    this.#picker.ariaLabel = gettext("Members to mention");
    this.#button = h("button", { type: "button", class: "btn btn-sm btn-primary", onclick: () => this.#send() }, verb);
    const cancel = h(
      "button",
      { type: "button", class: "btn btn-sm", onclick: () => this.#cancel() },
      gettext("Cancel"),
    );
    const hint = h("small", {}, gettext("@ mentions · Ctrl+Enter sends"));
    const foot = h("div", { class: "composer-foot" }, hint, cancel, this.#button);
    this.element = h("div", { class: "composer" }, this.input, this.#picker, this.#error, foot);
    this.input.addEventListener("input", () => this.#typed());
    this.input.addEventListener("click", () => this.#offer());
    this.input.addEventListener("keyup", ({ key }) => /^(Arrow(Left|Right)|Home|End)$/.test(key) && this.#offer());
    this.input.addEventListener("keydown", (event) => this.#press(event));
    this.input.addEventListener("blur", () => this.#show([]));
    this.input.addEventListener("compositionend", () => {
      if (this.#afterComposing) setTimeout(() => this.#afterComposing?.());
    });
  }

  /** Whether it holds text or the focus, and so must stay in sight. */
  get inUse() {
    return Boolean(this.input.value) || this.element.contains(document.activeElement);
  }

  #typed() {
    if (this.input.value) drafts.put(this.#options.key, this.input.value);
    else drafts.remove(this.#options.key);
    this.#error.hidden = true;
    this.#offer();
    this.#options.changed?.();
  }

  #offer() {
    const mention = mentionAt(this.input.value, this.input.selectionEnd);
    const offered = mention ? matchMembers(sheet.members, mention.query).slice(0, MOST_OFFERED) : [];
    this.#show(offered, Math.max(offered.indexOf(this.#offered[this.#active]), 0));
  }

  #show(members, active = 0) {
    this.#offered = members;
    this.#active = active;
    const option = (member, index) => {
      const onmousedown = (event) => {
        event.preventDefault();
        this.#pick(member);
      };
      const attributes = { id: `${this.#id}-${index}`, role: "option", "aria-selected": String(index === active) };
      return h("div", { ...attributes, onmousedown }, member.name, h("small", {}, member.username));
    };
    this.#picker.replaceChildren(...members.map(option));
    this.#picker.hidden = !members.length;
    this.input.setAttribute("aria-activedescendant", members.length ? `${this.#id}-${active}` : "");
    if (members.length) this.#picker.scrollIntoView({ block: "nearest" });
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    // While the IME composes, `key` is "Process" on Windows; `code` still names the key.
    const code = event.code.replace("NumpadEnter", "Enter");
    const [count, member] = [this.#offered.length, this.#offered[this.#active]];
    const step = { ArrowDown: 1, ArrowUp: -1 }[code];
    let act = null;
    if (code === "Enter" && (event.ctrlKey || event.metaKey)) act = () => this.#send();
    else if (member && (code === "Enter" || code === "Tab")) act = () => this.#pick(member);
    else if (member && code === "Escape") act = () => this.#show([]);
    else if (member && step) act = () => this.#show(this.#offered, (this.#active + step + count) % count);
    this.#afterComposing = null;
    if (!act) return;
    event.preventDefault();
    // Most IMEs send the key again once they have finished the syllable; that second press then replaces this one.
    if (event.isComposing) {
      this.#afterComposing = () => {
        this.#afterComposing = null;
        act();
      };
    } else act();
  }

  #pick(member) {
    // Leaving the box makes the IME finish, or it would type its syllable again after the name.
    this.input.blur();
    this.input.focus();
    const mention = mentionAt(this.input.value, this.input.selectionEnd);
    if (!mention) return;
    this.input.setRangeText(`${mentionFor(member, sheet.members)} `, mention.start, this.input.selectionEnd, "end");
    this.#typed();
    this.#show([]);
  }

  async #send() {
    const text = this.input.value.trim();
    if (this.input.readOnly || !text) return this.input.focus();
    const { key, verb, submit, changed } = this.#options;
    this.input.readOnly = true;
    this.#button.textContent = gettext("Sending…");
    // From here the outbox keeps it, and a draft would come back as a second copy.
    drafts.remove(key);
    try {
      await submit(text);
      this.input.value = "";
      this.#error.hidden = true;
    } catch (error) {
      drafts.put(key, this.input.value);
      this.#error.textContent = error.message;
      this.#error.hidden = false;
    }
    this.input.readOnly = false;
    this.#button.textContent = verb;
    changed?.();
  }

  #cancel() {
    if (this.input.readOnly) return;
    this.input.value = "";
    sheet.focus();
    this.#typed();
    this.#options.cancelled?.();
  }
}
