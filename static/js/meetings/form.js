/** A dialog of labelled fields, in which an error stands beside its field and what was typed stays. */
import { uuid7 } from "../lib/api.js";
import { cancelButton, openDialog } from "../lib/dialog.js";
import { fill, h } from "../lib/dom.js";

/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {string} [value]
 * @property {string} [type] Of an input.
 * @property {number} [rows] Makes it a text area.
 * @property {number} [most] Characters.
 * @property {boolean} [required]
 * @property {string} [placeholder]
 * @property {[string, string][]} [options] Values and labels, which make it a select.
 * @property {string[]} [suggestions]
 */

/** @param {Field} field */
function draw({ name, label, value, type, rows, most, required, placeholder, options, suggestions }) {
  const id = `field-${name}`;
  const shared = { id, name, required, placeholder, maxlength: most, "aria-describedby": `${id}-error` };
  const list = suggestions && h("datalist", { id: `${id}-list` }, [...new Set(suggestions)].map((each) => h("option", { value: each })));
  const control = options
    ? h("select", { ...shared, class: "form-select" }, options.map(([key, text]) => h("option", { value: key }, text)))
    : h(rows ? "textarea" : "input", { ...shared, class: "form-control", type, rows, list: list?.id, autocomplete: "off" });
  control.value = value ?? control.value;
  control.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) control.form.requestSubmit();
  });
  const error = h("div", { class: "field-error", id: `${id}-error` });
  return { name, control, error, element: h("div", { class: "field" }, h("label", { class: "form-label", for: id }, label), control, list, error) };
}

/**
 * @param {object} options
 * @param {string} options.title
 * @param {string} [options.lead]
 * @param {Field[]} options.fields
 * @param {string} options.button
 * @param {boolean} [options.wide]
 * @param {(values: any, more: {changed: any, expected: any, key: string}) => Promise<unknown>} options.submit `changed`
 *   has only what was edited, and `expected` what stood there. `key` is the same for a repeat of the same values.
 * @returns {Promise<any>} What `submit` gave, or null where the dialog was cancelled.
 */
export async function openForm({ title, lead, fields, button, wide, submit }) {
  const drawn = fields.map(draw);
  const expected = Object.fromEntries(fields.map(({ name, value }) => [name, value ?? ""]));
  const keys = new Map();
  let answer = null;

  async function send() {
    const values = Object.fromEntries(drawn.map(({ name, control }) => [name, control.value]));
    const changed = Object.fromEntries(Object.entries(values).filter(([name, value]) => value !== expected[name]));
    const text = JSON.stringify(values);
    if (!keys.has(text)) keys.set(text, uuid7());
    try {
      answer = await submit(values, { changed, expected, key: keys.get(text) });
    } catch (failure) {
      const messages = { ...(failure.body?.records?.[0] ?? failure.body) };
      for (const { field, current, reason } of failure.body?.conflicts ?? []) {
        if (reason !== "changed") continue;
        expected[field] = current;
        messages[field] = [fill(gettext("A colleague has put “%(text)s” here. Save again to replace it."), { text: current })];
      }
      for (const { name, control, error } of drawn) {
        error.textContent = Array.isArray(messages[name]) ? messages[name].join(" ") : "";
        control.classList.toggle("is-invalid", Boolean(error.textContent));
      }
      const wrong = drawn.find(({ error }) => error.textContent);
      wrong?.control.focus();
      throw wrong ? new Error("") : failure;
    }
  }

  const body = h("div", { class: "mt-form" }, lead && h("p", {}, lead), drawn.map(({ element }) => element));
  await openDialog({ title, body, wide, buttons: [cancelButton(), { label: button, value: true, style: "primary" }], submit: send });
  return answer;
}

/**
 * @param {{name: string, date: string, place: string, purpose: string}} meeting
 * @returns {Field[]}
 */
export const meetingFields = ({ name, date, place, purpose }) => [
  { name: "name", label: gettext("Name"), value: name, most: 200, required: true },
  { name: "date", label: gettext("Date"), value: date, type: "date", required: true },
  { name: "place", label: gettext("Time and place"), value: place, most: 200 },
  { name: "purpose", label: pgettext("meeting", "Purpose"), value: purpose, most: 4000, rows: 3 },
];
