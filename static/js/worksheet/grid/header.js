/** The grid's two header rows: groups, and columns. */
import { h, icon } from "../../lib/dom.js";

/**
 * The attributes that size a cell, and keep it in place if its column is frozen.
 * @param {import("./layout.js").Layout} layout
 * @param {number} first The first column that it covers.
 * @param {number} [last]
 */
export function placing(layout, first, last = first) {
  const frozen = last < layout.frozen;
  const width = `width:${layout.lefts[last + 1] - layout.lefts[first]}px`;
  return {
    classes: `${frozen ? " is-frozen" : ""}${last === layout.frozen - 1 ? " is-edge" : ""}`,
    style: frozen ? `${width};left:${layout.lefts[first]}px` : width,
  };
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
    h("div", { class: "grid-groups", "aria-hidden": "true" }, corner(), groups(view.columns, layout)),
    h("div", { class: "grid-headings", role: "row", "aria-rowindex": 1 }, first, headings),
  ];
}

function groups(columns, layout) {
  const starts = [...columns.keys()].filter(
    (at) => at === layout.frozen || columns[at].group !== columns[at - 1]?.group,
  );
  return starts.map((first, number) => {
    const { classes, style } = placing(layout, first, (starts[number + 1] ?? columns.length) - 1);
    return h("div", { class: `grid-group${classes}`, style }, h("span", {}, columns[first].group));
  });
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
