/** Follows a worksheet's edits at a pace that lets all its editors share one run of the checks. */

const LEAST_WAIT_MS = 300;
const WAIT_MS_PER_ROW = 0.2;
/** Beyond this many people, the wait grows with their number, so that checking never slows their edits. */
const SMALL_TEAM = 5;
/** Checking this many rows holds the server up, so it waits for a lull while a rush of changes is under way. */
const LARGE = 1000;
const RUSH = { changes: 20, milliseconds: 4000 };
const BUSY_MS = 300;
const RETRY_MS = 3000;

export class Pace {
  /** @type {number[]} The numbers of the changes that no result has covered yet. */
  #behind = [];
  /** @type {number[]} When the latest changes came. */
  #times = [];
  #timer = 0;
  #running = false;
  #hurried = false;
  #load;
  #rows;
  #live;

  /**
   * @param {(since: number) => Promise<number | undefined>} load Shows a result of revision `since` or later, and gives
   *   its revision; nothing where the server is busy with one.
   * @param {() => number} rows The size of the worksheet.
   * @param {import("../lib/live.js").Live} live
   */
  constructor(load, rows, live) {
    this.#live = live;
    this.#load = load;
    this.#rows = rows;
    document.addEventListener("visibilitychange", () => this.#plan(0));
  }

  /**
   * Asks after a wait, and only for the oldest change: whatever a colleague's page had worked out meanwhile will do.
   * @param {number} number A change's.
   */
  after(number) {
    this.#behind.push(number);
    this.#times = [...this.#times, performance.now()].slice(-RUSH.changes);
    this.#plan(this.#wait());
  }

  /** @param {number} revision To be shown without a wait. */
  now(revision) {
    this.#behind = [revision, ...this.#behind.filter((number) => number > revision)];
    this.#hurried = true;
    clearTimeout(this.#timer);
    this.#timer = 0;
    this.#plan(0);
  }

  /** Uneven, or every page would ask in the same instant. */
  #wait() {
    const crowd = Math.max(1, (this.#live.people.size + 1) / SMALL_TEAM);
    return Math.max(LEAST_WAIT_MS, this.#rows() * WAIT_MS_PER_ROW) * crowd * (0.75 + Math.random() / 2);
  }

  #plan(wait) {
    if (this.#timer || this.#running || !this.#behind.length || document.hidden) return;
    this.#timer = setTimeout(() => this.#run(), wait);
  }

  async #run() {
    this.#timer = 0;
    const rush = this.#times.length === RUSH.changes && performance.now() - this.#times[0] < RUSH.milliseconds;
    if (rush && !this.#hurried && this.#rows() > LARGE) return this.#plan(this.#wait());
    this.#running = true;
    this.#hurried = false;
    let wait = BUSY_MS;
    try {
      const revision = await this.#load(this.#behind[0]);
      if (revision !== undefined) {
        if (!this.#hurried) this.#behind = this.#behind.filter((number) => number > revision);
        wait = this.#hurried ? 0 : this.#wait();
      }
    } catch (error) {
      if (error.status === undefined) throw error;
      if (error.status === 404) this.#behind = [];
      wait = RETRY_MS;
    } finally {
      this.#running = false;
    }
    this.#plan(wait);
  }
}
