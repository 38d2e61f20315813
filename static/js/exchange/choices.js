/** What was last chosen for an export, in this browser. */
import { Shelf } from "../worksheet/model/shelf.js";

export const lastChosen = new Shelf("export");

/**
 * Sets each select to its last choice, and keeps the next.
 * @param {Element} home
 */
export function remember(home) {
  for (const select of home.querySelectorAll("select")) {
    const last = lastChosen.get(select.name);
    if ([...select.options].some((option) => option.value === last)) select.value = last;
    select.addEventListener("change", () => lastChosen.put(select.name, select.value));
  }
}
