/** The worksheet's records as the server has them at one revision. */
import { addFigures, emptyRow } from "./derive.js";
import { addCriticality, addExtras } from "./kinds.js";

/** By record type, the fields through which its records are looked up. */
const PARENTS = {
  item: [],
  function: [],
  link: ["item", "function"],
  mode: ["link"],
  effect: ["mode"],
  cause: [],
  row: ["mode"],
  action: ["row"],
  column: [],
};
const PROJECT_WIDE = ["item", "function", "link"];
const NONE = [];

/** The order of rows, actions and columns. */
export function byPosition(a, b) {
  if (a.position !== b.position) return a.position < b.position ? -1 : 1;
  return a.id < b.id ? -1 : Number(a.id > b.id);
}

export class Records {
  /** @type {Record<string, Map<string, any>>} By type and id. */
  tables = {};
  /** @type {Record<string, Map<string, any[]>>} By type and the id of a parent. */
  #children = {};
  /** @type {import("./columns.js").Column[]} The typed columns that the worksheet's kind adds. */
  extras = [];

  /** Empty until `read` has run. */
  constructor(snapshot) {
    this.revision = snapshot.revision;
    this.allRows = snapshot.all_rows;
    this.project = snapshot.project;
    this.worksheet = snapshot.worksheet;
    for (const type in PARENTS) {
      this.tables[type] = new Map();
      this.#children[type] = new Map();
    }
  }

  /** Takes the snapshot's records, yielding now and then so that the caller can let the page breathe. */
  *read(snapshot) {
    for (const type in PARENTS) {
      const { fields, values } = snapshot.records[type];
      for (let index = 0; index < values.length; index++) {
        const record = {};
        for (let at = 0; at < fields.length; at++) record[fields[at]] = values[index][at];
        this.#add(type, record);
        if (index % 2000 === 1999) yield;
      }
    }
  }

