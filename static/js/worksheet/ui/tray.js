/** The edits that were not saved, in a corner of the grid. It never takes the focus from someone who is typing on. */
import { uuid7 } from "../../lib/api.js";
import { fill, h, icon } from "../../lib/dom.js";
import { showRefusal } from "../grid/cells.js";
import { asText, expectedOf } from "../model/columns.js";
import { figure, sameValue } from "../model/values.js";

const MAX_SHOWN = 20;

/** @typedef {import("../model/refusals.js").Refusal} Refusal */

export class Tray {
  element = h("section", { class: "tray", hidden: true, role: "alert", "aria-label": gettext("Not saved") });
  #app;
  #shown = "";

  /** @param {import("../app.js").App} app */
  constructor(app) {
    this.#app = app;
    const { refusals, store, grid, editor, access } = app;
    grid.decorators.push((look, row, column) => {
      const refusal = refusals.at(row.id, column.key);
      if (refusal?.reason === "changed") look.state += " is-contested";
      else if (refusal) showRefusal(look, refusal, column);
    });
    const draw = () => this.#draw();
    refusals.on("change", draw);
    access.on("change", draw);
    store.on("reset", draw);
    store.on("rows", () => refusals.size && draw());
    this.element.addEventListener("keydown", (event) => event.key === "Escape" && editor.focus());
    draw();
  }

  focus() {
    this.element.querySelector(".btn")?.focus();
  }

  #draw() {
    const { refusals, grid, editor, access } = this.#app;
    const all = refusals.all();
    const cards = all.slice(0, MAX_SHOWN).map((refusal) => this.#card(refusal));
    const title = fill(ngettext("%(count)s edit is not saved", "%(count)s edits are not saved", all.length), {
      count: figure(all.length),
    });
    const conflicts = all.filter(({ reason }) => reason !== "invalid");
    const forAll = all.length > 1 && [
      access.canEdit && conflicts.length > 1 && button(gettext("Keep all of mine"), () => this.#keep(conflicts)),
      button(gettext("Discard all of mine"), () => refusals.settle(all)),
    ];
    const parts = [
      h("header", {}, icon("alert-triangle"), h("h2", {}, title), h("kbd", {}, "F8")),
      h("div", { class: "tray-cards" }, cards),
      h("footer", { hidden: !forAll }, forAll),
    ];
    // Drawing it again for nothing would take the focus, or a text selection, from whoever is using it.
    const shown = parts.map((part) => part.textContent).join();
    if (shown === this.#shown) return;
    this.#shown = shown;
    if (this.element.contains(document.activeElement)) editor.focus();
    this.element.replaceChildren(...parts);
    this.element.hidden = !all.length;
    grid.refresh();
  }

  /** @param {Refusal} refusal */
  #card(refusal) {
    const { store, refusals, access, editor } = this.#app;
    const [line, column] = [store.lines.get(refusal.row), store.column(refusal.field)];
    const said = (value) => (column ? asText(value, column) : value) || gettext("(empty)");
    const place = `${line ? fill(gettext("Row %(number)s"), line) : gettext("New row")} · ${column?.label ?? ""}`;
    const go = () => this.#app.goTo(refusal.row, refusal.field) && editor.focus();
    const value = (label, text) => [h("dt", {}, label), h("dd", {}, said(text))];
    const conflict = refusal.reason === "changed" && line && column;
    const theirs = conflict && this.#theirs(refusal);
    const by = sameValue(theirs, refusal.current) && refusal.by;
    const discard = button(conflict ? gettext("Keep theirs") : gettext("Discard"), () => refusals.settle([refusal]));
    const mend = () => this.#app.goTo(refusal.row, refusal.field) && editor.open();
    let keep = button(conflict ? gettext("Keep mine") : gettext("Try again"), () => this.#keep([refusal]));
    if (!line) keep = button(gettext("Add as a new row"), () => this.#keep([refusal]));
    if (refusal.reason === "invalid") keep = line && button(gettext("Mend it"), mend);
    const gone = refusal.reason === "deleted" || (refusal.reason === "changed" && !line);
    const why = gone
      ? gettext("Someone deleted this row first.")
      : (refusal.message ?? gettext("Someone changed this first."));
    return h(
      "article",
      {},
      h("button", { type: "button", class: "tray-place", disabled: !line, onclick: go }, place),
      h("p", {}, why),
      h("dl", {}, conflict && value(by || gettext("Theirs"), theirs), value(gettext("Mine"), refusal.value)),
      h("div", { class: "tray-buttons" }, access.canEdit && column && keep, discard),
    );
  }

  /** The colleague's value as it is now, which is what keeping mine replaces. */
  #theirs({ row, field }) {
    const { store } = this.#app;
    return expectedOf(store.row(row), store.column(field));
  }

  /** @param {Refusal[]} chosen */
  #keep(chosen) {
    const { store, refusals, edits, editor } = this.#app;
    if (!store.records.allRows) return;
    const usable = chosen.filter(({ field }) => store.column(field));
    // The id of a deleted row is never used again.
    const ids = new Map(usable.map(({ row }) => [row, store.row(row) ? row : uuid7()]));
    const cells = usable.map(({ row, field, value }) => {
      return { row: ids.get(row), fresh: !store.row(row), column: store.column(field), text: String(value ?? "") };
    });
    editor.focus();
    edits.write(cells, { shared: usable.every(({ shared }) => shared) }).then((sent) => {
      if (sent !== null) refusals.settle(usable.filter(({ row }) => ids.get(row) !== row));
    });
  }
}

function button(label, onclick) {
  return h("button", { type: "button", class: "btn btn-sm", onclick }, label);
}
