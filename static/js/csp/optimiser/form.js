/** A run's settings as text in a form. */
import { fill } from "../../lib/dom.js";
import { listOf } from "../../lib/numerals.js";
import { Bases } from "./bases.js";
import { mark, typedNumber, unmarked } from "./fields.js";

/** The goal that each of these belongs to. */
const OF_GOAL = { budget: "budget", target_percent: "target" };

/** @param {string[] | Record<number, string[]>} errors Of a field, or of the values of a list by their places. */
function messageOf(errors = []) {
  if (Array.isArray(errors)) return errors.join(" ");
  const [[at, messages]] = Object.entries(errors);
  return fill(gettext("Value %(number)s: %(message)s"), { number: Number(at) + 1, message: messages.join(" ") });
}

export class RunForm {
  /** Whether anything was typed since the last run. A colleague's run then leaves the form alone. */
  touched = false;
  #fields;
  #controls;

  /**
   * @param {HTMLFormElement} element
   * @param {{systems: number, mostBases: number}} limits
   */
  constructor(element, limits) {
    this.element = element;
    this.bases = new Bases(element.querySelector("#run-bases"), limits);
    this.#fields = [...element.querySelectorAll("[data-setting]")];
    this.#controls = element.elements;
    element.addEventListener("input", () => {
      this.touched = true;
      this.#arrange();
    });
    this.#controls["run-toggle"].addEventListener("click", () => this.#showMore(element.querySelector("#run-more").hidden));
  }

  /** @param {Record<string, any>} settings */
  fill(settings) {
    for (const { dataset } of this.#fields) this.#controls[dataset.setting].value = [settings[dataset.setting]].flat().join("  ");
    this.#controls.insure.checked = settings.insure;
    this.#controls.sites.value = settings.bases.length ? "bases" : "";
    this.bases.fill(settings.bases);
    this.#arrange();
  }

  /** @returns {Record<string, any>} */
  read() {
    const settings = { insure: this.#controls.insure.checked, bases: this.#controls.sites.value ? this.bases.read() : [] };
    for (const { dataset, hidden } of this.#fields) {
      const read = { number: typedNumber, list: (text) => listOf(unmarked(text)) }[dataset.kind] ?? String;
      if (!hidden) settings[dataset.setting] = read(this.#controls[dataset.setting].value);
    }
    return settings;
  }

  /**
   * @param {Record<string, any>} errors By setting.
   * @returns {HTMLElement | null} The first control that has one.
   */
  showErrors(errors) {
    for (const { dataset } of this.#fields) mark(this.#controls[dataset.setting], messageOf(errors[dataset.setting]));
    const base = this.bases.showErrors(errors.bases);
    if (this.element.querySelector("#run-more .is-invalid")) this.#showMore(true);
    return this.element.querySelector(".run-field .is-invalid") ?? base;
  }

  /** @param {boolean} open */
  #showMore(open) {
    this.element.querySelector("#run-more").hidden = !open;
    this.#controls["run-toggle"].setAttribute("aria-expanded", String(open));
  }

  #arrange() {
    const goal = this.#controls.goal?.value;
    for (const field of this.#fields) {
      const name = field.dataset.setting;
      field.hidden = name in OF_GOAL ? OF_GOAL[name] !== goal : name === "objective" && goal === "target";
    }
    this.element.querySelector("#run-bases").hidden = !this.#controls.sites.value;
  }
}
