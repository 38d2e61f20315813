/** What was typed into a table and is not yet stored: sent in order, and kept at its cell where it is refused. */
import { uuid7 } from "../api.js";
import { notify } from "../dialog.js";
import { fill } from "../dom.js";

const RETRY_MS = 2000;

/**
 * @typedef {object} Typed
 * @property {any} record
 * @property {import("../table-editor.js").Column} column
 * @property {string} text
 * @property {any} value
 * @property {any} base What the author saw: `{stored}`, or an earlier Typed that was still on its way.
 * @property {any} [stored] What the server made of it.
 * @property {string} [error]
 * @property {boolean} [invalid] Refused for its value, which another cell of the record may yet make right.
 * @property {boolean} [conflict]
 */

/** Not "0,625" or "1200,125", whose commas can only be decimal. */
const THOUSANDS = /(?<![\d.,])[1-9]\d{0,2}(,\d{3})+(?![\d,])/g;

const keyOf = (record, column) => `${record.id} ${column.key}`;
const expectedOf = (base) => ("stored" in base ? base.stored : expectedOf(base.base));

function parse({ record, column, text }) {
  const typed = text.trim();
  if (column.parse) return column.parse(typed, record);
  if (column.kind === "number") return typed.normalize("NFKC").replace(THOUSANDS, (digits) => digits.replaceAll(",", "")) || null;
  if (!column.choices || !typed) return typed;
  const wanted = typed.toLowerCase();
  const names = ({ value, label }) => [label.toLowerCase(), String(value).toLowerCase()];
  const found = [
    column.choices.filter((choice) => names(choice).includes(wanted)),
    column.choices.filter((choice) => names(choice)[0].startsWith(wanted)),
    column.choices.filter((choice) => names(choice)[0].includes(wanted)),
  ].find((matches) => matches.length === 1);
  if (found) return found[0].value;
  const choices = column.choices.map(({ label }) => label).join(", ");
  throw new Error(fill(gettext("Choose one of: %(choices)s."), { choices }));
}

export class Saving {
  /** @type {Map<string, any>} Records that were typed into the empty line, by id. */
  unmade = new Map();
  /** Settles when all that was typed has been sent. */
  queue = Promise.resolve();
  /** @type {Map<string, Typed>} */
  #typed = new Map();
  #made = new Set();
  #table;

  /** @param {import("../table-editor.js").TableEditor} table */
  constructor(table) {
    this.#table = table;
    addEventListener("beforeunload", (event) => {
      table.input.commit();
      if (table.rows.some((record) => table.columns.some((column) => this.at(record, column)))) event.preventDefault();
    });
  }

  at(record, column) {
    return this.#typed.get(keyOf(record, column));
  }

  baseOf(record, column) {
    const typed = this.at(record, column);
    return typed && !typed.error ? typed : { stored: record[column.key] ?? null };
  }

