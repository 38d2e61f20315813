/** The grid's two header rows: groups, and columns. */
import { h, icon } from "../../lib/dom.js";

/**
 * The attributes that size a cell.
 * @param {import("./layout.js").Layout} layout
 * @param {number} first The first column that it covers.
 * @param {number} [last]
 */
export function placing(layout, first, last = first) {
  const style = `width:${layout.lefts[last + 1] - layout.lefts[first]}px`;
  return { classes: last === layout.frozen - 1 ? " is-edge" : "", style };
}

/**
 * A row's children: its number and its first cells in a box that stays in place, then the other cells.
 * @param {HTMLElement} number
 * @param {HTMLElement[]} cells
 * @param {number} frozen How many stay in place.
 */
export function freezing(number, cells, frozen) {
  return [h("div", { class: "grid-frozen", role: "none" }, number, cells.slice(0, frozen)), ...cells.slice(frozen)];
}

/**
 * @param {import("../model/view.js").View} view
 * @param {import("./layout.js").Layout} layout
 * @returns {HTMLElement[]}
 */
export function headerRows(view, layout) {
  const corner = (attributes) => h("div", { class: "grid-number", style: `width:${layout.gutter}px`, ...attributes });
  const headings = view.columns.map((column, at) => heading(view, layout, column, at));
  const first = corner({ role: "columnheader", "aria-label": gettext("Row"), "data-corner": true });
  return [
    h(
      "div",
      { class: "grid-groups", "aria-hidden": "true", style: `--frozen:${layout.frozenWidth}px` },
      groups(corner(), view.columns, layout),
    ),
    h("div", { class: "grid-headings", role: "row", "aria-rowindex": 1 }, freezing(first, headings, layout.frozen)),
  ];
}

function groups(corner, columns, layout) {
  const starts = [...columns.keys()].filter(
    (at) => at === layout.frozen || columns[at].group !== columns[at - 1]?.group,
  );
  const cells = starts.map((first, number) => {
    const { classes, style } = placing(layout, first, (starts[number + 1] ?? columns.length) - 1);
    return h("div", { class: `grid-group${classes}`, style }, h("span", {}, columns[first].group));
  });
  return freezing(corner, cells, starts.filter((at) => at < layout.frozen).length);
}

function heading(view, layout, column, at) {
  const { classes, style } = placing(layout, at);
  const sort = view.state.sort.find(({ key }) => key === column.key);
  const filtered = column.key in view.state.filters;
  const attributes = {
    class: `grid-heading kind-${column.kind}${classes}${sort || filtered ? " is-set" : ""}`,
    style,
    role: "columnheader",
    title: column.label,
    "aria-label": column.label,
    "aria-haspopup": "menu",
    "aria-sort": sort && (sort.descending ? "descending" : "ascending"),
    "data-field": column.key,
  };
  return h(
    "div",
    attributes,
    h("span", {}, column.heading),
    sort && icon(sort.descending ? "arrow-down" : "arrow-up"),
    filtered && icon("filter"),
    h("i", { class: "grid-resizer" }),
  );
}
