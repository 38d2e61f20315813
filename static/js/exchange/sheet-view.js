/** A page of a sheet as it stands in the file, above the records that were read from it. */
import { api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { fill, h, icon } from "../lib/dom.js";
import { columnLetter, select, shown } from "./controls.js";

export class SheetView {
  #original = h("div", { class: "sheet-scroll", tabindex: 0, role: "group", "aria-label": gettext("In the file") });
  #read = h("div", { class: "sheet-scroll", tabindex: 0, role: "group", "aria-label": gettext("As it is read") });
  #pager = h("div", { class: "sheet-pager" });
  #hint = h("span", { class: "text-secondary" });
  #page = 0;
  #requests = 0;
  #record;
  #sheet;
  #setField;
  element = h(
    "div",
    { class: "sheet-view" },
    h("div", { class: "sheet-bar" }, h("h2", {}, gettext("In the file")), this.#hint, this.#pager),
    this.#original,
    h("div", { class: "sheet-bar" }, h("h2", {}, gettext("As it is read"))),
    this.#read,
  );

  constructor() {
    for (const pane of [this.#original, this.#read]) {
      pane.addEventListener("click", (event) => {
        const row = event.target.closest("tr[data-row]")?.dataset.row;
        if (row) this.#mark(Number(row), pane);
      });
    }
  }

  /**
   * @param {any} record The import.
   * @param {any} sheet One of its preview's sheets.
   * @param {((column: number, field: string) => void) | null} setField Null where nothing can be changed.
   */
  async show(record, sheet, setField) {
    const same = this.#sheet?.index === sheet.index;
    [this.#record, this.#sheet, this.#setField] = [record, sheet, setField];
    const mendable = setField && sheet.reading;
    this.#hint.textContent = mendable ? gettext("The menu over a column says what it is read as.") : "";
    await this.#load(same ? this.#page : 0);
    if (!same) this.#original.scrollTo(0, 0);
  }

  /** @param {string} cell Such as "E7". */
  async goTo(cell) {
    const row = Number(cell.match(/\d+/)[0]);
    const page = Math.floor((row - 1) / this.#sheet.page_size);
    if (page !== this.#page) await this.#load(page);
    this.#mark(row);
    const found = this.#original.querySelector(`[data-cells~="${cell}"]`);
    found?.classList.add("is-found");
    found?.scrollIntoView({ block: "nearest", inline: "center" });
  }

  /**
   * Marks a row in both tables.
   * @param {number} row
   * @param {HTMLElement} [still] The pane that must not scroll.
   */
  #mark(row, still) {
    for (const each of this.element.querySelectorAll(".is-current, .is-found")) {
      each.classList.remove("is-current", "is-found");
    }
    for (const pane of [this.#original, this.#read]) {
      const line = pane.querySelector(`tr[data-row="${row}"]`);
      line?.classList.add("is-current");
      if (line && pane !== still) pane.scrollTop = line.offsetTop - pane.querySelector("thead").offsetHeight - 24;
    }
  }

  /** @param {number} number */
  async #load(number) {
    const request = ++this.#requests;
    let page;
    try {
      page = await api("GET", `imports/${this.#record.id}/rows/?sheet=${this.#sheet.index}&page=${number}`);
    } catch (error) {
      notify(error.message, { error: true });
    }
    if (!page || request !== this.#requests) return;
    const focused = this.element.contains(document.activeElement) && document.activeElement.id;
    this.#original.replaceChildren(h("table", { class: "sheet original" }, this.#head(), this.#body(page)));
    this.#read.replaceChildren(this.#records(page));
    if (number !== this.#page) this.#original.scrollTop = this.#read.scrollTop = 0;
    this.#page = number;
    this.#drawPager(page);
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  }

  #drawPager(page) {
    const { height } = this.#sheet;
    const last = page.first_row + page.original.length - 1;
    const step = (by, name, label, disabled) => {
      const onclick = () => this.#load(this.#page + by);
      return h("button", { class: "tool", id: name, "aria-label": label, disabled, onclick }, icon(name));
    };
    const jump = h("input", {
      type: "number",
      id: "go-to-row",
      class: "form-control form-control-sm",
      placeholder: gettext("Go to row"),
      "aria-label": gettext("Go to row"),
      onchange: () => this.goTo(`A${Math.min(Math.max(Math.trunc(jump.value), 1), height)}`),
    });
    const range = { first: shown(page.first_row), last: shown(last), count: shown(height) };
    this.#pager.hidden = height <= this.#sheet.page_size;
    this.#pager.replaceChildren(
      jump,
      step(-1, "chevron-left", gettext("Earlier rows"), !this.#page),
      fill(gettext("Rows %(first)s–%(last)s of %(count)s"), range),
      step(1, "chevron-right", gettext("Later rows"), last >= height),
    );
  }

  #head() {
    const cells = Array.from({ length: this.#sheet.width }, (_, index) => {
      const column = this.#sheet.reading?.columns[index];
      const letter = columnLetter(index);
      const menu =
        column &&
        select(this.#record.options.fields, column.field, (field) => this.#setField(index, field), {
          id: `column-${letter}`,
          "aria-label": fill(gettext("Read column %(letter)s as"), { letter }),
          "data-field": column.field,
          title: column.reason,
          disabled: !this.#setField,
        });
      const name = h("div", { class: "letter", title: column?.header }, h("b", {}, letter), " ", column?.header);
      return h("th", { scope: "col" }, name, menu);
    });
    return h("thead", {}, h("tr", {}, h("td"), cells));
  }

  #body(page) {
    const first = page.first_row;
    const cells = page.original.map((values, row) =>
      values.map((value, column) =>
        h("td", { "data-cells": `${columnLetter(column)}${first + row}` }, h("div", {}, value)),
      ),
    );
    const covered = new Set();
    for (const [top, left, bottom, right] of page.merges) {
      const block = cells.slice(Math.max(top - first, 0), bottom - first + 1).map((row) => row.slice(left, right + 1));
      const [anchor, ...rest] = block.flat();
      if (!anchor || covered.has(anchor)) continue;
      Object.assign(anchor, { rowSpan: block.length, colSpan: block[0].length });
      anchor.dataset.cells = [anchor, ...rest].map((cell) => cell.dataset.cells).join(" ");
      for (const cell of rest) covered.add(cell);
    }
    for (const { row, column, level, message } of page.marks) {
      const cell = cells[row - first]?.[column];
      cell?.classList.add(`level-${level}`);
      if (cell) cell.title = `${cell.title}\n${message}`.trim();
    }
    const headers = this.#sheet.reading?.header_rows ?? [];
    const rows = cells.map((row, place) => {
      const header = headers.includes(first + place);
      return h(
        "tr",
        { "data-row": first + place, class: header && "is-header" },
        h("th", { scope: "row", title: header && gettext("Header row") }, first + place),
        row.filter((cell) => !covered.has(cell)),
      );
    });
    return h("tbody", {}, rows);
  }

  #records(page) {
    const headings = this.#sheet.reading?.headings;
    if (!page.read.length) {
      const why = headings ? gettext("Nothing is read from these rows.") : gettext("This sheet is not imported.");
      return h("p", { class: "blank text-secondary" }, why);
    }
    const cell = (value, index) => {
      const { style } = headings[index] ?? {};
      const content = style === "priority" && value ? h("span", { class: `ap ap-${value}` }, value) : value;
      return h("td", { class: style === "text" ? null : "num" }, h("div", {}, content));
    };
    const line = ({ row, values }) => h("tr", { "data-row": row }, h("th", { scope: "row" }, row), values.map(cell));
    const heads = headings.map(({ label, style }) => h("th", { scope: "col", class: style !== "text" && "num" }, label));
    return h(
      "table",
      { class: "sheet read" },
      h("thead", {}, h("tr", {}, h("td"), heads)),
      h("tbody", {}, page.read.map(line)),
    );
  }
}
