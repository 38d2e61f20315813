/** Turns typed, pasted and filled text into one request to `edits/`. */
import { notify } from "../../lib/dialog.js";
import { fill } from "../../lib/dom.js";
import { LEVEL_KEYS, expectedOf, textOf, valueOf } from "../model/columns.js";
import { clean, figure, sameValue } from "../model/values.js";
import { askForEvidence, confirmTheRest, showStaleUndo } from "../ui/questions.js";
import { explainOnce } from "./access.js";

const MAX_EDITS = 100_000;
export const MAX_ROWS = 10_000;

/**
 * @typedef {object} Cell
 * @property {string} row
 * @property {import("../model/columns.js").Column} column
 * @property {string} text
 * @property {any} [expected] What the cell holds now, unless given.
 * @property {boolean} [fresh] Whether its row is to be added at the end.
 * @property {boolean} [continues] Whether such a row takes the parents of the last one, where it starts below them.
 */

export class Edits {
  #app;
  #toldOfContinuing = false;

  /** @param {import("../app.js").App} app */
  constructor(app) {
    this.#app = app;
    const { outbox, refusals } = app;
    outbox.amend = (write, error) => (write.kind === "edits" ? refusals.sortOut(write.body, error) : null);
    outbox.on("refused", (write, error) => {
      if (write.kind === "undo" && error.body?.conflicts?.length) showStaleUndo(error);
      else if (write.kind !== "edits" && !app.awaited.has(write)) notify(error.message, { error: true });
      else if (write.kind === "edits" && write.body.add) notify(error.message, { error: true });
    });
  }

  /** @returns {string} Why the active cell cannot be typed into; empty where it can. */
  obstacle() {
    const { access, selection } = this.#app;
    const { line, column } = selection;
    if (access.reason) return access.reason;
    if (!line) return gettext("Loading the rows…");
    return column.holder === "derived" ? fill(gettext("%(label)s is calculated, and cannot be typed."), column) : "";
  }

  /** @returns {boolean} Whether there is an obstacle. */
  explainObstacle() {
    const obstacle = this.obstacle();
    if (obstacle) explainOnce(obstacle);
    return Boolean(obstacle);
  }

