/** A page's connection to its project: every change once and in order, and who else is there. */
import { api } from "./api.js";
import { Emitter } from "./events.js";

const SIGNED_OUT = 4401;
const REMOVED = 4403;
/** The server sends a heartbeat every 10 s; after two missed ones the socket counts as dead. */
const SILENCE_MS = 25_000;
const RETRY_MS = [250, 1000, 2000, 4000];
const ANNOUNCE_MS = 80;

/**
 * @typedef {{type: string, id: string, old: object | null, new: object | null}} Operation
 * @typedef {{number: number, action: string, scope: string | null, at: string, author: {id: string, name: string},
 *   operations: Operation[], detail: object, hash: string, previous: string}} Change
 * @typedef {{connection: string, user: string, name: string, state: Record<string, any>}} Person
 * @typedef {"connecting" | "live" | "polling" | "offline" | "signed-out" | "removed"} Status `polling`: the server
 *   answers but the socket does not open, as behind some proxies, so the log is read at each new attempt.
 */

/** Emits `change` (a Change), `status` (a Status), `people`, and `message` (each one from the socket, as it came). */
export class Live extends Emitter {
  /** @type {Status} */
  status = "connecting";
  /** @type {Map<string, Person>} Everyone else in the project, by connection. */
  people = new Map();

  #project;
  /** @type {WebSocket | null} */
  #socket = null;
  #connection = "";
  /** @type {Map<number, Change>} Changes that came before their turn. */
  #early = new Map();
  /** The highest revision that the server is known to have reached. */
  #known = 0;
  /** The hash of the last change taken, and the revision shown when the socket was opened. */
  #head = "";
  #openedAt = 0;
  #catchingUp = false;
  #leaving = false;
  #failures = 0;
  #timer = 0;
  #announcing = 0;
  #state = "";
  #announced = "";

  /**
   * @param {string} project Its id.
   * @param {number} revision The one that the page shows.
   */
  constructor(project, revision) {
    super();
    this.#project = project;
    this.revision = revision;
    addEventListener("online", () => this.#connect());
    addEventListener("offline", () => this.#lost());
    this.#connect();
  }

  /**
   * Takes a change from anywhere, such as the answer to a write.
   * @param {Change} change
   */
  accept(change) {
    this.#take(change);
    this.reach(change.number);
  }

  /**
   * Reads the log, if the page is behind this revision.
   * @param {number} revision
   */
  reach(revision) {
    this.#known = Math.max(this.#known, revision);
    if (this.revision < this.#known) this.#catchUp();
  }

  /**
   * Tells the others what this page shows. The server ignores more than 6,000 characters of ASCII-escaped JSON.
   * @param {Record<string, any>} state
   */
  announce(state) {
    this.#state = JSON.stringify({ state });
    if (this.#announcing || this.#state === this.#announced) return;
    this.#announcing = setTimeout(() => {
      this.#announcing = 0;
      this.#sendState();
    }, ANNOUNCE_MS);
  }

  #sendState() {
    if (this.status !== "live" || this.#state === this.#announced) return;
    this.#announced = this.#state;
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(this.#state);
  }

  /** @param {Change} change */
  #take(change) {
    if (change.number > this.revision) this.#early.set(change.number, change);
    for (let next; (next = this.#early.get(this.revision + 1));) {
      this.#early.delete(next.number);
      if (this.#head && next.previous !== this.#head) return this.#startOver();
      this.#head = next.hash;
      this.revision = next.number;
      // An archive put other entries under numbers that this page has already seen.
      if (next.action === "archive.import" && next.detail.moved?.length) return this.#startOver();
      this.emit("change", next);
    }
  }

  /** The server has another history than this page, as after a backup was restored. Unsent edits outlive a reload. */
  #startOver() {
    if (!this.#leaving) location.reload();
    this.#leaving = true;
  }

  async #catchUp() {
    if (this.#catchingUp || this.status === "removed") return;
    this.#catchingUp = true;
    try {
      let feed;
      do {
        const path = `projects/${this.#project}/changes/?after=${this.revision}`;
        feed = await api("GET", path, undefined, { signal: AbortSignal.timeout(60_000) });
        this.#known = Math.max(this.#known, feed.revision);
        for (const change of feed.results) this.#take(change);
      } while (feed.results.length && !this.#leaving && this.revision < this.#known);
      if (this.status !== "live" && this.status !== "connecting") this.#setStatus("polling");
    } catch (error) {
      // While the socket is open, its next heartbeat brings another attempt.
      if (error.status === 404) this.#lost(REMOVED);
      else if (this.status !== "live") this.#setStatus(error.status === 401 ? "signed-out" : "offline");
    } finally {
      this.#catchingUp = false;
    }
  }

  #connect() {
    if (this.status === "removed") return;
    this.#close();
    this.#openedAt = this.revision;
    const scheme = location.protocol === "https:" ? "wss" : "ws";
    this.#socket = new WebSocket(`${scheme}://${location.host}/ws/projects/${this.#project}/`);
    this.#socket.onmessage = (event) => this.#receive(JSON.parse(event.data));
    this.#socket.onclose = (event) => this.#lost(event.code);
    this.#after(SILENCE_MS, () => this.#lost());
  }

  #close() {
    if (!this.#socket) return;
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = null;
  }

  /** @param {number} [code] */
  #lost(code) {
    if (this.status === "removed") return;
    this.#close();
    clearTimeout(this.#timer);
    this.people.clear();
    this.emit("people");
    if (code === REMOVED) return this.#setStatus("removed");
    // Someone who is signed out may sign in again in another tab, so the attempts go on.
    if (code === SIGNED_OUT && this.status !== "polling") this.#setStatus("signed-out");
    else if (this.status === "live" || this.status === "connecting") this.#setStatus("offline");
    const wait = RETRY_MS[Math.min(this.#failures++, RETRY_MS.length - 1)];
    this.#after(wait * (0.75 + Math.random() / 2), () => {
      this.#connect();
      this.#catchUp();
    });
  }

  #receive(message) {
    this.#after(SILENCE_MS, () => this.#lost());
    if (message.type === "hello") {
      if (message.revision < this.#openedAt) return this.#startOver();
      this.#connection = message.connection;
      this.#failures = 0;
      this.#announced = "";
      this.people.clear();
      this.#setStatus("live");
      this.#sendState();
    }
    if (message.change) this.accept(message.change);
    if (message.revision) this.reach(message.revision);
    if (message.people) this.#meet(message.people);
    this.emit("message", message);
  }

  /** @param {Person[]} people */
  #meet(people) {
    for (const person of people) {
      if (person.state && person.connection !== this.#connection) this.people.set(person.connection, person);
      else this.people.delete(person.connection);
    }
    this.emit("people");
  }

  #after(milliseconds, run) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(run, milliseconds);
  }

  /** @param {Status} status */
  #setStatus(status) {
    if (status === this.status || this.status === "removed") return;
    this.status = status;
    this.emit("status", status);
  }
}
