/** Keeps a part of a page that the server draws up to date. */
import { ApiError } from "./api.js";
import { reloader } from "./following.js";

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
