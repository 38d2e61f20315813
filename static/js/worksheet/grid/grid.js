/** Draws the rows that are in sight. Whatever changes, the next frame compares those rows and mends what differs. */
import { h } from "../../lib/dom.js";
import { Emitter } from "../../lib/events.js";
import { merged } from "../model/columns.js";
import { today } from "../model/values.js";
import { lookOf, paintCell } from "./cells.js";
import { freezing, headerRows, placing } from "./header.js";
import { HEADER_HEIGHT, Layout } from "./layout.js";
import { MAX_LINES, countLines, forgetMeasures } from "./measure.js";

/** How many pixels are drawn beyond each edge, so that scrolling shows no gap. */
const MARGIN = 150;
/** Rows come and go at the top this many at a time, since each time the browser restyles those below. */
const BATCH = 5;
const TOP_LAYER = 1_000_000;

/**
 * @typedef {import("./selection.js").Place} Place
 * @typedef {(look: import("./cells.js").Look, row: import("../model/derive.js").Row,
 *   column: import("../model/columns.js").Column) => void} Decorator
 */

/** Emits `draw` after each frame. */
export class Grid extends Emitter {
  /** @type {Decorator[]} */
  decorators = [];
  /** Whether the active row is held still when rows above it come and go, as it is while someone types. */
  holdActive = false;
  head = h("div", { class: "grid-head", role: "rowgroup" });
  body = h("div", { class: "grid-body", role: "rowgroup" });
  /** It gives the grid its size. Changing the style of the rows' own box would have every cell restyled. */
  #ground = h("div", { class: "grid-ground", role: "none" });
  element = h(
    "div",
    { id: "grid", class: "sheet-grid", role: "grid", tabindex: 0, "aria-multiselectable": "true" },
    this.head,
    this.body,
  );
  /** The part in sight, under the header. */
  port = { top: 0, left: 0, width: 0, height: 0 };

  #view;
  #selection;
  #page;
  /** @type {Map<import("../model/store.js").Line, HTMLElement>} */
  #rows = new Map();
  #template;
  #frame = 0;
  #columnsStale = true;
  #rowsStale = true;
  /** @type {{line: import("../model/store.js").Line, top: number} | null} A row in sight, and where it last lay. */
  #anchor = null;
  /** @type {(Partial<Place> & {start?: boolean, middle?: boolean}) | null} */
  #target = null;