  /**
   * @param {import("../../lib/live.js").Change} change
   * @returns {Set<string>} The ids of the rows that may read differently now.
   */
  apply(change) {
    const dirty = new Set();
    const touched = [];
    for (const { type, id, old, new: values } of change.operations) {
      if (type === "project") Object.assign(this.project, values);
      if (type === "worksheet" && id === this.worksheet.id) Object.assign(this.worksheet, values);
      if (!(type in PARENTS)) continue;
      const before = this.tables[type].get(id);
      // Merging two items changes modes of any worksheet, and has no scope.
      if (!before && !PROJECT_WIDE.includes(type) && change.scope !== this.worksheet.id) continue;
      if (before) this.#remove(type, before);
      // An update to a record that a partial snapshot lacks can wait for the whole one.
      const after = values && (before || !old) && { ...before, ...values, id };
      if (after && before && values.custom) after.custom = patched(before.custom, values.custom);
      if (after) this.#add(type, after);
      touched.push([type, before], [type, after]);
    }
    const seen = new Set();
    for (const [type, record] of touched) {
      if (!record) continue;
      // An effect's S also reaches the mode's rows that have no effect.
      const [level, id] = type === "effect" || type === "cause" ? ["mode", record.mode] : [type, record.id];
      if (type === "row") dirty.add(id);
      else if (type === "action") dirty.add(record.row);
      else if (!seen.has(id)) for (const row of this.#rowsUnder(level, id)) dirty.add(row.id);
      seen.add(id);
    }
    this.revision = change.number;
    return dirty;
  }

  /**
   * @param {string} id
   * @param {import("./derive.js").Table | null} table
   * @returns {import("./derive.js").Row | null}
   */
  flatRow(id, table) {
    const { tables } = this;
    const record = tables.row.get(id);
    if (!record) return null;
    const row = emptyRow(id);
    const mode = tables.mode.get(record.mode);
    const link = tables.link.get(mode?.link);
    const effect = tables.effect.get(record.effect);
    const cause = tables.cause.get(record.cause);
    row.position = record.position;
    row.custom = record.custom;
    row.item_id = link?.item ?? null;
    row.function_id = link?.function ?? null;
    row.mode_id = record.mode;
    row.effect_id = record.effect;
    row.cause_id = record.cause;
    row.item = tables.item.get(row.item_id)?.name ?? "";
    row.function = tables.function.get(row.function_id)?.name ?? "";
    row.failure_mode = mode?.text ?? "";
    row.category = mode?.category ?? "";
    row.effect = effect?.text ?? "";
    row.severity = record.severity ?? (record.effect ? (effect?.severity ?? null) : this.#worstSeverity(record.mode));
    if (cause) {
      row.cause = cause.text;
      row.occurrence = cause.occurrence;
      row.control_type = cause.control_type;
      row.prevention_control = cause.prevention_control;
      row.detection_control = cause.detection_control;
      row.detection = cause.detection;
    }
    if (this.extras.length) addExtras(row, this.extras, { mode, cause });
    addCriticality(row, this);
    row.actions = this.#under("action", id).sort(byPosition).map(flatAction);
    return addFigures(row, table);
  }

  /**
   * The ids of the rows that change when `value` is typed into this cell, as apps/failures/services/cells.py decides.
   * @param {import("./derive.js").Row} row
   * @param {import("./columns.js").Column} column
   * @param {any} value
   * @returns {string[]}
   */
  sharers(row, { holder, key }, value) {
    let rows = NONE;
    if (holder === "item" || holder === "function") {
      const renamed = this.renames(row, holder, value);
      rows = renamed ? this.#rowsUnder(holder, row[`${holder}_id`]) : this.#under("row", row.mode_id);
    } else if (holder === "mode") {
      rows = this.#under("row", row.mode_id);
    } else if (row[`${holder}_id`] && !(key === "severity" && this.tables.row.get(row.id)?.severity)) {
      const shows = (each) => each[holder] === row[`${holder}_id`] && !(key === "severity" && each.severity);
      rows = this.#under("row", row.mode_id).filter(shows);
    }
    return [...new Set([row.id, ...rows.map((each) => each.id)])];
  }

  /**
   * Whether typing `name` renames the row's item or function. A name that the project has moves the mode there instead.
   * @param {import("./derive.js").Row} row
   * @param {"item" | "function"} level
   * @param {string} name
   */
  renames(row, level, name) {
    const id = row[`${level}_id`];
    if (!name || !this.tables[level].has(id)) return false;
    for (const node of this.tables[level].values()) if (node.name === name && node.id !== id) return false;
    return true;
  }

  #rowsUnder(level, id) {
    if (level === "mode") return this.#under("row", id);
    if (level === "link") return this.#under("mode", id).flatMap((mode) => this.#under("row", mode.id));
    return this.#under("link", id).flatMap((link) => this.#rowsUnder("link", link.id));
  }

  #worstSeverity(mode) {
    return this.#under("effect", mode).reduce((worst, effect) => Math.max(worst, effect.severity), 0) || null;
  }

  #under(type, parent) {
    return this.#children[type].get(parent) ?? NONE;
  }

  #add(type, record) {
    this.tables[type].set(record.id, record);
    for (const field of PARENTS[type]) {
      const siblings = this.#children[type].get(record[field]);
      if (siblings) siblings.push(record);
      else if (record[field]) this.#children[type].set(record[field], [record]);
    }
  }

  #remove(type, record) {
    this.tables[type].delete(record.id);
    for (const field of PARENTS[type]) {
      const siblings = this.#children[type].get(record[field]);
      siblings?.splice(siblings.indexOf(record), 1);
    }
  }
}

function flatAction({ id, assignee, text, owner, due_date, status, evidence, attachments, ...more }) {
  const { severity, occurrence, detection } = more;
  return { id, assignee, text, owner, due_date, status, evidence, attachments, severity, occurrence, detection };
}

function patched(values, patch) {
  return Object.fromEntries(Object.entries({ ...values, ...patch }).filter(([, value]) => value !== null));
}
