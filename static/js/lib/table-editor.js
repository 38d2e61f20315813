/**
 * A table of records that people edit in place. The page also loads css/table-editor.css.
 *
 *     const live = new Live(project, revision);
 *     const table = new TableEditor(host, {
 *       label: gettext("Requirements"),
 *       columns: [{ key: "text", label: gettext("Requirement") }, { key: "hours", label: "h", kind: "number", width: 90 }],
 *       readOnly: !canEdit,
 *       live,
 *       save: (edits, key) => api("POST", `projects/${project}/requirements/edits/`, { edits }, { key }),
 *       create: (records, key) => api("POST", `projects/${project}/requirements/`, { records }, { key }),
 *     });
 *     table.setRecords(records);
 *     live.on("change", (change) => applyChange(byId, "requirement", change) && table.setRecords([...byId.values()]));
 *
 * - The page owns the records (`{id, [column key]: value}`) and calls `setRecords` whenever they change. That never
 *   disturbs typing. Only the rows in sight are drawn, so `host` needs a bounded height: it fills a `.full` page, and
 *   elsewhere grows to 70% of the window.
 * - `save` gets `[{id, field, value, expected}]`, for apps/projects/edits.py. It resolves, to the server's answer, once
 *   the page's records hold the edit; with `live` and `applyChange` that takes no more code. A 400 or 409 stands at its
 *   cell with what was typed, and the other cells are sent again without it. `key` is an Idempotency-Key.
 * - With `create`, the table ends in an empty line, and typing or pasting there gives it `[{id, [key]: value}]`. Use
 *   those ids. Its errors are `{records: {index: {field: [message]}}}`, or `{field: [message]}`.
 * - A number goes as the text typed, less thousands separators, so that a decimal stays exact; an empty one as null.
 * - Keys: arrows, Home, End, Page Up and Down (Shift selects), Tab, Enter, F2, Esc, Delete, Alt+Enter for a new line,
 *   copy, cut and paste. `keys` adds the page's own, such as `{"Ctrl+Delete": (records) => ...}`.
 * - `table.selected` gives the selected records, `table.active` the cursor's, `table.select(id, key)` moves the cursor,
 *   `table.focus()` gives back the keyboard, and `await table.settled()` waits for what was typed to be saved.
 * - Emits `select`, and with `outline`, `fold` (a record). There, a record's `depth` indents its first column, and its
 *   `folded` (true, false, or absent for a leaf) draws the arrow.
 */
import { formatCells, formatTable, parseCells } from "../worksheet/model/tsv.js";
import { uuid7 } from "./api.js";
import { notify } from "./dialog.js";
import { fill } from "./dom.js";
import { Emitter } from "./events.js";
import { CellInput } from "./table-editor/input.js";
import { Saving } from "./table-editor/saving.js";
import { View } from "./table-editor/view.js";

const MOST_PASTED = 50_000;

/**
 * @typedef {object} Column
 * @property {string} key
 * @property {string} label
 * @property {"text" | "number" | "choice"} [kind]
 * @property {{value: any, label: string}[]} [choices]
 * @property {number} [width] In pixels. Columns without one share what is left.
 * @property {boolean | ((record: any) => boolean)} [readOnly]
 * @property {(record: any) => string} [text] What the cell shows, copies and opens with.
 * @property {(record: any) => any} [render] Elements to show instead, such as a link.
 * @property {(text: string, record: any) => any} [parse] The value to send. It may throw an Error for the cell.
 * @property {(record: any) => void} [open] Runs on F2, Enter or a double click in a read-only cell.
 *
 * @typedef {object} Options
 * @property {string} label
 * @property {Column[]} columns
 * @property {(edits: object[], key: string) => Promise<any>} [save]
 * @property {(records: object[], key: string) => Promise<any>} [create]
 * @property {import("./live.js").Live} [live]
 * @property {boolean} [readOnly]
 * @property {boolean} [outline]
 * @property {(records: any[], target: any, where: "before" | "after" | "parent") => void} [drop] Gives an outline's
 *   rows a grip to drag them by.
 * @property {number} [lines] Of text in each row; 1 unless given.
 * @property {string} [placeholder] For the empty line.
 * @property {Record<string, (records: any[]) => unknown>} [keys] By "Ctrl+Alt+Shift+Key", letters in upper case.
 * @property {Record<string, () => unknown>} [instantKeys] Those that must not wait for saving, as typing follows them.
 */

/**
 * Lays a change's operations on one type of record over `records`.
 * @param {Map<string, any>} records By id.
 * @param {string} type
 * @param {import("./live.js").Change} change
 * @returns {boolean} Whether it had any.
 */