  discard(record, column) {
    if (this.at(record, column)?.error) this.#typed.delete(keyOf(record, column));
    if (!this.#table.columns.some((each) => this.at(record, each))) this.unmade.delete(record.id);
  }

  /** @param {{record: any, column: any, text: string, base?: any}[]} cells */
  write(cells) {
    const batch = new Set();
    for (const cell of cells) {
      const { record, column } = cell;
      if (this.#isNew(record) && !cell.text.trim()) {
        this.discard(record, column);
        continue;
      }
      const typed = { base: this.baseOf(record, column), ...cell };
      this.#typed.set(keyOf(record, column), typed);
      if (this.#isNew(record)) this.unmade.set(record.id, record);
      try {
        typed.value = parse(cell);
        batch.add(typed);
      } catch (error) {
        typed.error = error.message;
      }
    }
    if (batch.size) this.queue = this.queue.then(() => this.#sendAll(this.#withRefused(batch))).catch(reportError);
    this.#table.refresh();
  }

  /**
   * Adds the refused cells of the same records. Asked when the batch's turn comes, since a quick typist is ahead of
   * the refusals.
   * @param {Set<Typed>} batch
   */
  #withRefused(batch) {
    const records = [...new Set([...batch].map(({ record }) => record))];
    const others = records.flatMap((record) => this.#table.columns.map((column) => this.at(record, column)));
    return [...new Set([...batch, ...others.filter((other) => other?.invalid)])];
  }

  #isNew(record) {
    return Boolean(record.unmade) && !this.#made.has(record.id);
  }

  /** @param {Typed[]} batch */
  async #sendAll(batch) {
    const groups = [true, false].map((isNew) => batch.filter(({ record }) => this.#isNew(record) === isNew));
    for (let rest of groups.reverse()) {
      for (const typed of rest) typed.error = typed.invalid = undefined;
      while (rest.length) rest = await this.#send(rest);
    }
    this.#table.refresh();
  }

  /**
   * @param {Typed[]} batch
   * @returns {Promise<Typed[]>} What was held back only by others' refusal.
   */
  async #send(batch) {
    const { save, create, live } = this.#table.options;
    const making = this.#isNew(batch[0].record);
    const records = new Map();
    const edits = batch.map(({ record: { id }, column, value, base }) => {
      records.set(id, { ...records.get(id), id, [column.key]: value });
      return { id, field: column.key, value, expected: expectedOf(base) };
    });
    let answer;
    try {
      answer = await this.#patiently((key) => (making ? create([...records.values()], key) : save(edits, key)));
    } catch (error) {
      return this.#refused(batch, error, making && [...records.keys()]);
    }
    if (answer?.change) live?.accept(answer.change);
    const stored = new Map(answer?.change?.operations.map((operation) => [operation.id, operation.new]));
    for (const typed of batch) {
      const { record, column } = typed;
      const values = stored.get(record.id) ?? {};
      typed.stored =
        column.key in values ? values[column.key] : answer?.change === undefined ? typed.value : expectedOf(typed.base);
      if (this.at(record, column) === typed) this.#typed.delete(keyOf(record, column));
      if (making) this.#madeWith(record, values);
    }
    return [];
  }

  /** Cells typed while the record was being made have seen its defaults, such as a quantity of 1. */
  #madeWith(record, values) {
    this.#made.add(record.id);
    this.unmade.delete(record.id);
    const { session } = this.#table.input;
    for (const typed of [session, ...this.#table.columns.map((column) => this.at(record, column))]) {
      if (typed?.record.id === record.id && !typed.base.base) typed.base.stored = values[typed.column.key] ?? null;
    }
  }

  /** Tries until the server answers. The key makes a request that did arrive harmless to repeat. */
  async #patiently(request) {
    for (let key = uuid7(), tries = 0; ; tries++) {
      try {
        return await request(key);
      } catch (error) {
        if (!error.passing) throw error;
        if (!tries)
          notify(gettext("The server cannot be reached. Keep this page open: it will try again."), { error: true });
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    }
  }

  /** @param {false | string[]} making The ids of the records that were to be made. */
  #refused(batch, error, making) {
    const { body } = error;
    const conflicts = new Map(body?.conflicts?.map((each) => [`${each.id} ${each.field}`, each]));
    const first = (messages) => Object.values(messages ?? {}).flat()[0];
    batch.forEach((typed, index) => {
      const { record, column } = typed;
      const conflict = conflicts.get(keyOf(record, column));
      if (conflict?.reason === "deleted") {
        typed.error = fill(gettext("Someone deleted this line, so “%(text)s” was not saved."), typed);
        notify(typed.error, { error: true });
      } else if (conflict) {
        const text = this.#table.textOf(record, column, conflict.current);
        typed.error = fill(gettext("Someone changed this first, to “%(text)s”."), { text });
        typed.conflict = true;
      } else if (error.status === 400) {
        const messages = making
          ? (body?.records?.[making.indexOf(record.id)] ?? (body?.records ? null : body))
          : body?.edits?.[index];
        const own = making && batch.some((each) => each.record.id === record.id && messages?.[each.column.key]);
        const message = own ? messages[column.key]?.[0] : first(messages);
        if (typeof messages === "object" && typeof message === "string")
          Object.assign(typed, { error: message, invalid: true });
      }
    });
    const rest = batch.filter((typed) => !typed.error);
    if (rest.length < batch.length) return rest;
    for (const typed of rest) typed.error = error.message;
    return [];
  }
}
