/** Corner marks that lead somewhere. */
import { sheet } from "../sheet.js";

/**
 * @param {string} colour A CSS variable of this mark's own, such as `var(--success)`.
 * @param {(row: import("../sheet.js").Row, field: string) => string | null | undefined} titleOf Nothing for no mark.
 * @param {() => void} open Runs when the mark is pressed, once the cursor is in its cell.
 */
export function addLinkedMark(colour, titleOf, open) {
  sheet.addCellMark((row, column) => {
    const title = titleOf(row, column.key);
    return title && { title, colour };
  });
  const pressed = ({ button, target }) => {
    if (button || !target.matches(".cell-mark") || target.style.color !== colour) return;
    addEventListener("mouseup", () => setTimeout(open), { once: true });
  };
  addEventListener("mousedown", pressed, true);
}
