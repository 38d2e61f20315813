/** The questions that moving, merging and deleting lines of a tree ask. */
import { cancelButton, openDialog } from "../lib/dialog.js";
import { fill, h } from "../lib/dom.js";
import { matcher, searchBox } from "./shared.js";

const MOST_LISTED = 200;

/** The ids of these lines' parts, however deep. */
function below(chosen) {
  const found = chosen.flatMap((node) => node.children);
  for (const node of found) found.push(...node.children);
  return new Set(found.map(({ id }) => id));
}

/** A searchable list of `offered`, each with its path. Its first line is chosen. */
function pick({ title, text, label, offered, lines, submit }) {
  const byId = new Map(lines.map((line) => [line.id, line]));
  const path = (node) => (byId.has(node.parent) ? `${path(byId.get(node.parent))} › ${node.name}` : node.name);
  const list = h("select", { class: "form-select mt-2", size: 10, required: true, "aria-label": title });
  const show = () => {
    const found = offered.filter(matcher(search.value)).slice(0, MOST_LISTED);
    const option = (node) => h("option", { value: node.id }, path(node), node.part_number && ` (${node.part_number})`);
    list.replaceChildren(...found.map(option));
    list.selectedIndex = 0;
  };
  const search = searchBox(gettext("Search"), show);
  search.addEventListener("keydown", (event) => event.key === "ArrowDown" && list.focus());
  show();
  const buttons = [cancelButton(), { label, value: true, style: "primary" }];
  return openDialog({
    title,
    body: [h("p", {}, text), search, list],
    buttons,
    wide: true,
    submit: () => submit(list.value),
  });
}

/** @param {(parent: string | null) => Promise<unknown>} move */
export function askParent(chosen, lines, move) {
  const barred = below(chosen);
  for (const { id } of chosen) barred.add(id);
  return pick({
    title: gettext("Move to…"),
    text: gettext("Choose what the selected lines are to stand under. Their parts go with them."),
    label: gettext("Move here"),
    offered: [{ id: "top", name: gettext("(the top level)") }, ...lines.filter(({ id }) => !barred.has(id))],
    lines,
    submit: (id) => move(id === "top" ? null : id),
  });
}

/** @param {(into: string) => Promise<unknown>} merge */
export function askMerge(chosen, lines, merge) {
  const barred = below(chosen);
  const [first] = chosen;
  const same = (key, node) => first[key] && first[key].toLowerCase() === node[key].toLowerCase();
  const likeness = (node) =>
    4 * chosen.some(({ id }) => id === node.id) + 2 * Boolean(same("part_number", node)) + Boolean(same("name", node));
  if (chosen.length === 1) barred.add(first.id);
  return pick({
    title: fill(gettext("Merge “%(name)s” into…"), {
      name: first.name + (chosen.length > 1 ? ` +${chosen.length - 1}` : ""),
    }),
    text: gettext(
      "Choose the one that stays. It keeps its name and values, and takes over the failure modes, marks and parts of what is merged into it.",
    ),
    label: gettext("Merge lines"),
    offered: lines.filter(({ id }) => !barred.has(id)).sort((a, b) => likeness(b) - likeness(a)),
    lines,
    submit: merge,
  });
}

/** @param {{label: string, url: string | null, count: number}[]} uses */
export function showUses(uses) {
  const line = ({ label, url, count }) =>
    h("li", {}, url ? h("a", { href: url }, label) : label, count > 1 && ` × ${count}`);
  return openDialog({
    title: gettext("This is in use, so nothing was deleted"),
    body: [h("ul", {}, uses.map(line)), h("p", {}, gettext("Take it out there first, or merge it into another line."))],
    buttons: [{ label: gettext("Close"), value: null }],
  });
}
