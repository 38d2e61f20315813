/** A study's settings as text in a form. */
import { listOf, numberOf } from "../lib/numerals.js";

/** @param {HTMLElement} field */
const controlsOf = (field) => [...field.querySelectorAll("input, select")];

export class StudyForm {
  /** @type {Set<string>} Settings that were typed since the last run, which a colleague's change leaves alone. */
  touched = new Set();
  /** @type {Map<string, HTMLElement>} */
  #fields;

  /** @param {HTMLFormElement} element */
  constructor(element) {
    this.#fields = new Map([...element.querySelectorAll("[data-setting]")].map((each) => [each.dataset.setting, each]));
    element.addEventListener("input", ({ target }) => this.touched.add(target.closest("[data-setting]").dataset.setting));
  }

  /** @param {Record<string, any>} settings Some or all. */
  fill(settings) {
    for (const [name, value] of Object.entries(settings)) {
      const field = this.#fields.get(name);
      const texts = field.dataset.kind === "range" ? value : [[value].flat().join("  ")];
      controlsOf(field).forEach((control, at) => (control.value = texts[at]));
    }
  }

  /** @param {Record<string, any>} settings */
  fillUntouched(settings) {
    this.fill(Object.fromEntries(Object.entries(settings).filter(([name]) => !this.touched.has(name))));
  }

  /** @returns {Record<string, any>} */
  read() {
    const settings = {};
    for (const [name, field] of this.#fields) {
      const texts = controlsOf(field).map(({ value }) => value.normalize("NFKC").trim());
      const readings = { choice: texts[0], number: numberOf(texts[0]), list: listOf(texts[0]) };
      settings[name] = readings[field.dataset.kind] ?? texts.filter(Boolean).map(numberOf);
    }
    return settings;
  }

  /**
   * @param {Record<string, string[]>} errors By setting.
   * @returns {HTMLElement | undefined} The first control that has one.
   */
  showErrors(errors) {
    let first;
    for (const [name, field] of this.#fields) {
      const message = errors[name]?.join(" ") ?? "";
      field.querySelector(".field-error").textContent = message;
      for (const control of controlsOf(field)) {
        control.classList.toggle("is-invalid", Boolean(message));
        control.setAttribute("aria-invalid", String(Boolean(message)));
        if (message) first ??= control;
      }
    }
    return first;
  }
}