export function applyChange(records, type, change) {
  const operations = change.operations.filter((operation) => operation.type === type);
  for (const { id, old, new: values } of operations) {
    if (!values) records.delete(id);
    else if (!old || records.has(id)) records.set(id, { ...records.get(id), ...values, id });
  }
  return operations.length > 0;
}

export class TableEditor extends Emitter {
  /** @type {any[]} The records, then those not made yet, then the empty line. */
  rows = [];
  cursor = { row: 0, at: 0 };
  anchor = { row: 0, at: 0 };
  /** Counts the calls of `refresh`. */
  version = 0;
  #records = [];
  #blank = { id: uuid7(), unmade: true };

  /**
   * @param {HTMLElement} host
   * @param {Options} options
   */
  constructor(host, options) {
    super();
    this.options = options;
    this.columns = options.columns;
    this.saving = new Saving(this);
    this.view = new View(this, host);
    this.input = new CellInput(this);
    const { element } = this.input;
    element.addEventListener("keydown", (event) => this.#key(event));
    for (const name of ["copy", "cut", "paste"]) element.addEventListener(name, (event) => this.#clipboard(event));
    this.refresh();
  }

  /** @param {any[]} records In order. */
  setRecords(records) {
    this.#records = records;
    this.refresh();
  }

  /** Draws again, with the cursor on the record that it was on. */
  refresh() {
    const [cursor, anchor] = [this.cursor, this.anchor].map(({ row }) => this.rows[row]);
    const known = new Set(this.saving.unmade.size ? this.#records.map((record) => record.id) : []);
    this.version++;
    if (this.saving.unmade.has(this.#blank.id)) this.#blank = { id: uuid7(), unmade: true };
    this.rows = [...this.#records, ...[...this.saving.unmade.values()].filter(({ id }) => !known.has(id))];
    if (this.options.create && !this.options.readOnly) this.rows.push(this.#blank);
    const find = (record) => this.rows.findIndex(({ id }) => id === record?.id);
    const typing = this.input.session?.record;
    // A record that is deleted or filtered out under the typist stays until the edit ends.
    if (typing && find(typing) < 0) this.rows.splice(this.cursor.row, 0, typing);
    const stays = cursor && (typing || cursor !== this.#blank || this.cursor.row > 0) ? find(cursor) : -1;
    this.cursor.row = stays < 0 ? Math.max(0, Math.min(this.cursor.row, this.rows.length - 1)) : stays;
    this.anchor.row = stays < 0 || anchor === cursor || find(anchor) < 0 ? this.cursor.row : find(anchor);
    this.view.draw();
    this.emit("select");
  }

  get range() {
    const { cursor, anchor } = this;
    const [top, bottom] = [cursor.row, anchor.row].sort((a, b) => a - b);
    const [left, right] = [cursor.at, anchor.at].sort((a, b) => a - b);
    return { top, bottom, left, right };
  }

  get selected() {
    return this.rows.slice(this.range.top, this.range.bottom + 1).filter((record) => !record.unmade);
  }

  get active() {
    const record = this.rows[this.cursor.row];
    return record && !record.unmade ? record : null;
  }

  /**
   * @param {string} id
   * @param {string} [key]
   */
  select(id, key) {
    const row = this.rows.findIndex((record) => record.id === id);
    const at = this.columns.findIndex((column) => column.key === key);
    if (row >= 0) this.moveTo(row, at < 0 ? this.cursor.at : at);
  }

  /** Ends any edit, and puts the cursor on a cell. */
  moveTo(row, at, extend = false) {
    this.input.commit();
    const within = (value, count) => Math.max(0, Math.min(value, count - 1));
    this.cursor = { row: within(row, this.rows.length), at: within(at, this.columns.length) };
    if (!extend) this.anchor = { ...this.cursor };
    this.view.reveal();
    this.emit("select");
  }

  focus() {
    this.input.element.focus({ preventScroll: true });
  }

  settled() {
    this.input.commit();
    return this.saving.queue;
  }

  /** What is selected now, as it stands once what was typed is saved, wherever the cursor has gone by then. */
  async selectedOnceSaved() {
    const ids = new Set(this.rows.slice(this.range.top, this.range.bottom + 1).map(({ id }) => id));
    await this.settled();
    return this.rows.filter((record) => ids.has(record.id) && !record.unmade);
  }

  /** @param {Column} column */
  editable(record, column) {
    const { readOnly } = column;
    if (!record || this.options.readOnly) return false;
    return !(typeof readOnly === "function" ? readOnly(record) : readOnly);
  }

  /** @param {Column} column */
  textOf(record, column, value = record[column.key]) {
    if (column.text) return record.unmade ? "" : column.text({ ...record, [column.key]: value });
    return String(column.choices?.find((choice) => choice.value === value)?.label ?? value ?? "");
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    if (event.isComposing || event.keyCode === 229) return;
    // By the key's place, since a Korean layout gives other letters.
    const key = /^Key(.)$/.exec(event.code)?.[1] ?? event.key;
    const ctrl = event.ctrlKey || event.metaKey;
    const name = `${ctrl ? "Ctrl+" : ""}${event.altKey ? "Alt+" : ""}${event.shiftKey ? "Shift+" : ""}${key}`;
    const instant = this.options.instantKeys?.[name];
    const own = instant ?? this.options.keys?.[name];
    if (this.input.key(name)) event.preventDefault();
    else if (own && !(this.input.session && /^Ctrl\+(Shift\+)?(.|Delete)$/.test(name))) {
      event.preventDefault();
      if (instant) instant();
      else this.selectedOnceSaved().then(own);
    } else if (!event.altKey && this.#navigate(key, ctrl, event.shiftKey)) event.preventDefault();
  }

  /** @returns {boolean} Whether the key was used. */
  #navigate(key, ctrl, shift) {
    const { session } = this.input;
    const [last, width] = [this.rows.length - 1, this.columns.length];
    const { row, at } = this.cursor;
    const record = this.rows[row];
    const column = this.columns[at];
    if (!record) return false;
    if (key === "Tab") {
      this.input.commit();
      const next = row * width + at + (shift ? -1 : 1);
      // Past either end, and after Esc, Tab leaves the table.
      if (this.input.released || next < 0 || next >= this.rows.length * width) return false;
      this.moveTo(Math.floor(next / width), next % width);
    } else if (key === "F2" || (key === "Enter" && column.open && !this.editable(record, column))) this.input.open();
    else if (key === "Enter") this.moveTo(row + (shift ? -1 : 1), at);
    else if (session?.caret) return false;
    else if (!session && (key === "Delete" || key === "Backspace")) this.#fill([[""]]);
    else if (!session && ctrl && key === "A") {
      this.anchor = { row: 0, at: 0 };
      this.moveTo(Math.max(0, this.#records.length - 1), width, true);
    } else {
      const page = this.view.pageRows;
      const to = {
        ArrowUp: [ctrl ? 0 : row - 1, at],
        ArrowDown: [ctrl ? last : row + 1, at],
        ArrowLeft: [row, ctrl ? 0 : at - 1],
        ArrowRight: [row, ctrl ? width : at + 1],
        PageUp: [row - page, at],
        PageDown: [row + page, at],
        Home: [ctrl ? 0 : row, 0],
        End: [ctrl ? last : row, width],
      }[key];
      if (!to) return false;
      this.moveTo(...to, shift);
    }
    return true;
  }

  /** @param {ClipboardEvent} event */
  #clipboard(event) {
    if (this.input.session) return;
    event.preventDefault();
    if (event.type === "paste") {
      const text = event.clipboardData.getData("text/plain");
      if (text) this.#fill(parseCells(text));
      return;
    }
    const { top, bottom, left, right } = this.range;
    const columns = this.columns.slice(left, right + 1);
    const shown = (record, column) => this.saving.at(record, column)?.text ?? this.textOf(record, column);
    const lines = this.rows.slice(top, bottom + 1).map((record) => columns.map((column) => shown(record, column)));
    const isText = columns.map((column) => column.kind !== "number");
    event.clipboardData.setData("text/plain", formatCells(lines));
    event.clipboardData.setData("text/html", formatTable(lines, isText));
    if (event.type === "cut") this.#fill([[""]]);
  }

  /** @param {string[][]} lines One value fills the selection; more start at its corner. */
  #fill(lines) {
    if (this.options.readOnly) return;
    const { top, bottom, left, right } = this.range;
    const one = lines.length === 1 && lines[0].length === 1;
    const [height, width] = one ? [bottom - top + 1, right - left + 1] : [lines.length, lines[0].length];
    if (height * width > MOST_PASTED) {
      return notify(fill(gettext("Paste at most %(most)s cells at a time."), { most: MOST_PASTED }), { error: true });
    }
    const cells = [];
    let lost = 0;
    for (let down = 0; down < height; down++) {
      const record = this.rows[top + down] ?? (this.options.create && { id: uuid7(), unmade: true });
      for (let across = 0; across < width; across++) {
        const text = one ? lines[0][0] : lines[down][across];
        const column = this.columns[left + across];
        if (column && this.editable(record, column)) cells.push({ record, column, text });
        else if (text) lost++;
      }
    }
    this.saving.write(cells);
    if (lost) notify(fill(gettext("Cells left out, having no editable place: %(count)s"), { count: lost }));
  }
}
