/** The matrix on screen: only what is in sight is drawn, and of that only the cells that hold something. */
import { h } from "../lib/dom.js";
import { arrange } from "../lib/following.js";

const ROW = 28;
const SIDE = 250;
const COLUMN = { least: 40, level: 72, most: 120 };
const HEAD = { level: 68, upright: 150 };
const SPARE = 3;
const LETTERS = { essential: "E", non_essential: "N" };

function placed(element, left, top) {
  Object.assign(element.style, { left: `${left}px`, top: `${top}px` });
  return element;
}

export class MatrixGrid {
  items = [];
  functions = [];
  cursor = [0, 0];
  anchor = [0, 0];
  #width = COLUMN.least;
  #headHeight = HEAD.level;
  #head = h("div", { class: "mx-head" });
  #names = h("div", { class: "mx-names" });
  #cells = h("div");
  /** Lines of their own, since a tiled background is slow to paint without a graphics card. */
  #rules = h("div");
  #range = h("div", { class: "mx-range" });
  #cursor = h("div", { class: "mx-cursor", id: "mx-cursor", role: "gridcell" });
  #row = h("div", { role: "row" }, this.#range, this.#cursor);
  #body = h("div", { class: "mx-body" }, this.#rules, this.#cells, this.#row);
  #corner = h("div", { class: "mx-corner" }, h("span", {}, gettext("Item")), h("span", {}, gettext("Function")));
  #sheet = h("div", { class: "mx-sheet" }, this.#corner, this.#head, this.#names, this.#body);
  element = h(
    "div",
    { class: "mx-port", role: "grid", tabindex: 0, "aria-activedescendant": "mx-cursor" },
    this.#sheet,
  );
  #options;
  #window = "";
  /** The elements in sight by their place, so that scrolling builds only those that come into it. */
  #drawn = new Map();

