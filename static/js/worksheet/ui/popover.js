/** Menus, and small panels that open beside a button or at the pointer. One is open at a time. */
import { h, icon } from "../../lib/dom.js";
import { keyLabel } from "../actions/commands.js";

/**
 * @typedef {HTMLElement | {x: number, y: number}} Anchor
 * @typedef {{label: string, run: () => void, icon?: string, keys?: string[], disabled?: boolean, checked?: boolean}} Item
 */

const EDGE = 6;
/** @type {{element: HTMLElement, anchor: Anchor, close: () => void} | null} */
let open = null;

export function closePopover() {
  open?.close();
}

/**
 * Opens a panel; a second press of its button closes it. The focus goes back to the grid afterwards.
 * @param {Anchor} anchor
 * @param {string} label
 * @param {import("../../lib/dom.js").Child[]} content
 * @param {"dialog" | "menu"} [role]
 */
export function openPopover(anchor, label, content, role = "dialog") {
  const again = open?.anchor === anchor;
  closePopover();
  if (again) return;
  const element = h("div", { class: "sheet-popover", role, "aria-label": label, tabindex: -1 }, content.flat());
  const outside = ({ target }) => element.contains(target) || anchor.contains?.(target) || close();
  const close = () => {
    open = null;
    removeEventListener("mousedown", outside, true);
    removeEventListener("resize", close);
    element.remove();
    document.querySelector(".grid-input").focus({ preventScroll: true });
  };
  open = { element, anchor, close };
  addEventListener("mousedown", outside, true);
  addEventListener("resize", close);
  element.addEventListener("keydown", (event) => navigate(event, element));
  element.addEventListener("contextmenu", (event) => event.target.matches("input") || event.preventDefault());
  document.body.append(element);
  const box = anchor.getBoundingClientRect?.();
  const { x, y } = box ? { x: box.left, y: box.bottom + 2 } : anchor;
  element.style.left = `${Math.max(EDGE, Math.min(x, innerWidth - element.offsetWidth - EDGE))}px`;
  element.style.top = `${Math.max(EDGE, Math.min(y, innerHeight - element.offsetHeight - EDGE))}px`;
  element.style.maxHeight = `${innerHeight - element.offsetTop - EDGE}px`;
  (element.querySelector("[autofocus]") ?? element).focus();
}

function navigate(event, element) {
  if (event.isComposing) return;
  const step = { ArrowDown: 1, ArrowUp: -1, Tab: event.shiftKey ? -1 : 1 }[event.key];
  if (event.key === "Escape") closePopover();
  else if (!step || (event.key !== "Tab" && event.target.matches("[type=number], [type=date]"))) return;
  else {
    const stops = [...element.querySelectorAll("button:enabled, input:enabled")];
    const at = stops.indexOf(document.activeElement);
    stops.at(at < 0 ? Math.min(step, 0) : (at + step) % stops.length)?.focus();
  }
  event.preventDefault();
}

/** @param {Item} item */
export function menuItem({ label, run, icon: name, keys, disabled, checked }, role = null) {
  const onclick = () => {
    closePopover();
    run();
  };
  const glyph = checked ? "check" : name;
  return h(
    "button",
    { type: "button", class: "menu-item", role, disabled, onclick, "aria-current": checked && "true" },
    glyph ? icon(glyph) : h("span", { class: "ico" }),
    h("span", { class: "menu-label" }, label),
    keys?.length ? h("kbd", {}, keyLabel(keys[0])) : null,
  );
}

/**
 * @param {Anchor} anchor
 * @param {string} label
 * @param {Item[][]} groups A line stands between groups.
 */
export function openMenu(anchor, label, groups) {
  const filled = groups.filter((items) => items.length);
  const content = filled.flatMap((items, at) => [
    at > 0 && h("hr"),
    ...items.map((item) => menuItem(item, "menuitem")),
  ]);
  openPopover(anchor, label, content, "menu");
}

/**
 * @param {string} label
 * @param {boolean} checked
 * @param {(checked: boolean) => void} toggle
 * @param {string} [note] Stands at the right.
 */
export function checkItem(label, checked, toggle, note) {
  const onchange = (event) => toggle(event.target.checked);
  const box = h("input", { type: "checkbox", class: "form-check-input", checked, onchange });
  return h(
    "label",
    { class: "menu-item" },
    box,
    h("span", { class: "menu-label" }, label),
    note && h("small", {}, note),
  );
}

/**
 * A toolbar button, which leaves the focus in the grid when it is clicked.
 * @param {string} name Its icon.
 * @param {string} label
 * @param {(button: HTMLElement) => void} run
 * @param {{words?: boolean, keys?: string[]}} [options] With `words`, the label is shown beside the icon.
 */
export function toolButton(name, label, run, { words = false, keys } = {}) {
  const attributes = {
    type: "button",
    class: "tool",
    title: keys?.length ? `${label} (${keyLabel(keys[0])})` : label,
    "aria-label": label,
    onmousedown: (event) => event.preventDefault(),
    onclick: (event) => run(event.currentTarget),
  };
  return h("button", attributes, name && icon(name), (words || !name) && h("span", { class: "tool-label" }, label));
}
