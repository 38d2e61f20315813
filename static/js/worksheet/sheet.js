/**
 * Starts the worksheet, and exports what other scripts of the page may use. An app adds its script through the slot
 * `grid_panels` of apps/failures/grid.py, and that script imports `sheet` from here.
 */
import { pageData } from "../lib/dom.js";
import { Emitter } from "../lib/events.js";
import { App } from "./app.js";
import { textOf } from "./model/columns.js";

/**
 * @typedef {import("./model/derive.js").Row} Row As `GET worksheets/{id}/rows/` gives it. Never change one.
 * @typedef {import("./model/columns.js").Column} Column
 * @typedef {{row: string, field: string}} Cell
 */

/**
 * Its events, heard with `on(name, listener)`:
 * - `cursor` (Cell | null): another cell is active.
 * - `selection`: the selected range has changed.
 * - `rows` (string[] | null): these rows read differently or are new; null where any row may have come, gone or moved.
 * - `change` (Change of lib/live.js): each change to the project, of any kind, once and in order, after it is applied.
 * - `settings`: the columns, the scale, the AP table or what the user may do has changed.
 * - `panel` (string | null): the side panel shows this tab now, or is closed.
 */
class Sheet extends Emitter {
  #app;

  /** @param {App} app */
  constructor(app) {
    super();
    this.#app = app;
    const { config, store, live, selection, access, panel } = app;
    this.id = store.worksheet.id;
    this.projectId = store.records.project.id;
    /** @type {{id: string, name: string}} */
    this.user = config.user;
    /** @type {{id: string, name: string, username: string, role: string}[]} As when the page was opened. */
    this.members = config.members;
    /** @type {Record<string, {rank: number, name: string, text: string}[]>} For severity, occurrence and detection. */
    this.criteria = config.criteria;
    /** The project's connection: its `status`, `revision` and `people`. */
    this.live = live;
    /** @type {Promise<void>} Until it settles, a long worksheet has its first rows only. */
    this.loaded = app.sync.loaded;

    let cursor = JSON.stringify(this.cursor);
    selection.on("change", () => {
      if (cursor !== (cursor = JSON.stringify(this.cursor))) this.emit("cursor", this.cursor);
      this.emit("selection");
    });
    store.on("rows", ({ changed, reordered }) => {
      if (reordered || changed.length) this.emit("rows", reordered ? null : changed.map(([line]) => line.row.id));
    });
    store.on("reset", () => this.emit("rows", null));
    store.on("settings", () => this.emit("settings"));
    access.on("change", () => this.emit("settings"));
    live.on("change", (change) => this.emit("change", change));
    panel.on("change", () => this.emit("panel", panel.current));
  }

  /** @returns {{id: string, name: string, scale: number, archived: boolean}} */
  get worksheet() {
    return this.#app.store.worksheet;
  }

  /** The AP table, or null where AP is withheld. */
  get table() {
    return this.#app.store.table;
  }

  /** @returns {"viewer" | "reviewer" | "editor" | "owner" | null} */
  get role() {
    return this.#app.access.role;
  }

  get canEdit() {
    return this.#app.access.canEdit;
  }

  /** @returns {Column[]} Hidden ones too. */
  get columns() {
    return this.#app.store.columns;
  }

  /** @returns {Row[]} All of them, in the worksheet's own order. */
  get rows() {
    return this.#app.store.order.map((line) => line.row);
  }

  /** @returns {Row[]} Those that the view shows, in its order. */
  get shownRows() {
    const { lines, count } = this.#app.view;
    return lines.slice(0, count).map((line) => line.row);
  }

  get totals() {
    return this.#app.store.totals;
  }

  /** @returns {Cell | null} Null in the blank line under the last row. */
  get cursor() {
    const { line, column } = this.#app.selection;
    return line?.number ? { row: line.row.id, field: column.key } : null;
  }

  /** @returns {Row[]} */
  get selectedRows() {
    return this.#app.selection.lines.map((line) => line.row);
  }

