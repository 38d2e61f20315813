/** Picks the matrix's functions and subsystems from the project's two trees. */
import { cancelButton, openDialog } from "../../lib/dialog.js";
import { h } from "../../lib/dom.js";
import { quiet, read, write } from "./page.js";

const MOST_SHOWN = 300;

/**
 * @param {string} label
 * @param {{id: string, name: string, depth?: number}[]} tree
 * @param {{id: string, name: string, deleted: boolean}[]} current
 */
function picker(label, tree, current) {
  const nodes = [...tree, ...current.filter(({ deleted }) => deleted)];
  const chosen = new Set(current.map(({ id }) => id));
  const list = h("div", { class: "he-tree" });
  const search = h("input", { type: "search", class: "form-control form-control-sm", "aria-label": label });
  search.placeholder = gettext("Search");

  function line({ id, name, depth = 0 }) {
    const onchange = () => chosen.delete(id) || chosen.add(id);
    const element = h("label", {}, h("input", { type: "checkbox", checked: chosen.has(id), onchange }), name);
    element.style.setProperty("--depth", String(depth));
    return element;
  }

  function draw() {
    const words = search.value.trim().toLowerCase();
    const found = nodes.filter(({ name }) => name.toLowerCase().includes(words));
    // Of a large tree, the upper levels, which are what a matrix is made of.
    const upper = new Set(found.toSorted((a, b) => (a.depth ?? 0) - (b.depth ?? 0)).slice(0, MOST_SHOWN));
    list.replaceChildren(...found.filter((node) => upper.has(node) || chosen.has(node.id)).map(line));
    if (found.length > MOST_SHOWN) list.append(quiet(gettext("Search to find the rest.")));
    if (!nodes.length) list.append(quiet(gettext("The project has none yet. Add them under Functions.")));
  }

  search.addEventListener("input", draw);
  draw();
  return {
    element: h("fieldset", {}, h("legend", { class: "form-label" }, label), search, list),
    ids: () => [...new Set([...current, ...nodes].map(({ id }) => id))].filter((id) => chosen.has(id)),
  };
}

/** @param {{functions: any[], subsystems: any[]}} matrix */
export async function chooseAxes(matrix) {
  const trees = await read("trees/");
  const functions = picker(gettext("Functions"), trees.functions, matrix.functions);
  const subsystems = picker(gettext("Subsystems"), trees.subsystems, matrix.subsystems);
  const idsOf = (axis) => matrix[axis].map(({ id }) => id);
  const expected = { functions: idsOf("functions"), subsystems: idsOf("subsystems") };
  const body = () => ({ functions: functions.ids(), subsystems: subsystems.ids(), expected });
  return openDialog({
    title: gettext("Choose functions and subsystems"),
    body: h("div", { class: "he-trees" }, functions.element, subsystems.element),
    buttons: [cancelButton(), { label: gettext("Save"), value: true, style: "primary" }],
    submit: () => write("mission-effect/", body(), { method: "PATCH" }),
    wide: true,
  });
}
