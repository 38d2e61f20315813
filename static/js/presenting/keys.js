/** The keyboard. Keys are known by their place, so that they work while a Korean layout is on. */
import { narrow } from "./stage.js";

const MOVES = { ArrowRight: "forward", ArrowDown: "forward", PageDown: "forward", ArrowLeft: "back", ArrowUp: "back", PageUp: "back" };
const SHIFTED = { ArrowRight: "nextSlide", ArrowLeft: "previousSlide", Space: "back", Slash: "help" };
const PLAIN = {
  Space: "forward",
  KeyG: "list",
  KeyP: "present",
  KeyR: "rejoin",
  KeyF: "fullScreen",
  KeyV: "votes",
  KeyD: "decide",
  KeyA: "item",
};
const BY_NAME = { Home: "first", End: "last", 1: "for", 2: "against", 3: "abstain", 0: "unvote" };

/**
 * @param {KeyboardEvent} event
 * @returns {string | undefined} The name of the command.
 */
export function commandFor(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]")) return undefined;
  if (event.code === "Space" && event.target.matches("button")) return undefined;
  if (narrow.matches && scrolls(event)) return undefined;
  if (event.shiftKey) return SHIFTED[event.code];
  return MOVES[event.key] ?? (event.repeat ? undefined : (PLAIN[event.code] ?? BY_NAME[event.key]));
}

/** @param {KeyboardEvent} event In a window so small that a slide scrolls. */
function scrolls({ key, target }) {
  return ["ArrowUp", "ArrowDown"].includes(key) || (key.startsWith("Arrow") && target.matches(".report-scroll"));
}