  /**
   * Sends the cells that change, as one step to undo. It waits only where it has a question to ask.
   * @param {Cell[]} cells Those of calculated columns are passed over.
   * @param {{shared?: boolean}} [options] `shared`: other rows that show the same record change too.
   * @returns {Promise<number | null>} How many cells were sent; null where the user or a limit stopped it.
   */
  async write(cells, { shared = cells.length === 1 } = {}) {
    const { store, refusals } = this.#app;
    const typed = cells.filter(({ column }) => column.holder !== "derived");
    const read = typed.map((cell) => this.#read(cell));
    const invalid = read.filter((cell) => cell.error);
    let changes = read.filter((cell) => !cell.error && !cell.unchanged);
    if (!fits(changes)) return null;
    if (invalid.length && !(await confirmTheRest(invalid, changes.length, store))) return null;
    const unproven = this.#unproven(changes);
    if (unproven.length) {
      const text = await askForEvidence(unproven.length);
      if (!text) return null;
      const column = store.column("evidence");
      changes = [...changes, ...unproven.map(({ row, fresh }) => this.#read({ row, fresh, column, text }))];
    }
    refusals.settle(read.map(({ row, column }) => ({ row, field: column.key })));
    if (changes.length) this.#send(changes, shared);
    refusals.keep(
      invalid.map(({ row, column, text, error }) => {
        return { row, field: column.key, value: text, reason: "invalid", message: error, shared };
      }),
    );
    return changes.length;
  }

  clear() {
    const { lines, columns } = this.#app.selection;
    return this.write(this.#cells(lines, columns, () => ""));
  }

  /** Copies the range's first row into its others, or into a single row the one above. */
  fillDown() {
    const { range } = this.#app.selection;
    const top = range.top === range.bottom ? range.top - 1 : range.top;
    if (top >= 0) this.fillFrom({ top, bottom: top });
  }

  /** Repeats the rows from `top` to `bottom` through the rest of the selection. */
  fillFrom({ top, bottom }) {
    const { view, selection } = this.#app;
    const height = bottom - top + 1;
    const source = ({ index }) => view.lines[top + ((((index - top) % height) + height) % height)].row;
    const selected = selection.lines.length ? selection.lines : [view.blank];
    const lines = selected.filter((line) => line && (line.index < top || line.index > bottom));
    const cells = this.#cells(lines, selection.columns, (line, column) => textOf(source(line), column));
    this.write(cells, { shared: false });
  }

  /** @param {Cell} typed Its text goes into every selected cell. */
  fillSelection(typed) {
    const { lines, columns } = this.#app.selection;
    const others = this.#cells(lines, columns, () => typed.text);
    const isTyped = ({ row, column }) => row === typed.row && column.key === typed.column.key;
    this.write([typed, ...others.filter((cell) => !isTyped(cell))], { shared: false });
  }

  #cells(lines, columns, textFor) {
    const cell = (line, column) => ({ row: line.row.id, column, text: textFor(line, column), fresh: !line.number });
    return lines.flatMap((line) => columns.map((column) => cell(line, column)));
  }

  /** @param {Cell} cell */
  #read(cell) {
    const { store } = this.#app;
    const row = store.row(cell.row);
    const { value, error } = clean(cell.column, cell.text, store.worksheet.scale);
    if ("expected" in cell) return { ...cell, value, error, unchanged: sameValue(value, cell.expected) };
    const [expected, shown] = row ? [expectedOf(row, cell.column), valueOf(row, cell.column)] : [null, null];
    return { ...cell, value, error, expected, unchanged: sameValue(value, expected) || sameValue(value, shown) };
  }

  /** The cells that would complete an action that has no evidence. */
  #unproven(changes) {
    const withEvidence = new Set(changes.filter(({ column }) => column.key === "evidence").map(({ row }) => row));
    return changes.filter(({ row, column, value }) => {
      if (column.key !== "status" || value !== "completed" || withEvidence.has(row)) return false;
      const action = this.#app.store.row(row)?.actions.at(-1);
      return !action?.evidence && !action?.attachments.length;
    });
  }

  #send(changes, shared) {
    const edits = [];
    const added = new Map();
    for (const { row, column, value, expected, fresh } of changes) {
      if (!fresh) edits.push({ row, field: column.key, value, expected });
      else added.set(row, { ...added.get(row), [column.key]: value });
    }
    const body = { edits, shared };
    if (added.size) body.add = { rows: [...added].map(([id, values]) => ({ id, values })) };
    const [{ row, column, continues }] = changes;
    if (added.size && continues) Object.assign(body.add, this.#continuation(column));
    this.#app.send({ kind: "edits", path: "edits/", body }, { row, field: column.key });
  }

  /** In a spreadsheet, the parents that a line leaves blank are those of the line above. */
  #continuation({ key, holder }) {
    const { store, view } = this.#app;
    const above = view.lines[view.count - 1];
    if (key === "item" || key !== LEVEL_KEYS[holder] || !above || above !== store.order.at(-1)) return {};
    if (!this.#toldOfContinuing) {
      notify(gettext("The new row continues the one above. For a new item, start in the Item column."));
    }
    this.#toldOfContinuing = true;
    return { level: holder, after: above.row.id };
  }
}

function fits(changes) {
  const rows = new Set(changes.filter((cell) => cell.fresh).map((cell) => cell.row));
  if (rows.size <= MAX_ROWS && changes.filter((cell) => !cell.fresh).length <= MAX_EDITS) return true;
  const message = gettext("One step can change %(cells)s cells and add %(rows)s rows. For more, import a file.");
  notify(fill(message, { cells: figure(MAX_EDITS), rows: figure(MAX_ROWS) }), { error: true });
  return false;
}
