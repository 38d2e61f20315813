/** One thread in the side panel. Its boxes are made once, so that nothing a colleague does can disturb typing. */
import { cancelButton, notify, openDialog } from "../../lib/dialog.js";
import { fill, h, icon } from "../../lib/dom.js";
import { arrange } from "../../lib/following.js";
import { sheet } from "../sheet.js";
import { Composer } from "./comments-composer.js";
import { threads } from "./comments-store.js";

const WHEN = new Intl.DateTimeFormat(document.documentElement.lang, { dateStyle: "medium", timeStyle: "short" });

/** @param {import("../sheet.js").Cell} cell */
export function cellName({ row, field }) {
  const column = sheet.column(field)?.label ?? gettext("Deleted column");
  return fill(gettext("Row %(number)s · %(column)s"), { number: sheet.number(row) ?? "–", column });
}

const tool = (name, label, onclick) =>
  h("button", { type: "button", class: "tool", title: label, "aria-label": label, onclick }, icon(name));
const showError = (error) => notify(error.message, { error: true });

export class ThreadView {
  /** @type {import("./comments-store.js").Thread} As last seen, even if it has been deleted since. */
  thread;
  #place = h("button", { type: "button", class: "thread-place", onclick: () => this.#goTo() });
  #toggle = h("button", { type: "button", class: "btn btn-sm", onclick: () => this.#resolve() });
  #quote = h("p", { class: "thread-quote" });
  #state = h("p", { class: "thread-state" });
  #list = h("div");
  /** @type {Map<string, {element: HTMLElement, shown?: string, editor?: Composer}>} */
  #comments = new Map();

  /**
   * @param {import("./comments-store.js").Thread} thread
   * @param {() => void} changed Runs when its reply has been typed into, sent or dropped.
   */
  constructor(thread, changed) {
    this.thread = thread;
    const submit = (text) => this.#reply(text);
    const words = { label: gettext("Write a reply"), verb: gettext("Reply") };
    this.composer = new Composer({ key: thread.id, ...words, submit, changed });
    const head = h("header", {}, this.#place, this.#toggle);
    this.element = h("article", { class: "thread" }, head, this.#quote, this.#list, this.#state, this.composer.element);
  }

  get inUse() {
    if (!threads.all.has(this.thread.id)) return Boolean(this.composer.input.value);
    return this.composer.inUse || [...this.#comments.values()].some((each) => each.editor);
  }

  update() {
    const deleted = !threads.all.has(this.thread.id);
    const thread = (this.thread = threads.all.get(this.thread.id) ?? this.thread);
    const hasRow = Boolean(sheet.row(thread.row));
    this.#place.textContent = hasRow ? cellName(thread) : thread.place;
    this.#place.disabled = !hasRow;
    this.#quote.textContent = hasRow ? sheet.text(thread.row, thread.field) : gettext("Its row has been deleted.");
    this.#toggle.textContent = thread.resolved_at ? gettext("Reopen the thread") : gettext("Resolve");
    this.#toggle.hidden = deleted || !threads.canWrite;
    const resolved = thread.resolved_at && fill(gettext("Resolved by %(name)s"), { name: thread.resolved_by_name });
    this.#state.textContent = deleted ? gettext("This thread was deleted. Your reply will start a new one.") : resolved;
    this.composer.element.hidden = !threads.canWrite && !this.composer.inUse;
    this.element.classList.toggle(
      "is-current",
      sheet.cursor?.row === thread.row && sheet.cursor.field === thread.field,
    );
    const comments = deleted ? [] : thread.comments;
    for (const id of this.#comments.keys()) if (!comments.some((each) => each.id === id)) this.#comments.delete(id);
    const elements = comments.map((comment) => this.#draw(comment));
    arrange(this.#list, elements);
  }

  /** @param {import("./comments-store.js").Comment} comment */
  #draw(comment) {
    if (!this.#comments.has(comment.id)) this.#comments.set(comment.id, { element: h("div", { class: "comment" }) });
    const entry = this.#comments.get(comment.id);
    const own = comment.author === sheet.user.id && threads.canWrite;
    const shown = JSON.stringify([comment, own]);
    if (entry.editor || entry.shown === shown) return entry.element;
    entry.shown = shown;
    const when = WHEN.format(new Date(comment.created_at)) + (comment.edited_at ? ` · ${gettext("edited")}` : "");
    const tools = own && [
      tool("pencil", gettext("Edit the comment"), () => this.#edit(comment, entry)),
      tool("trash", gettext("Delete the comment"), () => this.#delete(comment)),
    ];
    entry.element.replaceChildren(
      h("div", { class: "comment-head" }, h("b", {}, comment.author_name), h("small", {}, when), tools),
      h("p", { class: "comment-text" }, withMentions(comment)),
    );
    return entry.element;
  }

  #edit(comment, entry) {
    if (entry.editor) return entry.editor.input.focus();
    const done = () => {
      if (entry.element.contains(document.activeElement)) this.composer.input.focus();
      entry.editor = entry.shown = undefined;
      this.update();
    };
    let expected = comment.text;
    const submit = (text) =>
      threads.write("PUT", `comments/${comment.id}/`, { text, expected }).then(done, (error) => {
        // Once told of the other text, the author may overwrite it.
        const current = error.body?.conflicts?.[0]?.current;
        if (current) error.message += ` “${(expected = current)}”`;
        throw error;
      });
    const words = { label: gettext("Edit the comment"), verb: gettext("Save") };
    entry.editor = new Composer({ key: comment.id, ...words, text: comment.text, submit, cancelled: done });
    entry.element.lastChild.replaceWith(entry.editor.element);
    entry.editor.input.focus();
  }

  async #delete(comment) {
    const title = gettext("Delete the comment");
    const body = h("p", {}, gettext("It leaves the thread, but stays in the project's change log."));
    const buttons = [cancelButton(), { label: gettext("Delete"), value: true, style: "danger" }];
    if (!(await openDialog({ title, body, buttons }))) return;
    sheet.focus();
    threads.write("DELETE", `comments/${comment.id}/`).catch(showError);
  }

  #reply(text) {
    const { id } = this.thread;
    if (!threads.all.has(id)) return threads.start(this.thread, text).then(() => sheet.focus());
    return threads.write("POST", `threads/${id}/comments/`, { text });
  }

  #resolve() {
    sheet.focus();
    const { id, resolved_at } = this.thread;
    threads.write("POST", `threads/${id}/${resolved_at ? "reopen" : "resolve"}/`).catch(showError);
  }

  #goTo() {
    sheet.goTo(this.thread.row, this.thread.field);
    sheet.focus();
  }
}

/** @param {import("./comments-store.js").Comment} comment */
function withMentions({ text, mentions }) {
  if (!mentions.length) return text;
  const names = mentions.map((each) => each.text).sort((a, b) => b.length - a.length);
  const escaped = names.map((name) => name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  const isMe = (part) => mentions.some((each) => each.text === part && each.user === sheet.user.id);
  return text
    .split(new RegExp(`(${escaped.join("|")})`))
    .map((part, index) =>
      index % 2 ? h("span", { class: `comment-mention ${isMe(part) ? "is-me" : ""}` }, part) : part,
    );
}
