/** What was typed into actions and is not saved yet. It outlasts a move of the cursor, a refusal and a reload. */
import { Emitter } from "../../lib/events.js";
import { Shelf } from "../model/shelf.js";
import { sameValue } from "../model/values.js";
import { sheet } from "../sheet.js";

/**
 * @typedef {object} Draft
 * @property {string} row
 * @property {string} action Its id; `NEW` for one that is yet to be added.
 * @property {string} field
 * @property {string} value
 * @property {any} expected What the field showed when the typing began.
 * @property {{message: string, current?: any, theirs?: string}} [problem] Why it was refused.
 */

export const NEW = "new";

const nameOf = ({ row, action, field }) => `${row} ${action} ${field}`;
/** As the server stores a text. */
const tidy = (value) => value.normalize("NFC").trim();

/**
 * Sends a write about an action. Only an editor can undo.
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 */
export const send = (method, path, body) => sheet.write(method, path, body, { undoable: sheet.canEdit });

/** Emits `change`. */
class Drafts extends Emitter {
  #shelf = new Shelf(sheet.user.id, sheet.id, "action-drafts");
  /** @type {Map<string, Draft>} */
  #drafts = new Map(this.#shelf.all().map((draft) => [nameOf(draft), draft]));
  /** @type {WeakMap<Draft, string>} The last value that is on its way. */
  #sent = new WeakMap();

  /** @returns {Draft | undefined} */
  at(row, action, field) {
    return this.#drafts.get(nameOf({ row, action, field }));
  }

  all() {
    return [...this.#drafts.values()];
  }

  /** @param {Draft} draft */
  isSending(draft) {
    return this.#sent.has(draft);
  }

  /** @param {Draft} typed Its `expected` counts only where the typing begins. */
  type(typed) {
    const draft = Object.assign(this.#drafts.get(nameOf(typed)) ?? typed, { value: typed.value });
    this.#drafts.set(nameOf(draft), draft);
    this.#keep(draft);
  }

  /** @param {Draft} draft */
  discard(draft) {
    if (this.#drafts.get(nameOf(draft)) !== draft) return;
    this.#drafts.delete(nameOf(draft));
    this.#shelf.remove(nameOf(draft));
    this.emit("change");
  }

  /** Drops those that the worksheet has come to hold, as when their write was answered after a reload. */
  dropSaved() {
    for (const draft of this.all()) {
      const action = sheet.row(draft.row)?.actions.find(({ id }) => id === draft.action);
      if (action && sameValue(action[draft.field], tidy(draft.value))) this.discard(draft);
    }
  }

  /** @param {Draft} draft Saved over the colleague's value that it met. */
  insist(draft) {
    draft.expected = draft.problem.current;
    draft.problem = undefined;
    this.save(draft);
  }

  /** @param {Draft} draft */
  async save(draft) {
    const { action, field } = draft;
    const value = tidy(draft.value);
    const expected = this.#sent.get(draft) ?? draft.expected;
    if (draft.problem?.theirs !== undefined) return;
    if (sameValue(value, expected)) return this.#sent.has(draft) || this.discard(draft);
    this.#sent.set(draft, value);
    let saved = false;
    try {
      await send("PATCH", `actions/${action}/`, { [field]: value, expected: { [field]: expected } });
      saved = true;
      Object.assign(draft, { expected: value, problem: undefined });
    } catch (error) {
      const { current, current_text: theirs } = error.body?.conflicts?.[0] ?? {};
      draft.problem = { message: error.message, current, theirs };
    }
    if (this.#sent.get(draft) === value) this.#sent.delete(draft);
    if (saved && !this.#sent.has(draft) && tidy(draft.value) === value) this.discard(draft);
    else this.#keep(draft);
  }

  #keep(draft) {
    if (this.#drafts.get(nameOf(draft)) === draft) this.#shelf.put(nameOf(draft), draft);
    this.emit("change");
  }
}

export const drafts = new Drafts();
