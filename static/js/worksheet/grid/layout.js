/** Where each row and column of the view lies, in pixels. A row is measured only when it is about to be seen. */
import { merged, valueOf } from "../model/columns.js";
import { Heights } from "./heights.js";
import { EXTRA_HEIGHT, LINE_HEIGHT, countLines } from "./measure.js";

export const HEADER_HEIGHT = 50;
const ONE_LINE = LINE_HEIGHT + EXTRA_HEIGHT;
const FROZEN_KEYS = ["item", "function", "failure_mode"];
/** The grid's width in a window of 1366 pixels, and how much of that its text columns take. */
const [BASE_WIDTH, BASE_TEXT_WIDTH] = [1166, 818];
/** A merged cell's text is spread over its rows; further than this they are not counted. */
const MAX_SPREAD = 8;
/** What the count of a row's actions takes from the text beside it. */
const BADGE_WIDTH = 24;

export class Layout {
  /** @type {number[]} */
  widths = [];
  /** @type {number[]} With the whole width last. */
  lefts = [];
  /** The width of the row numbers. */
  gutter = 0;
  /** How many columns stay in place. */
  frozen = 0;
  heights = new Heights([]);
  #view;

  /** @param {import("../model/view.js").View} view */
  constructor(view) {
    this.#view = view;
  }

  get frozenWidth() {
    return this.lefts[this.frozen];
  }

  /**
   * @param {number} room The width that the page gives the worksheet.
   * @param {number} rows
   */
  placeColumns(room, rows) {
    const { columns, state } = this.#view;
    const stretch = Math.min(1.7, Math.max(1, 1 + (room - BASE_WIDTH) / BASE_TEXT_WIDTH));
    const usual = (column) => (column.kind === "text" ? Math.floor(column.width * stretch) : column.width);
    this.gutter = Math.max(46, 12 + 7 * String(rows).length);
    this.widths = columns.map((column) => state.widths[column.key] ?? usual(column));
    this.lefts = [this.gutter];
    for (const width of this.widths) this.lefts.push(this.lefts.at(-1) + width);
    this.frozen = columns.filter(
      (column, at) => FROZEN_KEYS.includes(column.key) && this.lefts[at + 1] < room / 2,
    ).length;
  }

  placeRows() {
    const guess = this.#view.state.wrap ? ONE_LINE + LINE_HEIGHT : ONE_LINE;
    this.heights = new Heights(this.#view.lines.map((line) => line.height || guess));
  }

  /** Gives a row the height that its text needs now. */
  fit(index) {
    const { lines, columns, state } = this.#view;
    const { row } = lines[index];
    let height = ONE_LINE;
    columns.forEach((column, at) => {
      const text = state.wrap && column.kind === "text" && valueOf(row, column);
      if (!text) return;
      const badge = column.key === "action" && row.actions.length > 1 ? BADGE_WIDTH : 0;
      const needed = countLines(text, this.widths[at] - badge) * LINE_HEIGHT + EXTRA_HEIGHT;
      if (needed <= height) return;
      const [first, last] = this.run(index, at, MAX_SPREAD);
      height = Math.max(height, Math.ceil(needed / (last - first + 1)));
    });
    this.heights.set(index, (lines[index].height = height));
    return height;
  }

  /**
   * The first and the last row of the merged cell at this place, looking no further than `reach` rows either way.
   * @returns {[number, number]}
   */
  run(index, at, reach = Infinity) {
    const { lines, columns } = this.#view;
    const joins = (other) => lines[other] && merged(lines[other].row, lines[index].row, columns[at]);
    let [first, last] = [index, index];
    while (index - first < reach && joins(first - 1)) first--;
    while (last - index < reach && joins(last + 1)) last++;
    return [first, last];
  }

  /** The column that holds the pixel `x`, or else the nearest. */
  columnAt(x) {
    const at = this.lefts.findLastIndex((left) => left <= x);
    return Math.max(0, Math.min(at, this.widths.length - 1));
  }
}
