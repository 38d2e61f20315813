/** A dialog of named fields, which puts the server's refusal beside the field that it names. */
import { cancelButton, openDialog } from "../lib/dialog.js";
import { h } from "../lib/dom.js";

/**
 * @param {string} label
 * @param {"input" | "textarea"} tag
 * @param {{name: string} & Record<string, any>} attributes
 */
export function field(label, tag, attributes) {
  const id = `slide-${attributes.name}`;
  return h(
    "div",
    { class: "field" },
    h("label", { class: "form-label", for: id }, label),
    h(tag, { id, class: "form-control", autocomplete: "off", "aria-describedby": `${id}-error`, ...attributes }),
    h("p", { id: `${id}-error`, class: "field-error", role: "alert", hidden: true }),
  );
}

/**
 * @param {{title: string, body: import("../lib/dom.js").Child[], label: string,
 *   submit: (values: Record<string, string>) => Promise<unknown>}} options
 * @returns {Promise<boolean | null>}
 */
export function askForm({ title, body, label, submit }) {
  const onkeydown = (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) fields.closest("form").requestSubmit();
  };
  const fields = h("div", { onkeydown }, body);
  const send = async () => {
    mark(fields, {});
    try {
      await submit(Object.fromEntries(new FormData(fields.closest("form"))));
    } catch (error) {
      // With no message of its own, the dialog stays open and says nothing twice.
      throw error.status === 400 && mark(fields, error.body.records?.[0] ?? error.body) ? new Error("") : error;
    }
  };
  return openDialog({ title, body: fields, buttons: [cancelButton(), { label, value: true, style: "primary" }], submit: send });
}

/**
 * @param {HTMLElement} fields
 * @param {Record<string, any>} errors By field.
 * @returns {boolean} Whether any found its field.
 */
function mark(fields, errors) {
  for (const input of fields.querySelectorAll(".form-control")) {
    const message = input.parentElement.querySelector(".field-error");
    message.textContent = [errors[input.name] ?? []].flat().join(" ");
    message.hidden = !message.textContent;
    input.setAttribute("aria-invalid", String(!message.hidden));
  }
  const wrong = fields.querySelector("[aria-invalid=true]");
  wrong?.focus();
  return Boolean(wrong);
}
