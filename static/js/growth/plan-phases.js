/** The table of a plan's test phases. It holds what was typed; the server says what is wrong with it. */
import { notify } from "../lib/dialog.js";
import { h, icon } from "../lib/dom.js";
import { numberOf } from "../lib/numerals.js";
import { parseCells } from "../worksheet/model/tsv.js";

/** @typedef {{name: string, end: number | string, lag: number | string}} Phase */

const KEYS = ["name", "end", "lag"];
export const MOST_PHASES = 50;

/**
 * @param {number} amount Of trials or hours.
 * @param {boolean} discrete
 */
export const rounded = (amount, discrete) => (discrete ? Math.round(amount) : Number(amount.toPrecision(6)));

/**
 * The phases of a test that was `from` long, moved in proportion to one that is `to` long. Each keeps a trial, if it can.
 * @param {Phase[]} phases
 * @param {number} from
 * @param {number} to
 * @param {boolean} discrete
 */
export function stretched(phases, from, to, discrete) {
  let since = 0;
  return phases.map((phase, at) => {
    if (!(phase.end > 0)) return phase;
    const end = phase.end === from ? to : Math.min(rounded((phase.end * to) / from, discrete), to);
    since = discrete ? Math.max(since + 1, Math.min(end, to - (phases.length - 1 - at))) : end;
    return { ...phase, end: since, lag: phase.lag > since ? since : phase.lag };
  });
}

export class PhaseTable {
  /**
   * @param {HTMLTableElement} table
   * @param {Record<string, string>} labels
   * @param {() => void} changed For changes that raise no `input` event.
   */
  constructor(table, labels, changed) {
    Object.assign(this, { table, labels, changed });
    table.addEventListener("paste", (event) => this.#paste(event));
    table.addEventListener("keydown", (event) => {
      const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!by || event.isComposing || !event.target.matches("input")) return;
      event.preventDefault();
      const [row, at] = this.#place(event.target);
      this.#cells[row + by]?.[at].select();
    });
  }

  /** @returns {HTMLInputElement[][]} */
  get #cells() {
    return [...this.table.tBodies].map((body) => [...body.querySelectorAll("input")]);
  }

  /** @param {Element} input */
  #place(input) {
    const row = this.#cells.findIndex((line) => line.includes(input));
    return [row, this.#cells[row].indexOf(input)];
  }

  /** @returns {Phase[]} */
  get value() {
    return this.#cells.map(([name, end, lag]) => ({ name: name.value, end: numberOf(end.value), lag: numberOf(lag.value) || 0 }));
  }

  set value(phases) {
    for (const body of [...this.table.tBodies]) body.remove();
    phases.forEach((phase) => this.add(phase));
    this.table.hidden = !phases.length;
  }

  /**
   * @param {Phase} phase
   * @returns {HTMLInputElement} That of its name.
   */
  add(phase) {
    const input = (key) =>
      h("input", { class: `form-control form-control-sm ${key === "name" ? "" : "num"}`, value: phase[key], maxlength: 100, "aria-label": this.labels[key] });
    const onclick = () => {
      const next = (body.nextElementSibling ?? body.previousElementSibling).querySelector("button");
      body.remove();
      this.table.hidden = !this.table.tBodies.length;
      next?.focus();
      this.changed();
    };
    const remove = h("button", { type: "button", class: "tool", "aria-label": gettext("Remove the phase"), onclick }, icon("x"));
    const cells = [...KEYS.map(input), remove].map((each) => h("td", {}, each));
    const body = h("tbody", {}, h("tr", {}, cells), h("tr", { hidden: true }, h("td", { colspan: 4, class: "field-error" })));
    this.table.append(body);
    this.table.hidden = false;
    return body.querySelector("input");
  }

  /** @param {Record<number, Record<string, string>>} faults By line, then by field. */
  showFaults(faults) {
    this.#cells.forEach((inputs, row) => {
      const own = faults[row] ?? {};
      inputs.forEach((input, at) => markInvalid(input, KEYS[at] in own));
      const line = this.table.tBodies[row].rows[1];
      line.cells[0].textContent = [...new Set(Object.values(own))].join(" ");
      line.hidden = !line.cells[0].textContent;
    });
  }

  /** @param {ClipboardEvent} event */
  #paste(event) {
    const lines = parseCells(event.clipboardData.getData("text/plain"));
    if (!event.target.matches("input") || (lines.length === 1 && lines[0].length === 1)) return;
    event.preventDefault();
    const [top, left] = this.#place(event.target);
    const isHeader = left === 0 && lines.length > 1 && lines[0].length > 1 && !/\d/.test(lines[0][1]);
    const pasted = lines.slice(isHeader ? 1 : 0).filter((line) => line.some(Boolean));
    if (top + pasted.length > MOST_PHASES) return notify(gettext("A plan has at most 50 phases."), { error: true });
    pasted.forEach((line, down) => {
      if (!this.#cells[top + down]) this.add({ name: "", end: "", lag: 0 });
      this.#cells[top + down].slice(left, left + line.length).forEach((input, at) => (input.value = line[at].trim()));
    });
    this.changed();
  }
}

/**
 * @param {Element} input
 * @param {boolean} invalid
 */
export function markInvalid(input, invalid) {
  input.classList.toggle("growth-invalid", invalid);
  input.setAttribute("aria-invalid", invalid);
}
