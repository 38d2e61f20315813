/**
 * How rows will read once the writes on their way have landed. It is a guess that lasts until the server answers:
 * the records themselves change only by the log.
 */
import { LEVELS } from "./columns.js";
import { addFigures, emptyRow, isLive } from "./derive.js";
import { addCriticality, addExtras } from "./kinds.js";
import { byPosition } from "./records.js";

/** @typedef {import("./derive.js").Row} Row */

const NEW_ACTION = { text: "", owner: "", due_date: null, status: "open", evidence: "", attachments: [] };
/** What a new row takes over from its neighbour, for each level above the new one. */
const INHERITED = {
  item: ["item_id", "item"],
  function: ["function_id", "function"],
  mode: ["mode_id", "failure_mode", "category"],
  effect: ["effect_id", "effect", "severity"],
};

/**
 * @param {import("./store.js").Store} store
 * @param {import("./outbox.js").Write[]} writes
 * @returns {Map<string, Row | null>} By id; null for a row that is being deleted.
 */
export function draftRows(store, writes) {
  const drafts = new Drafts(store);
  for (const write of writes) {
    const { edits = [], add, shared = true, rows, ...place } = write.preview ?? write.body ?? {};
    if (write.kind === "delete") for (const id of rows) drafts.rows.set(id, null);
    if (write.kind === "move") drafts.move(rows, place);
    if (write.kind !== "edits" && !write.preview) continue;
    drafts.edit(edits, shared);
    if (add) drafts.add(add);
  }
  for (const row of drafts.rows.values()) if (row) addCriticality(addFigures(row, store.table), store.records);
  return drafts.rows;
}

class Drafts {
  /** @type {Map<string, Row | null>} */
  rows = new Map();
  /** @type {Row[]} */
  #added = [];
  #placings = 0;

  /** @param {import("./store.js").Store} store */
  constructor(store) {
    this.store = store;
  }

  edit(edits, shared) {
    const done = new Set();
    for (const { row: id, field, value } of edits) {
      const row = this.#draft(id);
      const column = this.store.column(field);
      if (!row || !column || done.has(id + field)) continue;
      const ids = shared ? this.#sharers(row, column, value) : [id];
      for (const each of ids) {
        if (this.#draft(each)) setCell(this.#draft(each), column, value, shared);
        if (ids.length > 1) done.add(each + field);
      }
    }
  }

  add({ rows, level = "item", ...place }) {
    const anchor = this.#draft(place.after ?? place.before);
    const positionAt = this.#positions(anchor, place);
    const inherited = LEVELS.slice(0, anchor ? LEVELS.indexOf(level) : 0).flatMap((above) => INHERITED[above]);
    rows.forEach(({ id, values = {} }, index) => {
      if (this.store.records.tables.row.has(id)) return; // its change came by the socket before the answer did
      const row = emptyRow(id);
      row.position = positionAt(index);
      for (const key of inherited) row[key] = anchor[key];
      addExtras(row, this.store.records.extras, inherited.includes("mode_id") ? { mode: anchor } : {});
      if (level === "effect") row.effect_id = id;
      for (const [field, value] of Object.entries(values)) {
        if (this.store.column(field)) setCell(row, this.store.column(field), value, false);
      }
      this.rows.set(id, row);
      this.#added.push(row);
    });
  }

  move(ids, place) {
    const positionAt = this.#positions(this.#draft(place.after ?? place.before), place);
    const rows = ids.map((id) => this.#draft(id)).filter(Boolean);
    rows.sort(byPosition).forEach((row, index) => (row.position = positionAt(index)));
  }

  /** Real positions are letters and digits, which all sort after "!" and before "~". */
  #positions(anchor, { after }) {
    const digits = (number) => String(number).padStart(6, "0");
    const turn = ++this.#placings;
    let start = `~${digits(turn)}`;
    if (anchor && after) {
      start = `${anchor.position}!${digits(999_999 - turn)}`;
    } else if (anchor) {
      const { position } = anchor;
      start = position.slice(0, -1) + String.fromCharCode(position.charCodeAt(position.length - 1) - 1) + start;
    }
    return (index) => start + digits(index);
  }

  #sharers(row, column, value) {
    const { holder } = column;
    if (!LEVELS.includes(holder)) return [row.id];
    const { records } = this.store;
    const byMode = LEVELS.indexOf(holder) < 2 && !records.renames(row, holder, value);
    const link = `${byMode ? "mode" : holder}_id`;
    const added = this.#added.filter((each) => row[link] && each[link] === row[link]);
    return [...records.sharers(row, column, value), ...added.map((each) => each.id)];
  }

  #draft(id) {
    if (!this.rows.has(id)) {
      const row = this.store.records.flatRow(id, null);
      if (!row) return null;
      this.rows.set(id, row);
    }
    return this.rows.get(id);
  }
}

function setCell(row, { key, holder, attribute, kind }, value, shared) {
  if (holder === "row") row.custom = { ...row.custom, [attribute]: value };
  else if (holder === "action") setActionCell(row.actions, attribute, kind, value);
  else row[key] = value;
  if (!LEVELS.includes(holder)) return;
  // A row that leaves a shared record gets one of its own.
  if (!shared && kind === "text") row[`${holder}_id`] = LEVELS.indexOf(holder) < 2 ? `new ${value}` : row.id;
  row[`${holder}_id`] ??= value ? `new ${LEVELS.indexOf(holder) < 2 ? value : row.id}` : null;
}

/** As apps/failures/services/actions.py: the last action, or for a rating the last that is not dropped. */
function setActionCell(actions, attribute, kind, value) {
  const takes = (action) => kind !== "rating" || (isLive(action) && (value || action[attribute]));
  let action = actions.findLast(takes);
  if (!action && value) actions.push((action = { ...NEW_ACTION }));
  if (!action) return;
  action[attribute] = attribute === "status" ? value || "open" : value;
  const { status, text, owner, due_date, evidence, attachments, severity, occurrence, detection } = actions.at(-1);
  const said = text || owner || due_date || evidence || attachments.length || severity || occurrence || detection;
  if (status === "open" && !said) actions.pop();
}
