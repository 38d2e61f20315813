/** A meeting's slides, read again whenever the project changes. */
import { api } from "../lib/api.js";
import { Emitter } from "../lib/events.js";
import { reloader } from "../lib/following.js";

/** A run of edits elsewhere in the project costs each screen one reading in this time. */
const SETTLE_MS = 1000;

/**
 * @typedef {{attendee: string, name: string, choice: string, own: boolean, counts: boolean}} Vote
 * @typedef {{id: string, binding: boolean, kind: string, version: string, votes: Vote[], tally: Record<string, number>,
 *   decision: {outcome: string, note: string, took_effect: boolean} | null}} Topic
 * @typedef {{key: string, title: string, html: string, topic: Topic | null}} Slide
 * @typedef {{id: string, user: string | null, name: string, organisation: string, present: boolean}} Attendee
 */

/** Emits `read`, with the slides before, and `failed`, with an error that trying again will not mend. */
export class Deck extends Emitter {
  /** @type {Slide[]} */
  slides = [];
  /** @type {Attendee[]} */
  attendees = [];
  /** @type {{topic: string | null}[]} */
  items = [];
  closed = false;
  version = "";
  #path;
  #whole = true;
  #timer = 0;

  /**
   * @param {import("../lib/live.js").Live} live
   * @param {string} meeting Its id.
   */
  constructor(live, meeting) {
    super();
    this.#path = `meetings/${meeting}/slides/`;
    live.on("change", ({ action, scope }) => {
      if (scope === meeting) this.read({ votesOnly: action === "meeting.vote" });
      else if (!this.closed) this.#timer ||= setTimeout(() => this.read(), SETTLE_MS);
    });
  }

  /** @param {string} key */
  find(key) {
    return this.slides.find((slide) => slide.key === key);
  }

  /** @param {{votesOnly?: boolean}} [options] A vote changes only the closing slide, so the others are not fetched. */
  read({ votesOnly = false } = {}) {
    if (!votesOnly) {
      clearTimeout(this.#timer);
      this.#timer = 0;
      this.#whole = true;
    }
    return this.#load();
  }

  #load = reloader(async () => {
    const whole = this.#whole;
    this.#whole = false;
    try {
      let deck = await api("GET", `${this.#path}${whole ? "" : "?brief=true"}`);
      // A version is never taken without what it shows.
      if (!whole && !this.#matches(deck)) deck = await api("GET", this.#path);
      this.#take(deck);
    } catch (error) {
      this.#whole ||= whole;
      if (error.status !== 404 && error.status !== 409) throw error;
      this.emit("failed", error);
    }
  });

  #matches(deck) {
    return deck.version === this.version && deck.slides.every(({ key }) => this.find(key));
  }

  #take({ slides, attendees, action_items: items, closed, version }) {
    const before = this.slides;
    this.slides = slides.map((slide) => ({ ...slide, html: slide.html ?? this.find(slide.key).html }));
    Object.assign(this, { attendees, items, closed, version });
    this.emit("read", before);
  }
}
