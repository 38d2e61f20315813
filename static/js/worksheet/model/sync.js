/** Keeps the store level with the server: the first rows from the page, then the whole worksheet, then each change. */
import { api } from "../../lib/api.js";
import { Records } from "./records.js";

const SLICE_MS = 25;
const RETRY_MS = 2000;
const pause = (milliseconds = 0) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Reads a snapshot that is small enough not to hold up the page. */
export function readRecords(snapshot) {
  const records = new Records(snapshot);
  Array.from(records.read(snapshot));
  return records;
}

export class Sync {
  /** @type {Promise<void>} Settles once the store has the whole worksheet. */
  loaded;
  #store;
  #live;
  /** @type {import("../../lib/live.js").Change[] | null} The changes since a snapshot was asked for. */
  #since = null;

  /**
   * @param {import("./store.js").Store} store
   * @param {import("../../lib/live.js").Live} live
   */
  constructor(store, live) {
    this.#store = store;
    this.#live = live;
    live.on("change", (change) => {
      this.#since?.push(change);
      store.apply(change);
      // An import into another worksheet counts too: it adds items and functions without logging each.
      if (change.detail.bulk && !this.#since) this.#load();
    });
    // The first rows are painted before the rest is asked for. A hidden tab paints nothing, and so does not wait.
    const painted = new Promise((resolve) =>
      document.hidden ? resolve() : requestAnimationFrame(() => resolve(pause())),
    );
    this.#since = [];
    this.loaded = painted.then(() => this.#load());
  }

  async #load() {
    this.#since = [];
    while (this.#live.status !== "removed") {
      const records = await this.#fetch();
      const later = this.#since.filter((change) => change.number > records?.revision);
      if (!records || later.some((change) => change.detail.bulk)) continue;
      for (const change of later) records.apply(change);
      this.#since = null;
      this.#store.replace(records);
      return this.#live.reach(records.revision);
    }
  }

  /** @returns {Promise<Records | undefined>} Nothing, after a wait, where the server did not answer. */
  async #fetch() {
    const snapshot = await api("GET", `worksheets/${this.#store.worksheet.id}/records/`).catch(() => null);
    if (!snapshot) return pause(RETRY_MS);
    const records = new Records(snapshot);
    const steps = records.read(snapshot);
    for (let until = performance.now() + SLICE_MS; !steps.next().done;) {
      if (performance.now() < until || document.hidden) continue;
      await pause();
      until = performance.now() + SLICE_MS;
    }
    return records;
  }
}
