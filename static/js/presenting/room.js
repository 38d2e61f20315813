/** Who presents a meeting and where they are: read from the server, pushed by the socket, and sent by the presenter. */
import { api } from "../lib/api.js";
import { Emitter } from "../lib/events.js";
import { reloader } from "../lib/following.js";

/** How often the place is read while the socket is down. */
const POLL_MS = 2000;

/**
 * @typedef {{slide: string, first: number, last: number | null}} Place
 * @typedef {Place & {presenter: {id: string, name: string} | null, sequence: number}} Presentation
 */

/** Emits `moved` with the presentation before, and `refused` with an error. */
export class Room extends Emitter {
  /** @type {Presentation} */
  state;
  #path;
  #user;
  /** @type {Place | null} Where this screen has gone, until the server knows. */
  #unsent = null;

  /**
   * @param {import("../lib/live.js").Live} live
   * @param {{meeting: string, user: string, presentation: Presentation}} page
   */
  constructor(live, { meeting, user, presentation }) {
    super();
    this.state = presentation;
    this.#path = `meetings/${meeting}/presentation/`;
    this.#user = user;
    live.on("message", (message) => {
      if (message.type === "presentation" && message.meeting === meeting) this.#take(message.presentation);
      // A move is in no log, so one that the socket missed is made up for here.
      else if (message.type === "hello" || message.type === "heartbeat") this.#read();
    });
    setInterval(() => live.status === "polling" && this.#read(), POLL_MS);
  }

  /** Whether this user presents, from this window or another. */
  get mine() {
    return this.state.presenter?.id === this.#user;
  }

  /** @returns {Place} Where the room is, or is about to be. */
  get place() {
    return this.#unsent ?? this.state;
  }

  /**
   * @param {Place} place
   * @param {boolean} takeOver From someone who is presenting.
   */
  async start(place, takeOver) {
    this.#take(await api("PUT", this.#path, { ...place, take_over: takeOver }));
  }

  async stop() {
    this.#unsent = null;
    await this.#send();
    this.#take(await api("DELETE", this.#path));
  }

  /** @param {Place} place */
  move(place) {
    if (["slide", "first", "last"].every((name) => this.place[name] === place[name])) return;
    this.#unsent = place;
    this.#send();
  }

  #read = reloader(async () => this.#take(await api("GET", this.#path)));

  /** One move at a time, so that a held key sends only the latest and none overtakes another. */
  #send = reloader(async () => {
    const place = this.#unsent;
    if (!place) return;
    try {
      const answer = await api("PUT", this.#path, place);
      if (this.#unsent === place) this.#unsent = null;
      this.#take(answer);
    } catch (error) {
      if (!error.status || error.status >= 500) throw error;
      this.#unsent = null;
      this.emit("refused", error);
      this.#read();
    }
  });

  /** @param {Presentation} state */
  #take(state) {
    if (state.sequence <= this.state.sequence) return;
    const before = this.state;
    this.state = state;
    if (!this.mine) this.#unsent = null;
    // The echo of an earlier move must not pull the presenter back.
    if (!this.#unsent) this.emit("moved", before);
  }
}
