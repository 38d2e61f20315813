/** What the settings and the table of bases share. */
import { numberOf } from "../../lib/numerals.js";

/**
 * These fields count in per cent and in days already, so those marks are dropped.
 * @param {string} text
 */
export const unmarked = (text) => text.normalize("NFKC").replace(/\s*(%|days?|일|대|배)|[×x](?=\s*\d)/gi, "");

/**
 * @param {string} text
 * @returns {number | string | undefined} Text that is no number stays, for the server to refuse.
 */
export const typedNumber = (text) => (text.trim() ? numberOf(unmarked(text)) : undefined);

/**
 * @param {HTMLElement} control It is followed by the place for its error.
 * @param {string} message Empty to clear it.
 */
export function mark(control, message) {
  control.classList.toggle("is-invalid", Boolean(message));
  control.setAttribute("aria-invalid", String(Boolean(message)));
  control.nextElementSibling.textContent = message;
}
