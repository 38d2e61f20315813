/** The side panel, whose tabs other scripts add. Its button shows once there is one. */
import { h } from "../../lib/dom.js";
import { Emitter } from "../../lib/events.js";
import { toolButton } from "./popover.js";

/**
 * @typedef {object} Tab
 * @property {string} id
 * @property {string} label
 * @property {HTMLElement} element Its content, which scrolls in the panel.
 * @property {() => void} [show] Runs when it comes into sight.
 * @property {() => void} [hide]
 */

const KEYS = ["Alt+KeyP"];

/** Emits `change`. */
export class SidePanel extends Emitter {
  /** @type {string | null} The id of the tab in sight. */
  current = null;
  #app;
  /** @type {Map<string, Tab & {button: HTMLElement}>} */
  #tabs = new Map();
  #last = null;
  #list = h("div", { role: "tablist" });
  #content = h("div", { class: "side-panel-content", role: "tabpanel" });

  /** @param {import("../app.js").App} app */
  constructor(app) {
    super();
    this.#app = app;
    const label = gettext("Side panel");
    this.button = toolButton("layout-sidebar-right", label, () => this.#toggle(), { keys: KEYS });
    this.button.hidden = true;
    const close = toolButton("x", gettext("Close"), () => this.show(null));
    const onkeydown = (event) => {
      if (event.key === "Escape" && !event.defaultPrevented && !event.isComposing) app.editor.focus();
    };
    const attributes = { class: "side-panel", hidden: true, "aria-label": label, onkeydown };
    this.element = h("aside", attributes, h("header", {}, this.#list, close), this.#content);
  }

  /** @param {Tab} tab */
  add(tab) {
    if (!this.#tabs.size)
      this.#app.commands.add({ label: gettext("Side panel"), keys: KEYS, run: () => this.#toggle() });
    const onmousedown = (event) => event.preventDefault();
    const attributes = {
      type: "button",
      role: "tab",
      "aria-selected": "false",
      onmousedown,
      onclick: () => this.show(tab.id),
    };
    const button = this.#list.appendChild(h("button", attributes, tab.label));
    this.#tabs.set(tab.id, Object.assign(tab, { button }));
    this.button.hidden = false;
    // Once the script that is adding it has finished setting up.
    if (this.#app.shelf.get("panel") === tab.id) queueMicrotask(() => this.current ?? this.show(tab.id));
  }

  /** @param {string | null} id */
  show(id) {
    if (id === this.current) return;
    const tab = this.#tabs.get(id);
    if (this.element.contains(document.activeElement) && !tab) this.#app.editor.focus();
    this.#tabs.get(this.current)?.hide?.();
    this.current = tab?.id ?? null;
    this.#last = this.current ?? this.#last;
    this.#app.shelf.put("panel", this.current);
    for (const each of this.#tabs.values()) each.button.ariaSelected = String(each === tab);
    this.button.ariaPressed = String(Boolean(tab));
    this.element.hidden = !tab;
    this.#content.replaceChildren(tab?.element ?? "");
    tab?.show?.();
    this.emit("change");
  }

  #toggle() {
    this.show(this.current ? null : (this.#last ?? this.#tabs.keys().next().value));
  }
}
