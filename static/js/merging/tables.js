/** The tables of a merge's preview. */
import { fill, h } from "../lib/dom.js";

/** @typedef {(id: string, choice: "ours" | "theirs") => void} Choose */

/** @param {any} proposal */
function title({ kind, on_action: action, group }) {
  if (kind === "order") return gettext("Rows in the file's order");
  if (kind === "changed") return "";
  if (group === "conflicts") {
    return kind === "added" ? gettext("Edited in the file, deleted here") : gettext("Deleted in the file, edited here");
  }
  if (kind === "added") return action ? gettext("Action added") : gettext("Row added");
  return action ? gettext("Action deleted") : gettext("Row deleted");
}

/** @param {any} proposal */
function place(proposal) {
  const tone = proposal.group === "conflicts" ? "warning" : { added: "success", deleted: "danger" }[proposal.kind];
  const where = proposal.cell || proposal.line;
  return [
    proposal.number && h("b", {}, fill(gettext("Row %(number)s"), proposal), " "),
    title(proposal) && h("span", { class: `tag-label tag-${tone ?? "accent"}` }, title(proposal)),
    where && h("span", { class: "text-secondary" }, " ", fill(gettext("(%(place)s in the file)"), { place: where })),
    h("small", {}, proposal.subject),
    proposal.earlier && h("small", {}, gettext("An earlier merge has already dealt with this.")),
  ].filter(Boolean);
}

/**
 * A tick where the file's side is the natural one, and two options where the user must say.
 * @param {any} proposal
 * @param {{twoWay: boolean, locked: boolean, choose: Choose}} options
 */
function control({ id, choice, group, kind }, { twoWay, locked, choose }) {
  const input = (attributes) => h("input", { name: id, disabled: locked, ...attributes });
  if (group !== "conflicts" && (!twoWay || kind === "order")) {
    const onchange = (event) => choose(id, event.target.checked ? "theirs" : "ours");
    return h("label", {}, input({ type: "checkbox", checked: choice === "theirs", onchange }), gettext("Take it"));
  }
  return Object.entries({ ours: gettext("Keep ours"), theirs: gettext("Take the file's") }).map(([side, label]) =>
    h("label", {}, input({ type: "radio", checked: choice === side, onchange: () => choose(id, side) }), label),
  );
}

/**
 * @param {any[]} proposals
 * @param {{twoWay: boolean, locked: boolean, choose: Choose}} options
 */
export function proposalTable(proposals, options) {
  const sides = {
    base: gettext("As exported"),
    ours: gettext("In the worksheet"),
    theirs: gettext("In the returned file"),
  };
  if (options.twoWay) delete sides.base;
  const head = h(
    "tr",
    {},
    h("th", { class: "merge-choice" }, pgettext("merge", "Choice")),
    h("th", { class: "merge-row" }, pgettext("merge", "Row")),
    h("th", { class: "merge-field" }, pgettext("merge", "Column")),
    Object.values(sides).map((label) => h("th", {}, label)),
  );
  const bodies = proposals.map((proposal) => {
    const cells = proposal.cells.length ? proposal.cells : [{}];
    const empty = () => proposal.kind === "changed" && h("i", {}, pgettext("merge", "(empty)"));
    const lines = cells.map((cell) =>
      h(
        "tr",
        {},
        h("td", { class: "merge-field" }, cell.label, cell.new_column && h("small", {}, gettext("A new column"))),
        Object.keys(sides).map((side) =>
          h("td", { class: `merge-${side}` }, cell[side] ? h("span", {}, cell[side]) : empty()),
        ),
      ),
    );
    lines[0].prepend(
      h("td", { rowspan: lines.length }, control(proposal, options)),
      h("th", { rowspan: lines.length, scope: "rowgroup" }, place(proposal)),
    );
    return h("tbody", { "data-id": proposal.id, "data-choice": proposal.choice ?? "" }, lines);
  });
  return h("table", { class: "merge-table" }, h("thead", {}, head), bodies);
}

/** @param {{cell: string, message: string}[]} problems */
export function problemTable(problems) {
  const labels = [h("th", { class: "merge-choice" }, pgettext("merge", "Cell")), h("th", {}, pgettext("merge", "Why"))];
  return h(
    "table",
    { class: "merge-table" },
    h("thead", {}, h("tr", {}, labels)),
    problems.map(({ cell, message }) => h("tbody", {}, h("tr", {}, h("td", {}, cell), h("td", {}, message)))),
  );
}
