/** The worksheet's comment threads, kept level with the server. */
import { api } from "../../lib/api.js";
import { Emitter } from "../../lib/events.js";
import { readAll, reloader } from "../../lib/following.js";
import { sheet } from "../sheet.js";

/**
 * @typedef {{id: string, author: string, author_name: string, text: string, mentions: {user: string, text: string}[],
 *   created_at: string, edited_at: string | null}} Comment
 * @typedef {{id: string, row: string, field: string, place: string, resolved_at: string | null,
 *   resolved_by_name: string | null, comments: Comment[]}} Thread
 */

/** With more threads than this to read again, one request for all of them is quicker. */
const MOST_SINGLY = 10;

/** Emits `change`. */
class Threads extends Emitter {
  /** @type {Map<string, Thread>} Oldest first. */
  all = new Map();
  /** @type {Map<string, Map<string, Thread>>} A cell's first open thread, by row and field. */
  open = new Map();
  ready = false;
  /** @type {Set<string>} */
  #stale = new Set();
  #reload = reloader(() => this.#load());

  constructor() {
    super();
    sheet.on("change", ({ scope, action, detail }) => {
      if (scope !== sheet.id || !action.startsWith("comment.")) return;
      this.#stale.add(detail.thread);
      this.#reload();
    });
    this.#reload();
  }

  get canWrite() {
    return Boolean(sheet.role) && sheet.role !== "viewer" && !sheet.worksheet.archived;
  }

  /** Sends a write through the outbox, and settles once its outcome shows. */
  async write(method, path, body) {
    const answer = await sheet.write(method, path, body, { undoable: false });
    await this.#reload();
    return answer;
  }

  /** @param {import("../sheet.js").Cell} cell */
  start({ row, field }, text) {
    return this.write("POST", `worksheets/${sheet.id}/threads/`, { row, field, text });
  }

  async #load() {
    const stale = [...this.#stale];
    this.#stale.clear();
    try {
      if (!this.ready || stale.length > MOST_SINGLY) {
        this.all = new Map((await readAll(`worksheets/${sheet.id}/threads/`)).map((thread) => [thread.id, thread]));
      } else for (const id of stale) await this.#loadOne(id);
    } catch (error) {
      for (const id of stale) this.#stale.add(id);
      throw error;
    }
    this.ready = true;
    this.open.clear();
    for (const thread of [...this.all.values()].reverse()) {
      if (!thread.resolved_at)
        this.open.set(thread.row, (this.open.get(thread.row) ?? new Map()).set(thread.field, thread));
    }
    this.emit("change");
  }

  async #loadOne(id) {
    try {
      this.all.set(id, await api("GET", `threads/${id}/`));
    } catch (error) {
      if (error.status !== 404) throw error;
      this.all.delete(id);
    }
  }
}

export const threads = new Threads();
