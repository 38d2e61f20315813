/** Find and replace, in the rows and columns that the view shows. */
import { notify } from "../../lib/dialog.js";
import { fill, h } from "../../lib/dom.js";
import { merged, textOf } from "../model/columns.js";
import { figure } from "../model/values.js";
import { toolButton } from "./popover.js";

/** @typedef {import("../grid/selection.js").Place} Place */

export class Find {
  #app;
  #sought = input(gettext("Find"));
  #replacement = input(gettext("Replace with"));
  #count = h("span", { class: "find-count", role: "status" });
  #replacing;
  #options = { matchCase: false, wholeCell: false };
  /** @type {RegExp | null} */
  #pattern = null;

  /** @param {import("../app.js").App} app */
  constructor(app) {
    this.#app = app;
    const option = (name, sign, label) => {
      const button = toolButton(null, label, () => {
        button.ariaPressed = String((this.#options[name] = !this.#options[name]));
        this.#search();
      });
      button.textContent = sign;
      button.ariaPressed = "false";
      return button;
    };
    this.#replacing = h(
      "div",
      {},
      this.#replacement,
      toolButton(null, gettext("Replace"), () => this.#replace()),
      toolButton(null, gettext("Replace all"), () => this.#replaceAll()),
    );
    const finding = h(
      "div",
      {},
      this.#sought,
      this.#count,
      option("matchCase", "Aa", gettext("Match case")),
      option("wholeCell", "[ ]", gettext("Match the whole cell")),
      toolButton("chevron-up", gettext("Previous match"), () => this.#step(-1), { keys: ["Shift+Enter"] }),
      toolButton("chevron-down", gettext("Next match"), () => this.#step(1), { keys: ["Enter"] }),
      toolButton("x", gettext("Close"), () => this.#close(), { keys: ["Esc"] }),
    );
    const onkeydown = (event) => this.#press(event);
    this.element = h("div", { class: "find", role: "search", hidden: true, onkeydown }, finding, this.#replacing);
    this.#sought.addEventListener("input", () => this.#search());
    app.grid.decorators.push((look) => {
      if (this.#pattern && look.text.search(this.#pattern) >= 0) look.state += " is-found";
    });
  }

  /** @param {boolean} replacing */
  async open(replacing) {
    this.element.hidden = false;
    this.#replacing.hidden = !replacing;
    this.#sought.focus();
    this.#sought.select();
    await this.#app.sync.loaded;
    if (!this.element.hidden) this.#search();
  }

  #close() {
    this.element.hidden = true;
    this.#pattern = null;
    this.#app.grid.refresh();
    this.#app.editor.focus();
  }

  #press(event) {
    if (event.isComposing) return;
    const control = event.ctrlKey || event.metaKey;
    if (event.key === "Escape") this.#close();
    else if (event.key === "Tab" && !event.shiftKey && event.target === this.#sought && !this.#replacing.hidden)
      this.#replacement.select(); // as in Excel; Shift+Tab goes back through the options
    else if (control && (event.code === "KeyF" || event.code === "KeyH")) this.#app.commands.press(event);
    else if (event.key === "Enter" && event.target === this.#replacement) this.#replace();
    else if (event.key === "Enter" && event.target === this.#sought) this.#step(event.shiftKey ? -1 : 1);
    else return;
    event.preventDefault();
  }

  #search() {
    const { matchCase, wholeCell } = this.#options;
    const literal = this.#sought.value.normalize("NFC").replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    this.#pattern = literal ? new RegExp(wholeCell ? `^${literal}$` : literal, matchCase ? "g" : "gi") : null;
    this.#app.grid.refresh();
    this.#step(0);
  }

  /** @returns {Place[]} In reading order. A merged cell counts once, unless `everyRow`. */
  #matches(everyRow = false) {
    const { lines, columns, count } = this.#app.view;
    const found = [];
    for (let index = 0; this.#pattern && index < count; index++) {
      const { row } = lines[index];
      for (let at = 0; at < columns.length; at++) {
        if (textOf(row, columns[at]).search(this.#pattern) < 0) continue;
        if (everyRow || !index || !merged(lines[index - 1].row, row, columns[at])) found.push({ index, at });
      }
    }
    return found;
  }

  /** @param {-1 | 0 | 1} step With 0, the active cell counts if it matches. */
  #step(step) {
    const { selection, grid } = this.#app;
    const found = this.#matches();
    const beyond = ({ index, at }) => index - selection.active.index || at - selection.active.at;
    const next = step < 0 ? found.findLast((each) => beyond(each) < 0) : found.find((each) => beyond(each) >= step);
    const place = next ?? found.at(step < 0 ? -1 : 0);
    this.#count.textContent = this.#pattern ? `${figure(found.indexOf(place) + 1)} / ${figure(found.length)}` : "";
    if (!place) return;
    selection.moveTo(place);
    grid.reveal({ ...place, middle: true });
  }

  #cell({ index, at }) {
    const { lines, columns } = this.#app.view;
    const text = textOf(lines[index].row, columns[at]).replace(this.#pattern, () => this.#replacement.value);
    return { row: lines[index].row.id, column: columns[at], text };
  }

  async #replace() {
    const { selection, edits } = this.#app;
    if (!this.#pattern || !selection.line?.number) return;
    await edits.write([this.#cell(selection.active)]);
    this.#step(1);
  }

  async #replaceAll() {
    const { edits, view, sync } = this.#app;
    await sync.loaded;
    const cells = this.#matches(true).map((place) => this.#cell(place));
    // Under a filter, the rows that it hides must not change with those that they share a cell with.
    const count = await edits.write(cells, { shared: !view.filtered });
    if (count === null) return;
    notify(
      fill(ngettext("Replaced in %(count)s cell.", "Replaced in %(count)s cells.", count), { count: figure(count) }),
    );
    this.#step(0);
  }
}

function input(label) {
  return h("input", { class: "form-control form-control-sm", placeholder: label, "aria-label": label });
}
