/** Undo and redo of this page's own writes. The server inverts a change, and inverting that again is the redo. */
import { Emitter } from "../../lib/events.js";

const MAX_STEPS = 200;

/**
 * @typedef {import("./outbox.js").Write} Write
 * @typedef {{row: string, field: string}} Cell
 * @typedef {object} Step
 * @property {Write} write
 * @property {Cell} [cell] Where the cursor was.
 * @property {Write} [target] The write that `write` inverts.
 * @property {boolean} [withdrawn] Whether `write` was taken back unsent, so that flipping the step sends it.
 */

/** Emits `change`. */
export class History extends Emitter {
  /** @type {Step[]} */
  done = [];
  /** @type {Step[]} */
  undone = [];
  #outbox;
  #path;

  /**
   * @param {import("./outbox.js").Outbox} outbox
   * @param {string} worksheet Its id.
   */
  constructor(outbox, worksheet) {
    super();
    this.#outbox = outbox;
    this.#path = `worksheets/${worksheet}/undo/`;
    outbox.on("refused", (write) => this.#forget(write));
    outbox.on("answered", (write) => write.number || this.#forget(write));
  }

  /**
   * Sends a write, and makes it the next to undo.
   * @param {import("./outbox.js").Request} request
   * @param {Cell} [cell]
   */
  send(request, cell) {
    const write = this.#outbox.add(request);
    this.done = [...this.done.slice(1 - MAX_STEPS), { write, cell }];
    this.undone = [];
    this.emit("change");
    return write;
  }

  /**
   * @param {Write} [write] The latest, unless given.
   * @returns {Step | undefined}
   */
  undo(write) {
    const index = write ? this.done.findIndex((step) => step.write === write) : this.done.length - 1;
    return index < 0 ? undefined : this.#flip(this.done.splice(index, 1)[0], this.undone);
  }

  /** @returns {Step | undefined} */
  redo() {
    return this.undone.length ? this.#flip(this.undone.pop(), this.done) : undefined;
  }

  #flip(step, onto) {
    const { write, cell, target } = step;
    if (step.withdrawn) {
      if (target) write.body.change = target.number;
      onto.push({ write: this.#outbox.add(write), cell, target });
    } else if (this.#outbox.withdraw(write)) {
      onto.push({ ...step, withdrawn: true });
    } else {
      const request = { kind: "undo", path: this.#path, body: { change: write.number }, undoes: write.id };
      onto.push({ write: this.#outbox.add({ ...request, preview: inverse(write) }), cell, target: write });
    }
    this.emit("change");
    return onto.at(-1);
  }

  #forget(write) {
    this.done = this.done.filter((step) => step.write !== write);
    this.undone = this.undone.filter((step) => step.write !== write);
    this.emit("change");
  }
}

/** @param {Write} write */
function inverse(write) {
  const sent = write.kind === "edits" ? write.body : write.preview;
  const edits = sent?.edits?.map((edit) => ({ ...edit, value: edit.expected, expected: edit.value }));
  return edits && { edits, shared: sent.shared };
}
