/** The bases of a run, as rows of inputs. They are a run's settings, and are stored with it. */
import { fill, h, icon } from "../../lib/dom.js";
import { mark, typedNumber } from "./fields.js";

export class Bases {
  /** @type {[string, string][]} Each column's field and label. */
  #columns;
  #body;
  #element;
  #limits;
  #made = 0;

  /**
   * @param {HTMLElement} element
   * @param {{systems: number, mostBases: number}} limits Read afresh each time.
   */
  constructor(element, limits) {
    this.#element = element;
    this.#limits = limits;
    this.#body = element.querySelector("tbody");
    this.#columns = [...element.querySelectorAll("th")].map((each) => [each.dataset.field, each.textContent]);
    element.addEventListener("input", () => this.count());
    element.addEventListener("paste", (event) => this.#paste(event));
    element.querySelector("#base-add").addEventListener("click", () => {
      this.#add(this.#next()).querySelector("input").select();
      this.#changed();
    });
  }

  /** @param {Record<string, any>[]} bases With none, one that holds the whole fleet is offered. */
  fill(bases) {
    this.#body.replaceChildren();
    for (const base of bases.length ? bases : [this.#next()]) this.#add(base);
    this.count();
  }

  /** @returns {Record<string, any>[]} */
  read() {
    const value = ({ name, value }) => [name, name === "name" ? value : typedNumber(value)];
    return [...this.#body.rows].map((row) => Object.fromEntries([...row.querySelectorAll("input")].map(value)));
  }

  count() {
    const { systems, mostBases } = this.#limits;
    const message = gettext("%(based)s of the fleet's %(fleet)s systems");
    this.#element.querySelector("#base-count").textContent = fill(message, { based: this.#based(), fleet: systems });
    this.#element.querySelector("#base-add").disabled = this.#body.rows.length >= mostBases;
  }

  /**
   * @param {string[] | Record<number, Record<string, string[]>>} errors Of the whole table, or by row and field.
   * @returns {HTMLElement | null} The first input to mend.
   */
  showErrors(errors = {}) {
    const whole = Array.isArray(errors) ? errors.join(" ") : "";
    this.#element.querySelector("#bases-error").textContent = whole;
    [...this.#body.rows].forEach((row, at) => {
      for (const input of row.querySelectorAll("input")) mark(input, whole ? "" : (errors[at]?.[input.name]?.join(" ") ?? ""));
    });
    return this.#body.querySelector(whole ? "[name=systems]" : ".is-invalid");
  }

  #based() {
    return this.read().reduce((sum, { systems }) => sum + (Number(systems) || 0), 0);
  }

  /** Like the last one, with the systems that have no base yet. */
  #next() {
    const name = fill(gettext("Base %(number)s"), { number: this.#body.rows.length + 1 });
    return { ...this.read().at(-1), name, systems: Math.max(this.#limits.systems - this.#based(), 0) || "" };
  }

  #changed() {
    this.#element.dispatchEvent(new Event("input", { bubbles: true }));
  }

  /** @param {Record<string, any>} base */
  #add(base) {
    const cells = this.#columns.map(([name, label]) => {
      const id = `base-error-${this.#made++}`;
      const input = h("input", {
        name,
        value: String(base[name] ?? ""),
        class: `form-control form-control-sm ${name === "name" ? "" : "num"}`,
        placeholder: name === "name" || name === "systems" ? null : "0",
        autocomplete: "off",
        "aria-label": label,
        "aria-describedby": id,
      });
      return h("td", {}, input, h("p", { id, class: "field-error", role: "alert" }));
    });
    const onclick = () => {
      row.remove();
      if (!this.#body.rows.length) this.fill([]);
      this.#changed();
      this.#element.querySelector("#base-add").focus();
    };
    const remove = h("button", { type: "button", class: "tool", "aria-label": gettext("Remove this base"), onclick }, icon("x"));
    const row = h("tr", {}, cells, h("td", {}, remove));
    this.#body.append(row);
    return row;
  }

  /** @param {ClipboardEvent} event A block of cells is laid out from the input that has the focus. */
  #paste(event) {
    const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    const cell = event.target.closest("td");
    if (!cell || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const top = cell.parentElement.sectionRowIndex;
    const lines = text.split(/\r?\n/).map((line) => line.split("\t"));
    const headed = lines.length > 1 && lines[0].length > 1 && !/\d/.test(lines[0].join(""));
    const rows = lines.slice(Number(headed));
    if (top + rows.length > this.#limits.mostBases) {
      this.showErrors([fill(gettext("A run has at most %(most)s bases."), { most: this.#limits.mostBases })]);
      return;
    }
    rows.forEach((values, at) => {
      const inputs = [...(this.#body.rows[top + at] ?? this.#add({})).querySelectorAll("input")].slice(cell.cellIndex);
      inputs.slice(0, values.length).forEach((input, column) => (input.value = values[column].trim()));
    });
    this.#changed();
  }
}