  /**
   * @param {object} options
   * @param {(item: any, fn: any) => {mark: string, modes: number, pending?: boolean} | undefined} options.cellAt
   * @param {(item: any, fn: any) => string} options.describe
   * @param {() => void} options.moved
   * @param {() => void} options.toggle
   */
  constructor(options) {
    this.#options = options;
    this.element.ariaLabel = gettext("Relationship matrix");
    this.element.addEventListener("scroll", () => this.#draw());
    this.element.addEventListener("keydown", (event) => this.#key(event));
    this.#sheet.addEventListener("mousedown", (event) => this.#pressed(event));
    this.#body.addEventListener("dblclick", options.toggle);
    new ResizeObserver(() => requestAnimationFrame(() => this.show(this.items, this.functions))).observe(this.element);
  }

  /** The cursor stays on its item and function. */
  show(items, functions) {
    const follow = (place) =>
      [this.items, this.functions].map((old, axis) => {
        const now = [items, functions][axis];
        const at = now.findIndex(({ id }) => id === old[place[axis]]?.id);
        return at < 0 ? Math.max(0, Math.min(place[axis], now.length - 1)) : at;
      });
    Object.assign(this, { cursor: follow(this.cursor), anchor: follow(this.anchor), items, functions });
    const share = Math.floor((this.element.offsetWidth - SIDE - 18) / Math.max(functions.length, 1));
    const level = share >= COLUMN.level;
    this.#width = level ? Math.min(share, COLUMN.most) : COLUMN.least;
    this.#headHeight = level ? HEAD.level : HEAD.upright;
    this.#sheet.classList.toggle("is-upright", !level);
    const sizes = {
      column: this.#width,
      head: this.#headHeight,
      side: SIDE,
      row: ROW,
      wide: functions.length * this.#width,
      high: items.length * ROW,
    };
    for (const [name, size] of Object.entries(sizes)) this.#sheet.style.setProperty(`--mx-${name}`, `${size}px`);
    this.#window = "";
    this.#drawn.clear();
    this.#draw();
    this.#options.moved();
  }

  /** The items and the functions that are selected. */
  get selected() {
    const [[top, bottom], [left, right]] = this.#bounds;
    return [this.items.slice(top, bottom + 1), this.functions.slice(left, right + 1)];
  }

  get active() {
    return [this.items[this.cursor[0]], this.functions[this.cursor[1]]];
  }

  get #bounds() {
    return [0, 1].map((axis) => [this.cursor[axis], this.anchor[axis]].sort((a, b) => a - b));
  }

  moveTo(place, extend = false) {
    const counts = [this.items.length, this.functions.length];
    const within = (each) => each.map((at, axis) => Math.max(0, Math.min(at, counts[axis] - 1)));
    this.cursor = within(place);
    this.anchor = within(extend ? this.anchor : place);
    const port = this.element;
    const [top, left] = [this.cursor[0] * ROW, this.cursor[1] * this.#width];
    port.scrollTop = Math.min(top, Math.max(port.scrollTop, top + ROW + this.#headHeight - port.clientHeight));
    port.scrollLeft = Math.min(left, Math.max(port.scrollLeft, left + this.#width + SIDE - port.clientWidth));
    this.#draw();
    this.#options.moved();
  }

  #draw() {
    const { scrollTop, scrollLeft, clientHeight, clientWidth } = this.element;
    const width = this.#width;
    const first = (offset, size) => Math.max(0, Math.floor(offset / size / SPARE) * SPARE - SPARE);
    const [top, left] = [first(scrollTop, ROW), first(scrollLeft, width)];
    const items = this.items.slice(top, top + (clientHeight - this.#headHeight) / ROW + 3 * SPARE);
    const functions = this.functions.slice(left, left + (clientWidth - SIDE) / width + 3 * SPARE);
    if (this.#window !== `${top} ${left}`) {
      this.#window = `${top} ${left}`;
      const heading = (node) =>
        h("div", { class: node.children.length && "is-parent", title: node.path }, h("span", {}, node.name));
      const before = this.#drawn;
      this.#drawn = new Map();
      const kept = (key, make) => this.#drawn.set(key, before.get(key) ?? make()).get(key);
      const title = (node, at) => kept(`f${left + at}`, () => placed(heading(node), (left + at) * width, 0));
      const name = (node, at) =>
        kept(`i${top + at}`, () => {
          const element = placed(heading(node), 0, (top + at) * ROW);
          element.style.paddingLeft = `${10 + Math.min(node.depth, 8) * 14}px`;
          return element;
        });
      const cell = (item, row) => (fn, column) =>
        kept(`${top + row} ${left + column}`, () => this.#cell(item, fn, top + row, left + column));
      const rule = (x, y) =>
        kept(`r${x} ${y}`, () => placed(h("div", { class: x ? "mx-rule is-down" : "mx-rule" }), x, y));
      arrange(this.#rules, [
        ...items.map((_, at) => rule(0, (top + at + 1) * ROW - 1)),
        ...functions.map((_, at) => rule((left + at + 1) * width - 1, 0)),
      ]);
      arrange(this.#head, functions.map(title));
      arrange(this.#names, items.map(name));
      arrange(
        this.#cells,
        items.flatMap((item, row) => functions.flatMap(cell(item, row))),
      );
    }
    [...this.#names.children].forEach((name, at) => name.classList.toggle("is-current", top + at === this.cursor[0]));
    [...this.#head.children].forEach((name, at) => name.classList.toggle("is-current", left + at === this.cursor[1]));
    const [rows, columns] = this.#bounds;
    this.#row.hidden = this.#cursor.hidden = !this.active.every(Boolean);
    this.element.role = this.#row.hidden ? "group" : "grid";
    placed(this.#cursor, this.cursor[1] * width, this.cursor[0] * ROW);
    const size = { width: `${(columns[1] - columns[0] + 1) * width}px`, height: `${(rows[1] - rows[0] + 1) * ROW}px` };
    Object.assign(placed(this.#range, columns[0] * width, rows[0] * ROW).style, size);
    if (!this.#cursor.hidden) this.#cursor.ariaLabel = this.#options.describe(...this.active);
  }

  #cell(item, fn, row, column) {
    const cell = this.#options.cellAt(item, fn);
    return cell?.mark || cell?.modes ? placed(markOf(cell), column * this.#width, row * ROW) : [];
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const ctrl = event.ctrlKey || event.metaKey;
    const [row, column] = this.cursor;
    const rows = Math.floor((this.element.clientHeight - this.#headHeight) / ROW);
    const far = ctrl ? Infinity : 1;
    const to = {
      ArrowUp: [row - far, column],
      ArrowDown: [row + far, column],
      ArrowLeft: [row, column - far],
      ArrowRight: [row, column + far],
      PageUp: [row - rows, column],
      PageDown: [row + rows, column],
      Home: [ctrl ? 0 : row, 0],
      End: [ctrl ? Infinity : row, Infinity],
    }[event.key];
    if (to && !event.altKey) this.moveTo(to, event.shiftKey);
    else if (ctrl && event.code === "KeyA") {
      this.anchor = [Infinity, Infinity];
      this.moveTo([0, 0], true);
    } else return;
    event.preventDefault();
  }

  #placeAt({ clientX, clientY }) {
    const { left, top } = this.#body.getBoundingClientRect();
    return [Math.floor((clientY - top) / ROW), Math.floor((clientX - left) / this.#width)];
  }

  /** A heading selects its whole row or column. */
  #pressed(event) {
    if (event.button || this.#corner.contains(event.target)) return;
    const whole = [this.#head, this.#names].findIndex((each) => each.contains(event.target));
    const select = (pointer, extend) => {
      const place = this.#placeAt(pointer);
      if (!extend) this.anchor = [...place];
      if (whole >= 0) [place[whole], this.anchor[whole]] = [0, Infinity];
      this.moveTo(place, true);
    };
    event.preventDefault();
    this.element.focus({ preventScroll: true });
    select(event, event.shiftKey);
    const drag = (pointer) => select(pointer, true);
    addEventListener("mousemove", drag);
    addEventListener("mouseup", () => removeEventListener("mousemove", drag), { once: true });
  }
}

/** A cell's letter and its count of failure modes. */
export function markOf({ mark, modes, pending }) {
  const state = mark ? (modes ? "is-covered" : "is-uncovered") : "is-unmarked";
  return h(
    "div",
    { class: `mx-cell ${state}`, "data-mark": mark, "aria-busy": pending && "true" },
    h("b", {}, LETTERS[mark] ?? "·"),
    h("small", {}, modes),
  );
}
