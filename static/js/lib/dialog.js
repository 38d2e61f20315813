/** Modal dialogs and passing notices. */
import { h } from "./dom.js";

/**
 * Opens a modal dialog. Enter presses the last button, and Esc gives null.
 * @param {object} options
 * @param {string} options.title
 * @param {import("./dom.js").Child | import("./dom.js").Child[]} [options.body]
 * @param {{label: string, value: any, style?: "primary" | "danger"}[]} options.buttons
 * @param {(value: any) => Promise<unknown> | unknown} [options.submit] Runs for a button whose value is truthy. If it
 *   throws, the dialog stays open with what was typed, and shows the message.
 * @param {boolean} [options.wide]
 * @returns {Promise<any>} The value of the button that was pressed.
 */
export function openDialog({ title, body, buttons, submit, wide }) {
  const error = h("p", { class: "field-error", role: "alert", hidden: true });
  const controls = buttons.map(({ label, style }, index) => {
    const last = index === buttons.length - 1;
    const onclick = last ? null : () => press(buttons[index].value);
    return h("button", { type: last ? "submit" : "button", class: `btn ${style ? `btn-${style}` : ""}`, onclick }, label);
  });
  const form = h("form", {}, h("h2", {}, title), body, error, h("div", { class: "dialog-buttons" }, controls));
  const dialog = h("dialog", { class: `dialog ${wide ? "dialog-wide" : ""}`, "aria-label": title }, form);
  let result = null;
  let busy = false;

  async function press(value) {
    if (busy) return;
    busy = true;
    try {
      if (value && submit) await submit(value);
      result = value;
      dialog.close();
    } catch (failure) {
      error.textContent = failure.message;
      error.hidden = false;
    } finally {
      busy = false;
    }
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    press(buttons.at(-1).value);
  });
  document.body.append(dialog);
  dialog.showModal();
  (form.querySelector("input, textarea, select") ?? controls.at(-1)).focus();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(result);
    });
  });
}

/** The button that closes a dialog and does nothing. */
export function cancelButton() {
  return { label: gettext("Cancel"), value: null };
}

/**
 * Shows a line at the foot of the window for a few seconds.
 * @param {string} message
 * @param {{error?: boolean, action?: {label: string, run: () => void}}} [options]
 */
export function notify(message, { error, action } = {}) {
  const list = document.querySelector(".notices") ?? document.body.appendChild(h("div", { class: "notices" }));
  const onclick = () => {
    notice.remove();
    action.run();
  };
  const notice = h(
    "div",
    { class: `notice ${error ? "notice-error" : ""}`, role: error ? "alert" : "status" },
    message,
    action && h("button", { type: "button", onclick }, action.label),
  );
  list.append(notice);
  if (list.children.length > 3) list.firstChild.remove();
  setTimeout(() => notice.remove(), error || action ? 9000 : 4000);
}
