/** The active cell and the selected range. They are held by row id, so that no change by a colleague moves them. */
import { Emitter } from "../../lib/events.js";

/**
 * @typedef {{index: number, at: number}} Place A line and a column of the view, by number.
 * @typedef {Place & {id?: string, key?: string}} Corner
 * @typedef {{top: number, bottom: number, left: number, right: number}} Range Both ends are in it.
 */

/** Emits `change`. */
export class Selection extends Emitter {
  /** @type {Corner} */
  active;
  /** @type {Corner} The corner of the range that stays. */
  from;
  /** @type {Corner} The one that Shift moves. */
  to;
  #view;

  /** @param {import("../model/view.js").View} view */
  constructor(view) {
    super();
    this.#view = view;
    this.moveTo({ index: 0, at: 0 });
    view.on("lines", (afresh) => (afresh ? this.moveTo({ index: 0, at: this.active.at }) : this.#findAgain()));
    view.on("columns", () => this.#findAgain());
  }

  /** @returns {import("../model/store.js").Line | undefined} */
  get line() {
    return this.#view.lines[this.active.index];
  }

  get column() {
    return this.#view.columns[this.active.at];
  }

  /** @returns {Range} */
  get range() {
    const { from, to } = this;
    const [top, bottom] = [Math.min(from.index, to.index), Math.max(from.index, to.index)];
    return { top, bottom, left: Math.min(from.at, to.at), right: Math.max(from.at, to.at) };
  }

  get single() {
    return this.from.index === this.to.index && this.from.at === this.to.at;
  }

  get wholeRows() {
    return !this.single && Math.abs(this.from.at - this.to.at) === this.#view.columns.length - 1;
  }

  /** The selected rows, without the blank line. */
  get lines() {
    const { top, bottom } = this.range;
    return this.#view.lines.slice(top, Math.min(bottom + 1, this.#view.count));
  }

  get columns() {
    const { left, right } = this.range;
    return this.#view.columns.slice(left, right + 1);
  }

  /** @param {Place} place */
  moveTo(place) {
    this.select(place, place, place);
  }

  /** @param {Place} place */
  extendTo(place) {
    this.select(this.from, place, this.active);
  }

  selectRows(first, last) {
    const active = { index: first, at: this.active.at };
    this.select({ index: first, at: 0 }, { index: last, at: Infinity }, active);
  }

  /**
   * Places beyond an edge are taken as at it.
   * @param {Place} from
   * @param {Place} to
   * @param {Place} [active]
   */
  select(from, to, active = from) {
    const { lines, columns } = this.#view;
    const within = (number, list) => Math.max(0, Math.min(number, list.length - 1));
    const corner = (place) => {
      const [index, at] = [within(place.index, lines), within(place.at, columns)];
      return { index, at, id: lines[index]?.row.id, key: columns[at].key };
    };
    [this.from, this.to, this.active] = [from, to, active].map(corner);
    this.emit("change");
  }

  /** A corner whose row or column has gone keeps its number. */
  #findAgain() {
    const found = ({ id, key, index, at }) => {
      const line = this.#view.line(id)?.index ?? -1;
      const column = this.#view.columns.findIndex((each) => each.key === key);
      return { index: line < 0 ? index : line, at: column < 0 ? at : column };
    };
    this.select(found(this.from), found(this.to), found(this.active));
  }
}