  /** Whether a cell is being typed into. */
  get editing() {
    return Boolean(this.#app.editor.session);
  }

  /** How many writes the server has not answered yet. */
  get unsent() {
    return this.#app.outbox.queue.length;
  }

  /** @returns {Row | undefined} With this user's edits that are still on their way. */
  row(id) {
    return this.#app.store.row(id);
  }

  /** @returns {number | undefined} The number beside the row, from 1, whatever the view. */
  number(id) {
    return this.#app.store.lines.get(id)?.number;
  }

  /** @returns {Column | undefined} */
  column(key) {
    return this.#app.store.column(key);
  }

  /** @returns {string} What the cell shows. */
  text(id, field) {
    return this.row(id) && this.column(field) ? textOf(this.row(id), this.column(field)) : "";
  }

  /**
   * Puts the cursor in a cell, showing it if the view hides it. The focus stays where it is.
   * @param {string} id
   * @param {string} [field]
   * @returns {boolean} False where there is no such row.
   */
  goTo(id, field) {
    return this.#app.goTo(id, field);
  }

  /** Gives the keyboard back to the grid. */
  focus() {
    this.#app.editor.focus();
  }

  /**
   * Edits cells as typing does: checked, shown at once, and with a conflict put to the user.
   * @param {(Cell & {value: any, expected?: any})[]} cells
   * @param {{shared?: boolean}} [options] Whether other rows that show the same record change too. For one cell, they do.
   * @returns {Promise<number | null>} How many cells were sent; null where the user thought better of it.
   */
  edit(cells, options) {
    const typed = ({ field, value, ...cell }) => ({ ...cell, column: this.column(field), text: String(value ?? "") });
    return this.#app.edits.write(cells.map(typed), options);
  }

  /**
   * Sends any other write through the outbox: in order, with an Idempotency-Key, and kept while offline. To be undone,
   * its route must answer `{revision, change}`, and its action be in `undoable` of apps/failures/services/undoing.py.
   * @param {string} method
   * @param {string} path Under /api/v1/.
   * @param {object} [body] JSON.
   * @param {{undoable?: boolean}} [options]
   * @returns {Promise<any>} The answer, or null if it was undone unsent. Rejects with an ApiError, for you to show.
   */
  write(method, path, body, { undoable = true } = {}) {
    const { history, outbox, awaited } = this.#app;
    const write = { method, path, body };
    awaited.add(write);
    return new Promise((resolve, reject) => {
      const settling = (settle) => (settled, outcome) => {
        if (settled !== write) return;
        for (const stop of stops) stop();
        awaited.delete(write);
        settle(outcome ?? null);
      };
      const outcomes = { answered: resolve, withdrawn: resolve, refused: reject };
      const stops = Object.entries(outcomes).map(([name, settle]) => outbox.on(name, settling(settle)));
      if (undoable) history.send(write, this.cursor);
      else outbox.add(write);
    });
  }

  /**
   * Adds a toolbar button (`toolbar: true`), an entry in the cells' menu (`menu: true`), a shortcut (`keys`), or all three.
   * @param {import("./actions/commands.js").Command} command
   */
  addCommand(command) {
    this.#app.commands.add(command);
  }

  /**
   * Adds a choice to the Filter menu, which a link names as `?filter=name`.
   * @param {string} name
   * @param {import("./model/view.js").QuickFilter} filter
   */
  addQuickFilter(name, filter) {
    this.#app.view.quickFilters.set(name, filter);
    this.refilter(name);
  }

  /** @returns {boolean} Whether this quick filter is on. */
  filtersBy(name) {
    return this.#app.view.state.quick.includes(name);
  }

  toggleQuickFilter(name) {
    const others = this.#app.view.state.quick.filter((each) => each !== name);
    this.#app.view.update({ quick: this.filtersBy(name) ? others : [...others, name] });
  }

  /** Applies the view again if this quick filter is on. Call it once the data that the filter tests has arrived. */
  refilter(name) {
    if (this.#app.view.state.quick.includes(name)) this.#app.view.apply(false);
  }

  /**
   * Marks the corner of cells. `markOf` runs for each cell in sight at each frame, so it must be a mere look-up.
   * @param {(row: Row, column: Column) => {title: string, colour?: string} | null | undefined | false} markOf
   */
  addCellMark(markOf) {
    this.#app.grid.decorators.push((look, row, column) => {
      const mark = markOf(row, column);
      if (mark) Object.assign(look, { mark: mark.colour ?? "#e59400", title: mark.title });
    });
    this.redraw();
  }

  /**
   * Shows read-only numbers after the risk columns, in place of those that `owner` set before. They sort, filter and copy.
   * @param {string} owner
   * @param {Pick<Column, "key" | "label" | "group" | "width" | "value" | "explain">[]} columns
   */
  setCalculatedColumns(owner, columns) {
    const { store, view } = this.#app;
    const common = { kind: "number", holder: "derived", choices: null, merges: false };
    store.setCalculated(
      owner,
      columns.map((column) => ({ ...common, attribute: column.key, heading: column.label, ...column })),
    );
    const used = [...Object.keys(view.state.filters), ...view.state.sort.map(({ key }) => key)];
    if (columns.some(({ key }) => used.includes(key)) || !columns.length) view.apply(false);
  }

  /** @param {import("./ui/assist.js").Hint} hint Shown beside a cell while it is edited. */
  addHint(hint) {
    this.#app.assist.hints.push(hint);
  }

  /**
   * Lists texts under a text cell while it is typed into.
   * @param {import("./ui/suggestions.js").Source} source
   */
  suggestFrom(source) {
    this.#app.assist.suggestions.source = source;
  }

  /** Call it when what your hint shows, or the criteria, have changed. */
  redrawHints() {
    this.#app.assist.refresh();
  }

  /** Draws the marks and the toolbar's buttons again. */
  redraw() {
    this.#app.grid.refresh();
  }

  /**
   * Adds a tab to the side panel. Keys pressed in the panel are left alone; Esc goes back to the grid.
   * @param {import("./ui/panel.js").Tab} tab
   */
  addPanelTab(tab) {
    this.#app.panel.add(tab);
  }

  /** @returns {string | null} The id of the tab that the side panel shows; null while it is closed. */
  get panelTab() {
    return this.#app.panel.current;
  }

  /** @param {string | null} id A tab to show, or null to close the side panel. */
  showPanel(id) {
    this.#app.panel.show(id);
  }
}

export const sheet = new Sheet(new App(document.getElementById("sheet"), pageData("sheet-data")));
