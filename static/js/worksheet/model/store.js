/** The rows as this page shows them: the server's records, with the writes on their way laid over them. */
import { Emitter } from "../../lib/events.js";
import { makeColumns } from "./columns.js";
import { Totals } from "./derive.js";
import { draftRows } from "./drafts.js";
import { fieldsFor } from "./kinds.js";
import { byPosition } from "./records.js";
import { followTables } from "./tables.js";

/**
 * @typedef {import("./derive.js").Row} Row
 * @typedef {object} Line A row's place. It lasts as long as the row does.
 * @property {Row} row
 * @property {number} number From 1, in the worksheet's own order; 0 once the row is gone.
 * @property {number} index In the view; -1 where that leaves it out.
 * @property {number} height As last drawn; 0 before that.
 * @typedef {{changed: [Line, Row][], added: Line[], reordered: boolean, mine: boolean}} RowsEvent `changed` pairs a
 *   line with the row that it had.
 */

const RISK = ["rpn", "ap", "action_required", "special_characteristic"];

/** Emits `rows` (a RowsEvent), `reset` when every row is new, and `settings` (columns, scale, AP table, archiving). */
export class Store extends Emitter {
  /** @type {Map<string, Line>} */
  lines = new Map();
  /** @type {Line[]} */
  order = [];
  totals = new Totals();
  /** @type {import("./columns.js").Column[]} */
  columns = [];
  /** @type {import("./derive.js").Table | null} Null where the chosen table does not fit the scale. */
  table = null;
  /** @type {import("./derive.js").Table | null} Whether or not it fits. */
  chosenTable = null;

  #config;
  #columns = new Map();
  /** @type {Map<string, import("./columns.js").Column[]>} By the script that calculates them. */
  #calculated = new Map();
  /** @type {import("./outbox.js").Write[]} */
  #writes = [];
  /** @type {Map<string, Row | null>} */
  #drafts = new Map();

  /**
   * @param {{fields: object[], tables: Record<string, import("./derive.js").Table>, user: {id: string}}} config
   * @param {import("./records.js").Records} records
   */
  constructor(config, records) {
    super();
    this.#config = config;
    this.replace(records);
  }

  get worksheet() {
    return this.records.worksheet;
  }

  /** @param {string} key */
  column(key) {
    return this.#columns.get(key);
  }

  /** @returns {Row | undefined} */
  row(id) {
    return this.lines.get(id)?.row;
  }

  /** @param {import("./records.js").Records} records */
  replace(records) {
    this.records = records;
    this.#readSettings();
    this.#refresh([...records.tables.row.keys(), ...this.order.map(({ row }) => row.id).filter(missingFrom(records))]);
    this.emit("settings");
    this.emit("reset");
  }

  /** @param {import("../../lib/live.js").Change} change */
  apply(change) {
    // The records can be ahead of the log, but they hold no AP tables.
    const [known, retabled] = [change.number <= this.records.revision, followTables(this.#config.tables, change)];
    if (known && !retabled) return;
    const { table } = this;
    const { kind, mission_time: time } = this.worksheet;
    let dirty = known ? new Set() : this.records.apply(change);
    const settings = retabled || change.operations.some(({ type }) => ["project", "worksheet", "column"].includes(type));
    if (settings) this.#readSettings();
    const recast = kind !== this.worksheet.kind || time !== this.worksheet.mission_time;
    if (table !== this.table || recast) dirty = new Set([...dirty, ...this.lines.keys()]);
    const event = this.#refresh(dirty);
    if (settings) this.emit("settings");
    this.emit("rows", { ...event, mine: change.author.id === this.#config.user.id });
  }

  /** @param {import("./outbox.js").Write[]} writes Those that the records may not hold yet. */
  preview(writes) {
    this.#writes = writes;
    this.emit("rows", { ...this.#refresh([]), mine: true });
  }

  /**
   * @param {string} owner
   * @param {import("./columns.js").Column[]} columns
   */
  setCalculated(owner, columns) {
    this.#calculated.set(owner, columns);
    this.#readSettings();
    this.emit("settings");
  }

  #readSettings() {
    const { worksheet, project, tables } = this.records;
    this.chosenTable = this.#config.tables[worksheet.ap_table || project.ap_table] ?? null;
    this.table = this.chosenTable?.scale === worksheet.scale ? this.chosenTable : null;
    const fields = fieldsFor(this.#config.fields, worksheet.kind);
    this.columns = makeColumns(fields, [...tables.column.values()].sort(byPosition));
    const afterRisk = this.columns.findLastIndex(({ key }) => RISK.includes(key)) + 1;
    this.columns.splice(afterRisk, 0, ...[...this.#calculated.values()].flat());
    this.records.extras = this.columns.filter(({ kinds, holder }) => kinds?.length && holder !== "derived");
    this.#columns = new Map(this.columns.map((column) => [column.key, column]));
  }

  /** @param {Iterable<string>} dirty */
  #refresh(dirty) {
    const unlanded = this.#writes.filter((write) => !(write.revision <= this.records.revision));
    const drafts = draftRows(this, unlanded);
    const ids =
      drafts.size || this.#drafts.size ? new Set([...dirty, ...this.#drafts.keys(), ...drafts.keys()]) : dirty;
    const event = { changed: [], added: [], reordered: false };
    this.#drafts = drafts;
    for (const id of ids) this.#put(id, drafts.has(id) ? drafts.get(id) : this.records.flatRow(id, this.table), event);
    const moved = event.changed.filter(([line, old]) => line.row.position !== old.position).map(([line]) => line);
    if (event.reordered) this.#reorder([...event.added, ...moved]);
    return event;
  }

  #put(id, row, event) {
    let line = this.lines.get(id);
    if (line) this.totals.count(line.row, -1);
    if (row) this.totals.count(row, 1);
    if (line?.row.position !== row?.position) event.reordered = true;
    if (line && row) {
      event.changed.push([line, line.row]);
      line.row = row;
    } else if (row) {
      this.lines.set(id, (line = { row, number: 0, index: -1, height: 0 }));
      event.added.push(line);
    } else if (line) {
      this.lines.delete(id);
      line.number = 0;
    }
  }

  /** @param {Line[]} placed Those that are new or have moved. Only they are compared, each by a binary search. */
  #reorder(placed) {
    for (const line of placed) line.number = 0;
    const kept = this.order.filter((line) => line.number);
    const order = [];
    let next = 0;
    const keepUntil = (end) => {
      while (next < end) kept[next].number = order.push(kept[next++]);
    };
    for (const line of placed.sort((a, b) => byPosition(a.row, b.row))) {
      let [low, high] = [next, kept.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (byPosition(kept[middle].row, line.row) < 0) low = middle + 1;
        else high = middle;
      }
      keepUntil(low);
      line.number = order.push(line);
    }
    keepUntil(kept.length);
    this.order = order;
  }
}

const missingFrom = (records) => (id) => !records.tables.row.has(id);
