/** A view of the worksheet, and its form as a query string. docs/worksheet.md lists the parameters. */
import { valueOf } from "./columns.js";

/**
 * @typedef {object} Filter One column's conditions, all of which a row must meet.
 * @property {string[]} [is] The value is one of these; "" is an empty cell.
 * @property {string[]} [not]
 * @property {string} [has] It contains this, in any case.
 * @property {string} [min]
 * @property {string} [max]
 * @typedef {object} ViewState
 * @property {string[]} quick The names of quick filters.
 * @property {Record<string, Filter>} filters By column key.
 * @property {{key: string, descending: boolean}[]} sort
 * @property {string[]} hidden
 * @property {Record<string, number>} widths
 * @property {boolean} wrap
 */

export const MIN_WIDTH = 28;
export const MAX_WIDTH = 900;
const NUMBERS = ["rating", "number", "decimal"];
const LISTS = ["is", "not"];
const CONDITION = /^(is|not|has|min|max)\.([a-z][\w:-]*)$/;

/**
 * What cannot be read is left out.
 * @param {string} query
 * @returns {ViewState}
 */
export function parseQuery(query) {
  const parameters = new URLSearchParams(query);
  const list = (name) => (parameters.get(name) ?? "").split(",").filter(Boolean);
  const filters = new Map();
  for (const [name, value] of parameters) {
    const [, condition, key] = CONDITION.exec(name) ?? [];
    if (!condition) continue;
    filters.set(key, { ...filters.get(key), [condition]: LISTS.includes(condition) ? parameters.getAll(name) : value });
  }
  const widths = list("width")
    .map((each) => /^(.+)\.(\d+)$/.exec(each))
    .filter(Boolean)
    .map(([, key, width]) => [key, Math.min(Math.max(Number(width), MIN_WIDTH), MAX_WIDTH)]);
  return {
    quick: list("filter"),
    filters: Object.fromEntries(filters),
    sort: list("sort").map((each) => ({ key: each.replace(/^-/, ""), descending: each.startsWith("-") })),
    hidden: list("hide"),
    widths: Object.fromEntries(widths),
    wrap: parameters.get("wrap") !== "0",
  };
}

/** @param {ViewState} state */
export function formatQuery({ quick, filters, sort, hidden, widths, wrap }) {
  const parameters = new URLSearchParams();
  const list = (name, values) => values.length && parameters.set(name, values.join(","));
  list("filter", quick);
  for (const [key, filter] of Object.entries(filters)) {
    for (const [condition, values] of Object.entries(filter)) {
      for (const value of [values].flat()) parameters.append(`${condition}.${key}`, value);
    }
  }
  const sorted = sort.map(({ key, descending }) => (descending ? `-${key}` : key));
  const sized = Object.entries(widths).map((entry) => entry.join("."));
  list("sort", sorted);
  list("hide", hidden);
  list("width", sized);
  if (!wrap) parameters.set("wrap", "0");
  return parameters.toString().replaceAll("%2C", ",");
}

/** A cell's value as filters name it: the same in every language. */
export const filterValue = (row, column) => String(valueOf(row, column) === 0 ? 0 : valueOf(row, column) || "");

/**
 * @param {import("./columns.js").Column} column
 * @param {Filter} filter
 * @returns {(row: import("./derive.js").Row) => boolean}
 */
export function filterTest(column, { is, not, has, min, max }) {
  const [wanted, unwanted, part] = [is && new Set(is), new Set(not), has?.toLowerCase()];
  const measure = NUMBERS.includes(column.kind) ? Number : String;
  return (row) => {
    const value = filterValue(row, column);
    if ((wanted && !wanted.has(value)) || unwanted.has(value)) return false;
    if (part && !value.toLowerCase().includes(part)) return false;
    if (min && !(value && measure(value) >= measure(min))) return false;
    return !max || (Boolean(value) && measure(value) <= measure(max));
  };
}

let collator;

/**
 * The ascending order of a column's filter values, none of them empty.
 * @param {import("./columns.js").Column} column
 * @returns {(a: string, b: string) => number}
 */
export function valueOrder(column) {
  if (NUMBERS.includes(column.kind)) return (a, b) => a - b;
  const listed = column.kind === "priority" ? ["L", "M", "H"] : column.choices?.map((choice) => choice.value);
  if (listed) return (a, b) => listed.indexOf(a) - listed.indexOf(b);
  collator ??= new Intl.Collator(document.documentElement.lang, { numeric: true });
  return collator.compare;
}
