/** The dialogs that help someone find their way: the list of slides, and the keys. */
import { openDialog } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { outcomeTag } from "./standing.js";

/**
 * @param {import("./deck.js").Slide[]} slides
 * @param {number} current
 * @param {Record<string, string>} outcomes Their names.
 * @returns {Promise<string | null>} The key of the slide that was chosen.
 */
export async function chooseSlide(slides, current, outcomes) {
  let chosen = null;
  const buttons = slides.map(({ key, title, topic }, index) => {
    const onclick = () => {
      chosen = key;
      list.closest("dialog").close();
    };
    const attributes = { type: "button", class: "menu-item", "aria-current": String(index === current), onclick };
    return h("button", attributes, h("span", { class: "num" }, index + 1), title, topic && outcomeTag(topic, outcomes));
  });
  const onkeydown = (event) => {
    const at = buttons.indexOf(event.target);
    const next = buttons[{ ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: buttons.length - 1 }[event.key]];
    if (!next) return;
    event.preventDefault();
    next.focus();
  };
  const list = h("ol", { class: "slide-list", onkeydown }, buttons.map((button) => h("li", {}, button)));
  const closed = openDialog({ title: gettext("Slides"), body: list, buttons: [{ label: gettext("Close"), value: null }] });
  buttons[current].focus();
  await closed;
  return chosen;
}

export function showKeys() {
  const keys = [
    ["→ ↓ Space PageDown", gettext("Next page")],
    ["← ↑ PageUp", gettext("Previous page")],
    ["Shift+→ Shift+←", gettext("Next or previous slide, past its other pages")],
    ["Home End", gettext("First or last slide")],
    ["G", gettext("Go to a slide")],
    ["P", gettext("Present, so that the others follow you")],
    ["R", gettext("Rejoin the presenter")],
    ["F", gettext("Full screen")],
    ["1 2 3", gettext("Vote for, against, or abstain")],
    ["0", gettext("Take your vote back")],
    ["V", gettext("See the votes, or record a show of hands")],
    ["D", gettext("Record the decision")],
    ["A", gettext("Add an action item")],
  ];
  const lines = keys.flatMap(([names, does]) => [
    h("dt", {}, names.split(" ").flatMap((name) => [h("kbd", {}, name), " "])),
    h("dd", {}, does),
  ]);
  const buttons = [{ label: gettext("Close"), value: null }];
  return openDialog({ title: pgettext("slide", "Keys"), body: h("dl", { class: "slide-keys" }, lines), buttons, wide: true });
}
