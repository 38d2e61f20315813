/** Chooses functions by name, and names new ones. */
import { cancelButton, openDialog } from "../lib/dialog.js";
import { fill, h } from "../lib/dom.js";

const MOST_SHOWN = 200;

/**
 * @param {object} options
 * @param {string} options.subject What is being linked.
 * @param {Map<string, {id: string, parent: string | null, name: string}>} options.functions
 * @param {string[]} options.linked
 * @param {boolean} options.many Whether several may be chosen.
 * @param {(links: {add: string[], remove: string[], create: string[]}) => Promise<unknown>} options.save
 */
export function pickFunctions({ subject, functions, linked, many, save }) {
  const before = new Set(linked);
  const all = [...functions.values()].sort(
    (a, b) => before.has(b.id) - before.has(a.id) || a.name.localeCompare(b.name),
  );
  const chosen = new Set(all.filter(({ id }) => before.has(id)));
  const label = gettext("Find a function, or name a new one");
  const input = h("input", { class: "form-control", placeholder: label, "aria-label": label, maxlength: 1000 });
  const list = h("div", { class: "pick-list", role: "group", "aria-label": gettext("Functions") });
  let shown = [];
  let current = -1;

  function choose(entry, on) {
    if (on && !many) chosen.clear();
    if (on) chosen.add(entry);
    else chosen.delete(entry);
    if (!all.includes(entry)) all.unshift(entry);
    input.value = "";
    search();
    input.focus();
  }

  function search() {
    const name = input.value.trim();
    const part = name.toLowerCase();
    const exact = all.filter((each) => each.name.toLowerCase() === part);
    const others = all.filter((each) => each.name.toLowerCase().includes(part) && !exact.includes(each));
    others.sort((a, b) => b.name.toLowerCase().startsWith(part) - a.name.toLowerCase().startsWith(part));
    shown = [...exact, ...others].slice(0, MOST_SHOWN);
    if (name && !exact.length) shown.push({ name });
    current = name ? 0 : -1;
    draw();
  }

  function draw() {
    const line = (entry, index) =>
      h(
        "label",
        { class: index === current && "is-current" },
        h("input", { type: "checkbox", checked: chosen.has(entry), onchange: () => choose(entry, !chosen.has(entry)) }),
        entry.id ? entry.name : fill(gettext("New function “%(name)s”"), entry),
        h("small", {}, functions.get(entry.parent)?.name),
      );
    const note = shown.length
      ? gettext("Type to find the others.")
      : gettext("No function yet. Type a name to make one.");
    list.replaceChildren(...shown.map(line), shown.length % MOST_SHOWN || input.value ? "" : h("p", {}, note));
    list.querySelector(".is-current")?.scrollIntoView({ block: "nearest" });
  }

  input.addEventListener("input", search);
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing || !(step || (event.key === "Enter" && shown[current]))) return;
    event.preventDefault();
    if (!step) return choose(shown[current], Boolean(input.value) || !chosen.has(shown[current]));
    current = Math.max(0, Math.min(current + step, shown.length - 1));
    draw();
  });
  search();

  function submit() {
    // A name that was typed and not yet ticked is meant too.
    if (input.value.trim()) choose(shown[current], true);
    const ids = [...chosen].map(({ id }) => id).filter(Boolean);
    return save({
      add: ids.filter((id) => !before.has(id)),
      remove: linked.filter((id) => !ids.includes(id)),
      create: [...chosen].filter(({ id }) => !id).map(({ name }) => name),
    });
  }

  const hint = h("p", { class: "form-hint mt-2" }, gettext("Enter ticks the marked line. With none marked, it saves."));
  return openDialog({
    title: gettext("Link to a function"),
    body: [h("p", { class: "text-secondary text-truncate" }, subject), input, list, hint],
    buttons: [cancelButton(), { label: gettext("Save"), value: true, style: "primary" }],
    submit,
  });
}