  /**
   * @param {import("../model/view.js").View} view
   * @param {import("./selection.js").Selection} selection
   * @param {HTMLElement} page The element whose width decides the columns' usual widths.
   */
  constructor(view, selection, page) {
    super();
    this.#view = view;
    this.#selection = selection;
    this.#page = page;
    this.layout = new Layout(view);
    this.element.append(this.#ground);
    view.on("columns", () => this.#restyle());
    view.on("lines", (afresh) => {
      this.#rowsStale = true;
      if (afresh) this.reveal({ index: 0, start: true });
      this.refresh();
    });
    selection.on("change", () => this.refresh());
    this.element.addEventListener("scroll", () => {
      if (this.element.scrollTop !== this.port.top || this.element.scrollLeft !== this.port.left) this.draw();
    });
    new ResizeObserver(() => this.#restyle()).observe(this.element);
    document.fonts.addEventListener("loadingdone", () => {
      forgetMeasures();
      this.refresh();
    });
  }

  refresh() {
    this.#frame ||= requestAnimationFrame(() => this.draw());
  }

  /**
   * Scrolls a row, a column or both into sight.
   * @param {Partial<Place> & {start?: boolean, middle?: boolean}} place Where the row is to lie.
   */
  reveal(place) {
    this.#target = place;
    this.refresh();
  }

  /** @returns {Place} The cell under a point of the window, or else the nearest. */
  placeAt(clientX, clientY) {
    const box = this.element.getBoundingClientRect();
    const x = clientX - box.left;
    const index = this.layout.heights.indexAt(clientY - box.top - HEADER_HEIGHT + this.element.scrollTop);
    return { index, at: this.layout.columnAt(x < this.layout.frozenWidth ? x : x + this.element.scrollLeft) };
  }

  /** Where the rows from `index` to `last` of a column lie, from the grid's corner on the screen. */
  boxOf({ index, at }, last = index) {
    const { heights, lefts, widths, frozen } = this.layout;
    const top = heights.top(index);
    const left = lefts[at] - (at < frozen ? 0 : this.port.left);
    return { left, top: top - this.port.top + HEADER_HEIGHT, width: widths[at], height: heights.top(last + 1) - top };
  }

  draw() {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    const { element, layout } = this;
    const { scrollTop, scrollLeft, clientWidth, clientHeight } = element;
    const port = { top: scrollTop, left: scrollLeft, width: clientWidth, height: clientHeight - HEADER_HEIGHT };
    const atEnd = scrollTop > this.port.top && scrollTop + clientHeight >= element.scrollHeight - 1;
    if (this.#columnsStale || this.#rowsStale) this.#placeColumns();
    if (this.#rowsStale) this.#placeRows(port);
    if (this.#view.lines.length) {
      if (atEnd) this.#target ??= { index: this.#view.lines.length - 1 };
      if (this.#target) this.#scrollToTarget(port);
      this.#paintRows(...this.#fitRows(port));
    } else {
      this.#paintRows(0, -1);
    }
    this.#target = null;
    this.#ground.style.height = `${layout.heights.total}px`;
    element.classList.toggle("is-scrolled", port.left > 0);
    if (port.top !== scrollTop || port.left !== scrollLeft) element.scrollTo(port.left, port.top);
    if (port.top !== scrollTop) port.top = element.scrollTop;
    this.port = port;
    this.emit("draw");
  }

  #restyle() {
    this.#columnsStale = true;
    this.refresh();
  }

  #placeColumns() {
    const { layout, element } = this;
    const view = this.#view;
    const before = `${layout.lefts} ${layout.frozen}`;
    layout.placeColumns(this.#page.clientWidth, view.lines.length);
    if (!this.#columnsStale && before === `${layout.lefts} ${layout.frozen}`) return;
    this.#columnsStale = false;
    element.setAttribute("aria-colcount", view.columns.length + 1);
    this.head.replaceChildren(...headerRows(view, layout));
    for (const part of element.children) part.style.width = `${layout.lefts.at(-1)}px`;
    const cells = view.columns.map((column, at) => {
      const { classes, style } = placing(layout, at);
      const derived = column.holder === "derived";
      const kind = `cell kind-${column.kind}${classes}${derived ? " is-derived" : ""}`;
      return h("div", {
        class: kind,
        style,
        role: "gridcell",
        "data-field": column.key,
        "aria-readonly": derived && "true",
      });
    });
    const number = h("div", { class: "grid-number", role: "rowheader", style: `width:${layout.gutter}px` });
    const template = h("div", { class: "grid-row", role: "row" }, freezing(number, cells, layout.frozen));
    if (this.#template?.isEqualNode(template)) return;
    this.#template = template;
    this.#rows.clear();
    this.body.replaceChildren();
  }

  #placeRows(port) {
    this.#rowsStale = false;
    this.layout.placeRows();
    this.element.setAttribute("aria-rowcount", this.#view.lines.length + 1);
    const anchor = this.#anchor;
    if (anchor?.line.index >= 0) port.top += this.layout.heights.top(anchor.line.index) - anchor.top;
  }

  #scrollToTarget(port) {
    const { layout } = this;
    const { at, start, middle } = this.#target;
    if (at >= layout.frozen) {
      const rightmost = layout.lefts[at] - layout.frozenWidth;
      port.left = Math.min(Math.max(port.left, layout.lefts[at + 1] - port.width), rightmost);
    }
    if (this.#target.index === undefined) return;
    const index = Math.min(this.#target.index, this.#view.lines.length - 1);
    const { heights } = layout;
    const first = heights.indexAt(port.top);
    const within = port.top - heights.top(first);
    for (let each = index, room = port.height; each >= 0 && room > 0; each--) room -= layout.fit(each);
    const least = Math.max(heights.top(first) + within, heights.top(index + 1) - port.height / (middle ? 2 : 1));
    port.top = start ? heights.top(index) : Math.min(least, heights.top(index));
  }

  /** Measures the rows about to be drawn, keeping one of them where it is on the screen, and gives the first and last. */
  #fitRows(port) {
    const { layout } = this;
    const { heights } = layout;
    const { lines } = this.#view;
    port.top = Math.max(0, Math.min(port.top, heights.total - port.height));
    const first = heights.indexAt(port.top);
    const { index } = this.#selection.active;
    const held = this.holdActive && index >= first && heights.top(index) < port.top + port.height ? index : first;
    const offset = heights.top(held) - port.top;
    let [from, to] = [held, held];
    for (let room = offset + MARGIN; from > 0 && (room > 0 || from % BATCH);) room -= layout.fit(--from);
    for (let room = port.height - offset + MARGIN; to < lines.length && room > 0;) room -= layout.fit(to++);
    port.top = Math.max(0, heights.top(held) - offset);
    // At the very top, a row that is added above should come into sight.
    this.#anchor = port.top || this.holdActive ? { line: lines[held], top: heights.top(held) } : null;
    return [from, to - 1];
  }

  #paintRows(from, to) {
    const { lines, columns } = this.#view;
    for (const [line, element] of this.#rows) {
      if (line.index >= from && line.index <= to) continue;
      element.remove();
      this.#rows.delete(line);
    }
    const { range, active, single } = this.#selection;
    const activeRun = single && lines.length ? this.layout.run(active.index, active.at, to - from) : [-1, -1];
    const frame = { from, to, range, active, single, activeRun, today: today() };
    let previous = null;
    for (let index = from; index <= to; index++) {
      const element = this.#rowElement(lines[index]);
      // Kept in order, for screen readers.
      if (element !== (previous ? previous.nextSibling : this.body.firstChild)) {
        if (previous) previous.after(element);
        else this.body.prepend(element);
      }
      this.#placeRow(element, lines[index], range);
      columns.forEach((_, at) => this.#paintCell(element.cells[at], index, at, frame));
      previous = element;
    }
    this.head.querySelectorAll(".grid-heading").forEach((heading, at) => {
      heading.classList.toggle("is-within", at >= range.left && at <= range.right);
    });
  }

  #rowElement(line) {
    if (!this.#rows.has(line)) {
      const element = this.#template.cloneNode(true);
      element.dataset.row = line.row.id;
      element.cells = [...element.querySelectorAll(".cell")];
      for (const cell of element.cells) cell.kind = cell.className;
      this.#rows.set(line, element);
    }
    return this.#rows.get(line);
  }

  #placeRow(element, line, range) {
    const within = line.index >= range.top && line.index <= range.bottom;
    const style = `top:${this.layout.heights.top(line.index)}px;height:${line.height}px`;
    const shown = `${style} ${line.index} ${line.number} ${within}`;
    if (element.shown === shown) return;
    element.shown = shown;
    element.style.cssText = style;
    element.className = `grid-row${within ? " is-within" : ""}${line.number ? "" : " is-blank"}`;
    element.setAttribute("aria-rowindex", line.index + 2);
    const frozen = element.firstChild;
    // Each lies over those below it, into which the text of a merged cell reaches.
    frozen.style.zIndex = TOP_LAYER - line.index;
    frozen.firstChild.textContent = line.number || "+";
    if (!line.number) frozen.firstChild.title = gettext("Type here to add a row");
  }

  /** The classes of a text that may not fit its cell. */
  #clipping(text, at) {
    if (!this.#view.state.wrap) return "cell-text is-cut";
    return countLines(text, this.layout.widths[at]) < MAX_LINES ? "" : "cell-text is-long";
  }

  #paintCell(cell, index, at, { from, to, range, active, single, activeRun, today }) {
    const { lines, columns } = this.#view;
    const [{ row }, column] = [lines[index], columns[at]];
    const look = lookOf(row, column, today);
    for (const decorate of this.decorators) decorate(look, row, column);
    let { state } = look;
    let span = 0;
    if (column.merges) {
      const continues = index < lines.length - 1 && merged(row, lines[index + 1].row, column);
      const follows = index > from && merged(row, lines[index - 1].row, column);
      if (continues) state += " is-continued";
      if (follows) state += " is-repeat";
      if (continues && !follows) {
        const last = this.layout.run(index, at, to - index)[1];
        span = this.layout.heights.top(last + 1) - this.layout.heights.top(index);
      }
    }
    const selected = index >= range.top && index <= range.bottom && at >= range.left && at <= range.right;
    const isActive = index === active.index && at === active.at;
    if (single) {
      const inRun = at === active.at && index >= activeRun[0] && index <= activeRun[1];
      if (inRun && index === Math.max(from, activeRun[0])) state += span ? " is-active-run" : " is-active";
    } else if (selected) {
      state += isActive ? " is-selected is-active" : " is-selected";
    }
    if (index === range.bottom && at === range.right && activeRun[0] === activeRun[1]) state += " has-handle";
    if (span || look.badge || look.mark || look.visitor) state += " has-parts";
    if (column.kind === "text" && look.text) look.style ||= this.#clipping(look.text, at);
    paintCell(cell, look, span);
    const shown = `${state} ${selected} ${isActive}`;
    if (cell.state === shown) return;
    cell.state = shown;
    cell.className = cell.kind + state;
    cell.ariaSelected = selected ? "true" : null;
    if (isActive) cell.id = `cell-${row.id}-${at}`;
    else cell.removeAttribute("id");
  }
}
