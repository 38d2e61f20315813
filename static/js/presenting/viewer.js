/** Where this screen is in the slides: leading the room, following it, or looking around. */
import { Emitter } from "../lib/events.js";
import { narrow } from "./stage.js";

/** Emits `shown`. */
export class Viewer extends Emitter {
  /** @type {import("./deck.js").Slide | undefined} */
  slide;
  /** False once someone who does not present has moved by themselves. */
  following = true;
  #deck;
  #room;
  #stage;

  /**
   * @param {import("./deck.js").Deck} deck
   * @param {import("./room.js").Room} room
   * @param {import("./stage.js").Stage} stage
   */
  constructor(deck, room, stage) {
    super();
    this.#deck = deck;
    this.#room = room;
    this.#stage = stage;
    deck.on("read", (before) => this.#refresh(before));
    room.on("moved", (before) => {
      if (room.state.presenter && (!before.presenter || room.mine)) this.following = true;
      if (this.led) this.#follow();
      this.emit("shown");
    });
    narrow.addEventListener("change", () => this.layOutAgain());
  }

  /** Whether this screen shows what the room does. */
  get led() {
    return Boolean(this.#room.state.presenter) && this.following;
  }

  get index() {
    return this.#deck.slides.indexOf(this.slide);
  }

  /** @returns {import("./room.js").Place} */
  get place() {
    const { first, last } = this.#stage.shown;
    // A phone has no pages, and leaves their ends to the other screens.
    return { slide: this.slide.key, first, last: narrow.matches ? null : last };
  }

  layOutAgain() {
    this.#stage.forget();
    if (this.slide) this.#refresh(this.#deck.slides);
  }

  /** @param {1 | -1} by */
  turn(by) {
    const { pages, shown } = this.#stage;
    // The page on show may be another screen's, and lie across two of these.
    const page = by > 0 ? pages.find(({ last }) => last > (shown.last ?? Infinity)) : pages.findLast(({ first }) => first < shown.first);
    if (page && !narrow.matches) this.#go(this.slide, page.first);
    else this.open(this.index + by, { atEnd: by < 0 });
  }

  /**
   * @param {number} index Of a slide.
   * @param {{atEnd?: boolean}} [options]
   */
  open(index, { atEnd = false } = {}) {
    const slide = this.#deck.slides[index];
    if (slide) this.#go(slide, atEnd && !narrow.matches ? Infinity : 0);
  }

  rejoin() {
    this.following = true;
    this.#follow();
  }

  #go(slide, first) {
    this.following = this.#room.mine || !this.#room.state.presenter;
    this.#show(slide, first, null);
    if (this.#room.mine) this.#room.move(this.place);
  }

  /** A slide that has not arrived yet is followed once it has. */
  #follow() {
    const { slide: key, first, last } = this.#room.place;
    const slide = this.#deck.find(key);
    if (slide) this.#show(slide, first, last);
    return Boolean(slide);
  }

  /** @param {import("./deck.js").Slide[]} before */
  #refresh(before) {
    const { slides } = this.#deck;
    const leading = this.#room.mine && this.slide;
    if (this.led && !leading && this.#follow()) return;
    const [key, first] = this.slide ? [this.slide.key, this.#stage.shown.first] : this.#opening();
    const same = this.#deck.find(key);
    const next = slides[Math.min(Math.max(before.indexOf(this.slide), 0), slides.length - 1)];
    const unchanged = same && same.html === this.slide?.html;
    if (leading && unchanged && this.#follow()) return;
    this.#show(same ?? next, same ? first : 0, null);
    // What the slide holds has changed, and with it perhaps where its pages end.
    if (this.#room.mine) this.#room.move(this.place);
  }

  /** @returns {[string, number]} */
  #opening() {
    const [key, first] = location.hash.slice(1).split("/");
    return [key, Math.max(Math.trunc(Number(first)) || 0, 0)];
  }

  #show(slide, first, last) {
    this.slide = slide;
    this.#stage.load(slide);
    this.#stage.show(first, last);
    this.emit("shown");
  }
}
