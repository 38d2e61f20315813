/**
 * Which rows and columns are shown, and in what order. As in a spreadsheet, an edit never makes a row jump or vanish:
 * the view only becomes `stale`, until it is applied again.
 */
import { uuid7 } from "../../lib/api.js";
import { Emitter } from "../../lib/events.js";
import { valueOf } from "./columns.js";
import { emptyRow, isOverdue, lacksAction, lacksCompletion, lacksRerating } from "./derive.js";
import { filterTest, filterValue, formatQuery, parseQuery, valueOrder } from "./query.js";
import { today } from "./values.js";

/**
 * @typedef {import("./store.js").Line} Line
 * @typedef {{label: string, test: (row: import("./derive.js").Row) => boolean}} QuickFilter
 */

/** Emits `lines` (true where the view was applied afresh), `columns`, and `state` when its query string changes. */
export class View extends Emitter {
  /** @type {Line[]} With the blank line last, where there is one. */
  lines = [];
  /** @type {Line | null} The line under the last row, in which typing makes a new row. */
  blank = null;
  /** @type {import("./columns.js").Column[]} */
  columns = [];
  stale = false;
  /** @type {Map<string, QuickFilter>} */
  quickFilters = new Map([
    ["needs-action", { label: gettext("Requires action and has none"), test: lacksAction }],
    ["action-required", { label: gettext("Requires action"), test: (row) => Boolean(row.action_required) }],
    ["not-completed", { label: gettext("Requires action, not yet completed"), test: lacksCompletion }],
    ["not-rerated", { label: gettext("Requires action, not yet rated again"), test: lacksRerating }],
    ["overdue", { label: gettext("Has an overdue action"), test: (row) => row.actions.some(this.#overdue) }],
    ["unrated", { label: gettext("Not fully rated"), test: (row) => !row.rpn }],
  ]);

  #store;
  #editable = false;
  #tests = [];
  #sorts = [];
  #today = today();
  #overdue = (action) => isOverdue(action, this.#today);

  /**
   * @param {import("./store.js").Store} store
   * @param {import("./query.js").ViewState} state
   */
  constructor(store, state) {
    super();
    this.#store = store;
    this.state = state;
    store.on("rows", (event) => this.#follow(event));
    store.on("reset", () => this.apply(false));
    store.on("settings", () => this.#chooseColumns());
    this.#chooseColumns();
    this.apply();
  }

  get query() {
    return formatQuery(this.state);
  }

  set query(query) {
    this.update(parseQuery(query));
  }

  /** The number of rows shown. */
  get count() {
    return this.lines.length - (this.blank ? 1 : 0);
  }

  get filtered() {
    return this.#tests.length > 0;
  }

  get sorted() {
    return this.#sorts.length > 0;
  }

  /** @param {boolean} editable */
  set editable(editable) {
    this.#editable = editable;
    this.#show(this.lines.slice(0, this.count), false);
  }

  /** @returns {Line | undefined} */
  line(id) {
    return id === this.blank?.row.id ? this.blank : this.#store.lines.get(id);
  }

  /** @param {Partial<import("./query.js").ViewState>} changes */
  update(changes) {
    const rowsBy = ({ quick, filters, sort }) => JSON.stringify([quick, filters, sort]);
    const before = rowsBy(this.state);
    this.state = { ...this.state, ...changes };
    this.#chooseColumns();
    if (rowsBy(this.state) !== before) this.apply();
    this.emit("state");
  }

  /**
   * @param {string} key
   * @param {import("./query.js").Filter | null} filter
   */
  setFilter(key, filter) {
    const filters = { ...this.state.filters, [key]: filter };
    if (!filter || !Object.keys(filter).length) delete filters[key];
    this.update({ filters });
  }

  /** Filters and sorts the rows as they are now. */
  apply(afresh = true) {
    const store = this.#store;
    const { quick, filters, sort } = this.state;
    const known = Object.keys(filters).filter((key) => store.column(key));
    this.#today = today();
    this.#tests = [
      ...quick.map((name) => this.quickFilters.get(name)?.test).filter(Boolean),
      ...known.map((key) => filterTest(store.column(key), filters[key])),
    ];
    this.#sorts = sort.map((each) => ({ ...each, column: store.column(each.key) })).filter((each) => each.column);
    // The first rows alone, filtered or sorted, would be a wrong answer.
    const waiting = !store.records.allRows && (this.filtered || this.sorted);
    let lines = waiting ? [] : store.order.filter((line) => this.#passes(line.row));
    for (const each of [...this.#sorts].reverse()) lines = sortedBy(lines, each);
    this.stale = false;
    this.#show(lines, afresh);
  }

  #passes(row) {
    return this.#tests.every((test) => test(row));
  }

  #chooseColumns() {
    const shown = this.#store.columns.filter((column) => !this.state.hidden.includes(column.key));
    this.columns = shown.length ? shown : this.#store.columns;
    this.emit("columns");
  }

  /** @param {import("./store.js").RowsEvent} event */
  #follow({ changed, added, reordered, mine }) {
    if (!this.filtered && !this.sorted) {
      if (reordered) this.#show([...this.#store.order], false);
      return;
    }
    this.stale ||= changed.some(
      ([{ row, index }, old]) =>
        this.#passes(row) !== index >= 0 ||
        this.#sorts.some(({ column }) => valueOf(row, column) !== valueOf(old, column)),
    );
    if (!reordered) return;
    const joining = new Set(added.filter((line) => mine || this.#passes(line.row)));
    const lines = this.#store.order.filter((line) => line.index >= 0 || joining.has(line));
    if (!this.sorted) return this.#show(lines, false);
    // A new row stands under the one that it follows in the worksheet's own order; one typed in the blank line stays.
    let place = -1;
    const placeOf = (line) => (line.row.id === this.blank?.row.id ? this.blank.index : line.index);
    const placed = lines.map((line) => [placeOf(line) < 0 ? place + 0.5 : (place = placeOf(line)), line]);
    const inPlace = placed.sort((a, b) => a[0] - b[0]).map(([, line]) => line);
    this.stale ||= joining.size > 0;
    this.#show(inPlace, false);
  }

  /** @param {Line[]} lines */
  #show(lines, afresh) {
    for (const line of this.lines) line.index = -1;
    if (!this.#editable || !this.#store.records.allRows) this.blank = null;
    else if (!this.blank || this.#store.lines.has(this.blank.row.id)) {
      this.blank = { row: emptyRow(uuid7()), number: 0, index: -1, height: 0 };
    }
    if (this.blank) lines.push(this.blank);
    lines.forEach((line, index) => (line.index = index));
    this.lines = lines;
    this.emit("lines", afresh);
  }
}

/** Each distinct value is compared once. Empty cells come last either way. */
function sortedBy(lines, { column, descending }) {
  const groups = new Map([["", []]]);
  for (const line of lines) {
    const value = filterValue(line.row, column);
    if (!groups.has(value)) groups.set(value, []);
    groups.get(value).push(line);
  }
  const values = [...groups.keys()].slice(1).sort(valueOrder(column));
  return [...(descending ? values.reverse() : values), ""].flatMap((value) => groups.get(value));
}
