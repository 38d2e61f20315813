/** Writes on their way to the server: kept across a reload, and sent in order until each is answered. */
import { api, uuid7 } from "../../lib/api.js";
import { Emitter } from "../../lib/events.js";

const RETRY_MS = [300, 1000, 2000, 4000];
/** Answers that say nothing about the request itself. */
const TRY_AGAIN = [0, 401, 408, 429, 502, 503, 504];
const TRIES_ON_A_SERVER_ERROR = 3;

/**
 * @typedef {object} Request
 * @property {string} path Under /api/v1/.
 * @property {object} [body]
 * @property {string} [method] POST unless given.
 * @property {"edits" | "delete" | "move" | "undo"} [kind] For those that the page shows at once, or explains if refused.
 * @property {object} [preview] Edits to show until it is answered, where the body has none.
 * @property {string} [undoes] The id of the write whose change it inverts. That change may have no number yet.
 * @typedef {object} Progress
 * @property {string} id
 * @property {number} at Orders the writes of all tabs.
 * @property {number} round How often the body was amended. With `id`, it makes the Idempotency-Key.
 * @property {boolean} [tried] Whether the server may have it.
 * @property {boolean} [adopted] Whether another page made it, and may still be sending it.
 * @property {number} [errors] How often the server failed on it.
 * @property {number} [revision] Once answered, the revision that holds it.
 * @property {number} [number] Once answered, the number of its change, if it made one.
 * @typedef {Request & Progress} Write
 */

/** Emits `change`, `answered` (write, answer), `refused` (write, ApiError) and `withdrawn` (write). */
export class Outbox extends Emitter {
  /** @type {Write[]} Not answered yet. */
  queue = [];
  /** Whether the last attempt did not get through. */
  stalled = false;
  /** Whether that was for want of a session. An open socket outlives the cookie, so it cannot tell. */
  signedOut = false;
  /** @type {(write: Write, error: Error) => object | null} May give a body to send in place of a refused one. */
  amend = () => null;

  #shelf;
  #store;
  #live;
  /** @type {Write[]} Answered, but the page has not yet caught up with them. */
  #landing = [];
  /** @type {WeakSet<Write>} Those that the browser had no room for. */
  #unkept = new WeakSet();
  #sending = false;
  #failures = 0;
  #timer = 0;

  /**
   * @param {import("./shelf.js").Shelf} shelf
   * @param {import("./store.js").Store} store
   * @param {import("../../lib/live.js").Live} live
   */
  constructor(shelf, store, live) {
    super();
    this.#shelf = shelf;
    this.#store = store;
    this.#live = live;
    live.on("status", (status) => status !== "offline" && this.resume());
    addEventListener("beforeunload", (event) => {
      if (this.queue.some((write) => this.#unkept.has(write))) event.preventDefault();
    });
  }

  /** Takes up what an earlier page, or another tab, left unsent. If both send it, its key makes that harmless. */
  resume() {
    const known = new Set(this.queue.map((write) => write.id));
    const found = this.#shelf.all().filter((write) => !known.has(write.id));
    if (found.length) {
      for (const write of found) write.adopted = true;
      this.queue = [...this.queue, ...found].sort((a, b) => a.at - b.at);
      this.#changed();
    }
    this.#send();
  }

  /**
   * @param {Request | Write} request A write that was withdrawn can be added again.
   * @returns {Write}
   */
  add(request) {
    const write = Object.assign(request, { at: Math.max(Date.now(), (this.queue.at(-1)?.at ?? 0) + 1) });
    write.id ??= uuid7();
    write.round ??= 0;
    this.queue.push(write);
    this.#keep(write);
    this.#changed();
    if (!this.stalled) this.#send();
    return write;
  }

  /**
   * Takes back a write that no tab has sent.
   * @param {Write} write
   * @returns {boolean} Whether it could be.
   */
  withdraw(write) {
    if (write.tried || !this.queue.includes(write) || this.#shelf.get(write.id)?.tried) return false;
    this.#drop(write);
    this.#changed();
    this.emit("withdrawn", write);
    return true;
  }

  async #send() {
    if (this.#sending) return;
    clearTimeout(this.#timer);
    this.#sending = true;
    try {
      while (this.queue.length && (await this.#attempt(this.queue[0]))) {
        this.#failures = 0;
        this.stalled = false;
        this.#changed();
      }
    } finally {
      this.#sending = false;
    }
    this.stalled = this.queue.length > 0;
    if (!this.stalled) return;
    this.#timer = setTimeout(() => this.#send(), RETRY_MS[Math.min(this.#failures++, RETRY_MS.length - 1)]);
    this.emit("change");
  }

  /** @returns {Promise<boolean>} False where it must be tried again later. */
  async #attempt(write) {
    const doneElsewhere = write.adopted && !this.#unkept.has(write) && !this.#shelf.get(write.id);
    if (doneElsewhere || (write.undoes && !write.body.change)) {
      this.#drop(write);
      this.emit("answered", write, { revision: this.#live.revision, change: null });
      return true;
    }
    if (!write.tried) this.#keep(Object.assign(write, { tried: true }));
    // A request that hangs is given up and sent again; a long paste gets longer.
    const signal = AbortSignal.timeout(15_000 * 2 ** Math.min(this.#failures, 4));
    let answer;
    try {
      answer = await api(write.method ?? "POST", write.path, write.body, { key: `${write.id}.${write.round}`, signal });
    } catch (error) {
      this.signedOut = error.status === 401;
      if (TRY_AGAIN.includes(error.status)) return false;
      if (error.status >= 500 && (write.errors = (write.errors ?? 0) + 1) < TRIES_ON_A_SERVER_ERROR) return false;
      this.#refused(write, error);
      return true;
    }
    this.#answered(write, answer);
    return true;
  }

  #answered(write, answer) {
    write.revision = answer?.revision ?? 0;
    write.number = answer?.change?.number;
    for (const undo of this.queue.filter((each) => each.undoes === write.id)) {
      undo.body.change = write.number;
      this.#keep(undo);
    }
    this.#drop(write);
    this.#landing.push(write);
    if (answer?.change) this.#live.accept(answer.change);
    else this.#live.reach(write.revision);
    this.emit("answered", write, answer);
  }

  #refused(write, error) {
    const body = this.amend(write, error);
    if (body) return this.#keep(Object.assign(write, { body, round: write.round + 1, errors: 0 }));
    this.#drop(write);
    this.emit("refused", write, error);
  }

  #keep(write) {
    if (this.#shelf.put(write.id, write)) this.#unkept.delete(write);
    else this.#unkept.add(write);
  }

  #drop(write) {
    this.queue = this.queue.filter((each) => each !== write);
    this.#shelf.remove(write.id);
  }

  #changed() {
    this.#landing = this.#landing.filter((write) => write.revision > this.#store.records.revision);
    this.#store.preview([...this.#landing, ...this.queue]);
    this.emit("change");
  }
}
