/**
 * Calls `settle` once a list or a date field has been chosen from. Arrow keys and digits change such a field at every
 * step, so what they choose counts only on Enter or on leaving it.
 * @param {HTMLElement} root The field, or an element around it.
 * @param {(field: any) => void} settle Also runs where nothing has changed.
 */
export function onChosen(root, settle) {
  let stepping = false;
  root.addEventListener("keydown", (event) => {
    if (event.key === "Enter") return settle(event.target);
    stepping = true;
    setTimeout(() => (stepping = false), 50);
  });
  root.addEventListener("change", (event) => stepping || settle(event.target));
  root.addEventListener("focusout", (event) => settle(event.target));
}
