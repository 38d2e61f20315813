/** Everything that a key, a menu or a button can do. */
import { Emitter } from "../../lib/events.js";

/**
 * @typedef {object} Command
 * @property {string} label
 * @property {() => void} run
 * @property {string} [id]
 * @property {string} [icon]
 * @property {string[]} [keys] Such as "Ctrl+Alt+KeyM": Ctrl, Alt and Shift in this order, then a `KeyboardEvent.code`,
 *   which is the same whatever language the keyboard is in.
 * @property {boolean} [native] The browser acts on the keys itself; they are listed only.
 * @property {boolean} [writes] Only for those who may edit.
 * @property {() => boolean} [enabled]
 * @property {() => boolean} [pressed] For a button that shows a state.
 * @property {() => string} [badge] A count for its button to show.
 * @property {boolean} [toolbar] Whether it has a button at the right of the toolbar.
 * @property {boolean} [menu] Whether it stands at the foot of the cells' menu.
 */

const KEY_NAMES = { ArrowUp: "↑", ArrowDown: "↓", Slash: "/", Semicolon: ";" };

/** Keys as they are printed: "Ctrl+KeyZ" is "Ctrl+Z". */
export function keyLabel(keys) {
  return keys.replace(/\w+$/, (code) => KEY_NAMES[code] ?? code.replace(/^(Key|Digit)/, ""));
}

/** Emits `add` with each command. */
export class Commands extends Emitter {
  /** @type {Command[]} */
  all = [];
  #app;

  /** @param {import("../app.js").App} app */
  constructor(app) {
    super();
    this.#app = app;
  }

  /** @param {Command} command */
  add(command) {
    this.all.push(command);
    this.emit("add", command);
  }

  /** @returns {Command} */
  get(id) {
    return this.all.find((command) => command.id === id);
  }

  /** @param {Command} command */
  allows(command) {
    return (!command.writes || this.#app.access.canEdit) && (command.enabled?.() ?? true);
  }

  /** @param {Command} command */
  run(command) {
    this.#app.editor.finish();
    if (this.allows(command)) command.run();
    else if (command.writes) this.#app.access.explain();
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {boolean} Whether a command has these keys.
   */
  press(event) {
    const held = [(event.ctrlKey || event.metaKey) && "Ctrl", event.altKey && "Alt", event.shiftKey && "Shift"];
    const keys = [...held.filter(Boolean), event.code.replace("NumpadEnter", "Enter")].join("+");
    const command = this.all.find((each) => !each.native && each.keys?.includes(keys));
    if (command) this.run(command);
    return Boolean(command);
  }
}
