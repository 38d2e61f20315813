/** A sheet's questions, and its findings by kind. */
import { api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { fill, h, icon } from "../lib/dom.js";
import { shown } from "./controls.js";

const ICONS = { error: "alert-circle", warning: "alert-triangle", info: "info-circle" };

/**
 * @param {any} question
 * @param {((value: string) => void) | null} answer Null where the reading can no longer be changed.
 */
export function questionBox(question, answer) {
  const option = ({ value, label }) =>
    h(
      "label",
      { class: "form-check form-check-inline" },
      h("input", {
        type: "radio",
        class: "form-check-input",
        id: `answer-${question.key}-${value}`,
        name: question.key,
        checked: value === (question.answer || question.default),
        // A click on the default confirms it, which a change event would miss.
        onclick: () => answer(value),
      }),
      h("span", { class: "form-check-label" }, label),
    );
  return h(
    "fieldset",
    { class: `question ${question.answer ? "" : "is-open"}`, disabled: !answer },
    h("legend", {}, icon("help"), " ", question.text),
    question.options.map(option),
  );
}

/**
 * @param {any} group
 * @param {string} path The route that lists all of the group.
 * @param {boolean} open
 * @param {(cell: string) => void} goTo
 */
export function findingGroup(group, path, open, goTo) {
  const line = ({ cell, message }) =>
    h(
      "li",
      {},
      cell && h("button", { type: "button", class: "cell-link", onclick: () => goTo(cell) }, cell),
      h("span", {}, message),
    );
  const list = h("ul", {}, group.first.map(line));
  const more = h("button", { type: "button", class: "tool", onclick: showMore });

  function count() {
    const left = group.count - list.children.length;
    more.hidden = left <= 0;
    more.textContent = fill(gettext("Show more (%(count)s left)"), { count: shown(left) });
  }

  async function showMore() {
    more.disabled = true;
    try {
      list.append(...(await api("GET", `${path}&offset=${list.children.length}`)).results.map(line));
      count();
    } catch (error) {
      notify(error.message, { error: true });
    }
    more.disabled = false;
  }

  count();
  const title = [icon(ICONS[group.level]), h("span", {}, group.title)];
  return h(
    "details",
    { class: `findings level-${group.level}`, open },
    h("summary", {}, title, h("span", { class: "tag-label" }, shown(group.count))),
    list,
    more,
  );
}
