import { ApiError } from "../../lib/api.js";
import { reloader } from "../../lib/following.js";

/** Types of record whose change can put a plan out of date. */
const SOURCES = new Set(["item", "link", "mode", "action", "worksheet"]);

/**
 * An import logs no operations, but may bring an FMECA.
 * @param {import("../../lib/live.js").Change} change
 */
export const touchesSources = ({ operations }) => !operations.length || operations.some(({ type }) => SOURCES.has(type));

/**
 * @param {HTMLElement} part Of this page, with an id.
 * @returns {() => Promise<void>} Draws it again as the server has it, with the focus where it was.
 */
export function redrawer(part) {
  const stops = () => [...part.querySelectorAll("a, button")];
  return reloader(async () => {
    const response = await fetch(location.pathname).catch(() => null);
    if (!response?.ok) throw new ApiError(response?.status ?? 0, null);
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html").getElementById(part.id);
    if (!fresh || fresh.innerHTML === part.innerHTML) return;
    const at = stops().indexOf(document.activeElement);
    part.replaceChildren(...fresh.childNodes);
    stops()[at]?.focus();
  });
}
