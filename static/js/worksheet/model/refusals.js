/** Edits that were not saved. Each is kept, across a reload too, until its author settles it. */
import { Emitter } from "../../lib/events.js";
import { sameValue } from "./values.js";

/**
 * @typedef {object} Refusal
 * @property {string} row
 * @property {string} field
 * @property {any} value What was typed.
 * @property {"changed" | "deleted" | "invalid" | "failed"} reason
 * @property {boolean} [shared]
 * @property {any} [current] For `changed`: the colleague's value.
 * @property {string} [by] For `changed`: the colleague.
 * @property {string} [message] For `invalid` and `failed`.
 */

/** Emits `change`. */
export class Refusals extends Emitter {
  /** @type {Map<string, Refusal>} */
  #byCell = new Map();
  #shelf;

  /** @param {import("./shelf.js").Shelf} shelf */
  constructor(shelf) {
    super();
    this.#shelf = shelf;
    for (const refusal of shelf.all()) this.#byCell.set(nameOf(refusal), refusal);
  }

  get size() {
    return this.#byCell.size;
  }

  all() {
    return [...this.#byCell.values()];
  }

  /** @returns {Refusal | undefined} */
  at(row, field) {
    return this.size ? this.#byCell.get(nameOf({ row, field })) : undefined;
  }

  /** @param {Refusal[]} refusals */
  keep(refusals) {
    for (const refusal of refusals) {
      this.#byCell.set(nameOf(refusal), refusal);
      this.#shelf.put(nameOf(refusal), refusal);
    }
    if (refusals.length) this.emit("change");
  }

  /** @param {{row: string, field: string}[]} cells */
  settle(cells) {
    const settled = this.size ? cells.map(nameOf).filter((name) => this.#byCell.delete(name)) : [];
    for (const name of settled) this.#shelf.remove(name);
    if (settled.length) this.emit("change");
  }

  /**
   * Keeps the cells that the server objects to, all of them where it names none.
   * @param {{edits: object[], add?: object, shared: boolean}} body A refused request to `edits/`.
   * @param {import("../../lib/api.js").ApiError} error
   * @returns {object | null} A request for the rest, which was refused only for being in their company.
   */
  sortOut(body, error) {
    const rest = structuredClone(body);
    const conflicts = error.body?.conflicts ?? [];
    let refusals = null;
    if (error.status === 409 && conflicts.length) refusals = takeConflicts(rest, conflicts);
    if (error.status === 400) refusals = takeInvalid(rest, error.body ?? {});
    if (JSON.stringify(rest) === JSON.stringify(body)) {
      const added = (body.add?.rows ?? []).flatMap(({ id, values = {} }) =>
        Object.entries(values).map(([field, value]) => ({ row: id, field, value })),
      );
      const why = { reason: "failed", message: error.message, shared: body.shared };
      this.keep([...body.edits, ...added].map((cell) => ({ ...cell, ...why })));
      return null;
    }
    this.keep(refusals.map((refusal) => ({ ...refusal, shared: body.shared })));
    return rest.edits.length || rest.add ? rest : null;
  }
}

const nameOf = ({ row, field }) => `${row} ${field}`;

function takeConflicts(body, conflicts) {
  const cells = conflicts.filter((conflict) => conflict.field);
  const names = new Set(cells.map(nameOf));
  body.edits = body.edits.filter((edit) => !names.has(nameOf(edit)));
  // New rows whose neighbour has been deleted go to the end.
  const anchor = body.add?.after ?? body.add?.before;
  if (anchor && conflicts.some(({ row }) => row === anchor)) body.add = { rows: body.add.rows };
  return cells.filter(({ value, current }) => !sameValue(value, current));
}

function takeInvalid(body, errors) {
  const refusals = [];
  const refuse = (cell, messages) => refusals.push({ ...cell, reason: "invalid", message: messages[0] });
  body.edits = body.edits.filter((edit, index) => {
    const messages = errors.edits?.[index]?.value ?? errors.edits?.[index]?.field;
    if (messages) refuse(edit, messages);
    return !messages;
  });
  body.add?.rows.forEach(({ id, values = {} }, index) => {
    for (const field of Object.keys(values)) {
      const messages = errors.add?.rows?.[index]?.values?.[field];
      if (!messages) continue;
      refuse({ row: id, field, value: values[field] }, messages);
      delete values[field];
    }
  });
  return refusals;
}
