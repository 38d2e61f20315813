/** The side panel's Comments tab. */
import { fill, h, icon } from "../../lib/dom.js";
import { arrange } from "../../lib/following.js";
import { sheet } from "../sheet.js";
import { Composer, drafts } from "./comments-composer.js";
import { threads } from "./comments-store.js";
import { cellName, ThreadView } from "./comments-thread.js";

const PAGE = 30;

export class CommentsPanel {
  id = "comments";
  label = gettext("Comments");
  #choice = { wholeSheet: false, resolved: false };
  #limit = PAGE;
  /** @type {Map<string, ThreadView>} */
  #views = new Map();
  /** @type {import("../sheet.js").Cell | null} Where a new thread goes. It follows the cursor until typing begins. */
  #target = drafts.get("cell");
  #targetName = h("p", { class: "thread-target" });
  #list = h("div");
  #empty = h("p", { class: "comments-empty" });
  #more = h("button", { type: "button", class: "btn btn-sm comments-more" }, gettext("Show more threads"));
  #switches = [
    this.#switch("wholeSheet", false, gettext("This row")),
    this.#switch("wholeSheet", true, gettext("All rows")),
    this.#switch("resolved", false, pgettext("thread", "Open")),
    this.#switch("resolved", true, pgettext("thread", "Resolved")),
  ];
  #composer = new Composer({
    key: "new",
    label: gettext("Write a comment"),
    verb: pgettext("verb", "Comment"),
    submit: (text) => threads.start(this.#target, text).then(() => this.#choose({ resolved: false })),
    changed: () => {
      this.#aim();
      drafts.put("cell", this.#target);
    },
  });
  #new = h("div", { class: "thread-new" }, this.#targetName, this.#composer.element);

  constructor() {
    const [row, all, open, resolved] = this.#switches.map(({ button }) => button);
    const bar = h("div", { class: "comments-bar" }, h("div", {}, row, all), h("div", {}, open, resolved), exportMenu());
    this.element = h("div", { class: "comments" }, bar, this.#new, this.#list, this.#empty, this.#more);
    this.#more.addEventListener("click", () => this.#choose({}, this.#limit + PAGE));
    // A thread that was kept only because it had the focus can go now.
    this.element.addEventListener("focusout", ({ relatedTarget }) => {
      if (!this.element.contains(relatedTarget)) setTimeout(() => this.show());
    });
    threads.on("change", () => this.show());
    for (const name of ["cursor", "rows", "settings"]) sheet.on(name, () => this.show());
  }

  /** Shows the cursor's row, ready for typing: a reply where its cell has an open thread, else a new one. */
  openAtCursor() {
    const { row, field } = sheet.cursor;
    sheet.showPanel(this.id);
    this.#choose({ wholeSheet: false, resolved: false });
    const view = this.#views.get(threads.open.get(row)?.get(field)?.id);
    (view?.composer ?? this.#composer).input.focus();
  }

  /** @param {import("./comments-store.js").Thread} thread */
  reveal(thread) {
    sheet.showPanel(this.id);
    const wholeSheet = !sheet.goTo(thread.row, thread.field);
    this.#choose({ wholeSheet, resolved: Boolean(thread.resolved_at) }, Infinity);
    this.#views.get(thread.id)?.element.scrollIntoView({ block: "nearest" });
  }

  show() {
    if (!this.element.isConnected) return;
    const { wholeSheet, resolved } = this.#choice;
    const row = sheet.cursor?.row;
    const inScope = [...threads.all.values()].filter((thread) => wholeSheet || thread.row === row);
    const matching = inScope.filter((thread) => Boolean(thread.resolved_at) === resolved);
    const place = (thread) => sheet.number(thread.row) ?? Number.MAX_SAFE_INTEGER;
    const byRow = (a, b) => place(a) - place(b) || a.id.localeCompare(b.id);
    const shown = new Map(
      matching
        .sort(byRow)
        .slice(0, this.#limit)
        .map((thread) => [thread.id, thread]),
    );
    for (const [id, view] of this.#views) {
      if (view.inUse) shown.set(id, view.thread);
      else if (!shown.has(id)) this.#views.delete(id);
    }
    const viewOf = (thread) => this.#views.get(thread.id) ?? new ThreadView(thread, () => this.show());
    const views = [...shown.values()].sort(byRow).map(viewOf);
    for (const view of views) {
      this.#views.set(view.thread.id, view);
      view.update();
    }
    const elements = views.map((view) => view.element);
    arrange(this.#list, elements);
    this.#more.hidden = matching.length <= this.#limit;
    this.#empty.hidden = views.length > 0 || !threads.ready;
    this.#empty.textContent = resolved ? gettext("No resolved threads here.") : gettext("No open threads here.");
    for (const { button, name, value, label } of this.#switches) {
      const count = name === "resolved" && (value === resolved ? matching.length : inScope.length - matching.length);
      button.textContent = count ? `${label} ${count}` : label;
      button.ariaPressed = String(this.#choice[name] === value);
    }
    this.#aim();
  }

  #aim() {
    // Text whose row has been deleted would be stranded, so it goes to the cursor's cell, whose name shows above it.
    if (!this.#composer.input.value || !sheet.row(this.#target?.row)) this.#target = sheet.cursor ?? this.#target;
    const usable = threads.canWrite && Boolean(sheet.row(this.#target?.row));
    this.#new.hidden = !usable && !this.#composer.inUse;
    if (usable)
      this.#targetName.textContent = fill(gettext("New thread on %(cell)s"), { cell: cellName(this.#target) });
  }

  #switch(name, value, label) {
    const button = h(
      "button",
      { type: "button", class: "tool", onclick: () => this.#choose({ [name]: value }) },
      label,
    );
    return { button, name, value, label };
  }

  #choose(choice, limit = PAGE) {
    Object.assign(this.#choice, choice);
    this.#limit = limit;
    this.show();
  }
}

function exportMenu() {
  const label = gettext("Export the comments");
  const link = (extension, text) =>
    h(
      "a",
      { class: "menu-item", href: `/api/v1/worksheets/${sheet.id}/threads/export.${extension}`, download: true },
      text,
    );
  return h(
    "details",
    { class: "menu" },
    h("summary", { class: "tool", title: label, "aria-label": label }, icon("download")),
    h("div", { class: "menu-list" }, link("xlsx", "Excel (xlsx)"), link("csv", "CSV")),
  );
}
