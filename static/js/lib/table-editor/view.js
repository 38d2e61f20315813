/** Draws the rows of a table that are in sight, and follows the mouse. */
import { h, icon } from "../dom.js";
import { arrange } from "../following.js";

const INDENT = 18;
const SPARE_ROWS = 6;
let tables = 0;

export class View {
  cursorId = `te-cursor-${++tables}`;
  gridId = `te-grid-${tables}`;
  #rows = h("div", { role: "rowgroup" });
  body = h("div", { class: "te-body" }, this.#rows);
  /** It scrolls with the rows and holds the text box, which may not stand inside a grid. */
  overlay = h("div", { class: "te-overlay" });
  #grid;
  #table;
  #head;
  #height;
  #printing = false;
  /** The rows on screen by what they show, so that a key or a scroll builds only those that differ. */
  #drawn = new Map();

  /**
   * @param {import("../table-editor.js").TableEditor} table
   * @param {HTMLElement} host
   */
  constructor(table, host) {
    const { columns, options } = table;
    this.#table = table;
    this.host = host;
    this.#height = 12 + 18 * (options.lines ?? 1);
    const heading = ({ label, kind }) =>
      h("div", { role: "columnheader", class: `te-${kind ?? "text"}`, title: label }, label);
    this.#head = h("div", { class: "te-head", role: "row", "aria-rowindex": 1 }, columns.map(heading));
    this.#grid = h("div", { id: this.gridId, class: "te-grid", role: "grid", "aria-label": options.label }, this.#head, this.body);
    this.port = h("div", { class: "te-port" }, this.overlay, this.#grid);
    this.#grid.ariaReadOnly = String(Boolean(options.readOnly));
    host.classList.add("te");
    host.append(this.port);
    const widths = columns.map(({ width }) => (width ? `${width}px` : "minmax(200px, 1fr)"));
    host.style.setProperty("--te-columns", widths.join(" "));
    host.style.setProperty("--te-width", `${columns.reduce((sum, { width }) => sum + (width ?? 200), 0)}px`);
    host.style.setProperty("--te-lines", options.lines ?? 1);
    this.port.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => requestAnimationFrame(() => this.draw())).observe(this.port);
    for (const name of ["beforeprint", "afterprint"]) addEventListener(name, () => this.draw(name === "beforeprint"));
    this.#rows.addEventListener("mousedown", (event) => this.#pressed(event));
  }

  get pageRows() {
    return Math.max(1, Math.floor((this.port.clientHeight - this.#head.offsetHeight) / this.#height));
  }

  /** In the body's coordinates. */
  cursorBox() {
    const { row, at } = this.#table.cursor;
    const { offsetLeft, offsetWidth } = this.#head.children[at];
    return { left: offsetLeft, top: row * this.#height, width: offsetWidth, height: this.#height };
  }

  reveal() {
    const { port } = this;
    const { left, top, width, height } = this.cursorBox();
    const head = this.#head.offsetHeight;
    port.scrollTop = Math.min(top, Math.max(port.scrollTop, top + height + head - port.clientHeight));
    port.scrollLeft = Math.min(left, Math.max(port.scrollLeft, left + width - port.clientWidth));
    this.draw();
  }

  draw(all = this.#printing) {
    this.#printing = all;
    const { rows, input, range } = this.#table;
    this.body.style.height = `${rows.length * this.#height}px`;
    this.#grid.ariaRowCount = rows.length + 1;
    const first = all ? 0 : Math.max(0, Math.floor(this.port.scrollTop / this.#height) - SPARE_ROWS);
    const shown = all ? rows : rows.slice(first, first + this.pageRows + 2 * SPARE_ROWS);
    this.#rows.style.paddingTop = `${first * this.#height}px`;
    const drawn = shown.map((record, index) => {
      const look = this.#lookOf(record, first + index, range);
      return [look, this.#drawn.get(look) ?? this.#row(record, first + index, range)];
    });
    this.#drawn = new Map(drawn);
    arrange(this.#rows, [...this.#drawn.values()]);
    this.overlay.style.top = `${this.#head.offsetHeight}px`;
    input.place();
  }

  /** What `render` draws cannot be compared, so such rows are built anew after each `refresh`. */
  #lookOf(record, row, { top, bottom, left, right }) {
    const table = this.#table;
    const cells = table.columns.map((column) => {
      const typed = table.saving.at(record, column);
      return [
        typed?.text,
        typed?.error,
        table.textOf(record, column),
        table.editable(record, column),
        column.render && table.version,
      ];
    });
    const selection = row >= top && row <= bottom && [left, right, row === table.cursor.row && table.cursor.at];
    return JSON.stringify([record.id, row, record.depth, record.folded, record.unmade, selection, cells]);
  }

  #row(record, row, { top, bottom, left, right }) {
    const table = this.#table;
    const { cursor, options, columns, saving } = table;
    const cells = columns.map((column, at) => {
      const typed = saving.at(record, column);
      const text = typed?.text ?? table.textOf(record, column);
      const drawn = !typed && !record.unmade && column.render?.(record);
      const hint = record.unmade && !saving.unmade.has(record.id) && at === 0;
      const attributes = {
        role: "gridcell",
        id: row === cursor.row && at === cursor.at && this.cursorId,
        class: `te-${column.kind ?? "text"} ${row === cursor.row && at === cursor.at ? "is-cursor" : ""}`,
        title: typed?.error ?? (text.length > 16 && text),
        "data-key": column.key,
        "aria-selected": String(row >= top && row <= bottom && at >= left && at <= right),
        "aria-invalid": typed?.error && "true",
        "aria-busy": typed && !typed.error && "true",
        "aria-readonly": !options.readOnly && !table.editable(record, column) && "true",
      };
      const content = hint ? (options.placeholder ?? gettext("Type here to add a line")) : drawn || text;
      const cell = h("div", attributes, h("span", { class: hint && "te-hint" }, content));
      if (options.outline && at === 0) {
        const arrow = record.folded !== undefined && icon(record.folded ? "chevron-right" : "chevron-down");
        cell.prepend(h("i", { class: arrow ? "te-fold" : "te-leaf" }, arrow));
        if (options.drop) cell.prepend(h("i", { class: "te-grip" }, !record.unmade && icon("grid-dots")));
        cell.style.paddingLeft = `${4 + (record.depth ?? 0) * INDENT}px`;
      }
      return cell;
    });
    return h("div", { class: "te-row", role: "row", "aria-rowindex": row + 2, "data-id": record.id }, cells);
  }

  /** @param {MouseEvent} event */
  #cellAt({ clientX, clientY }) {
    const row = Math.floor((clientY - this.body.getBoundingClientRect().top) / this.#height);
    return [row, [...this.#head.children].findLastIndex((cell) => cell.getBoundingClientRect().left <= clientX)];
  }

  /** Drags the selected rows to above or below another, or onto it. */
  #carry(from) {
    const table = this.#table;
    if (!table.selected.includes(table.rows[from])) table.moveTo(from, 0);
    const carried = table.selected;
    const mark = this.body.appendChild(h("div", { hidden: true }));
    let target, where;
    const follow = ({ clientY }) => {
      const { top, bottom } = this.port.getBoundingClientRect();
      const edge = this.#head.offsetHeight;
      this.port.scrollTop += (clientY > bottom - edge ? 12 : 0) - (clientY < top + edge ? 12 : 0);
      const place = (clientY - this.body.getBoundingClientRect().top) / this.#height;
      target = table.rows[Math.floor(place)];
      where = place % 1 < 0.25 ? "before" : place % 1 > 0.75 && target?.folded !== false ? "after" : "parent";
      mark.hidden = !target || target.unmade || carried.some(({ id }) => id === target.id);
      mark.className = `te-drop is-${where}`;
      Object.assign(mark.style, { top: `${Math.floor(place) * this.#height}px`, height: `${this.#height}px` });
    };
    const drop = () => {
      removeEventListener("mousemove", follow);
      mark.remove();
      if (!mark.hidden) table.options.drop(carried, target, where);
    };
    addEventListener("mousemove", follow);
    addEventListener("mouseup", drop, { once: true });
  }

  /** @param {MouseEvent} event */
  #pressed(event) {
    const table = this.#table;
    // The text box keeps the focus. Drawing again would take a link from under the click.
    event.preventDefault();
    if (event.button || event.target.closest("a, button")) return;
    const [row, at] = this.#cellAt(event);
    const again = row === table.cursor.row && at === table.cursor.at && !event.shiftKey;
    table.focus();
    table.input.released = false;
    if (event.target.closest(".te-grip") && !table.rows[row].unmade) return this.#carry(row);
    table.moveTo(row, at, event.shiftKey);
    if (event.target.closest(".te-fold")) return table.emit("fold", table.rows[row]);
    if (again && (event.detail > 1 || table.columns[at].choices)) return table.input.open();
    const drag = (moved) => {
      const to = this.#cellAt(moved);
      if (to[0] !== table.cursor.row || to[1] !== table.cursor.at) table.moveTo(...to, true);
    };
    addEventListener("mousemove", drag);
    addEventListener("mouseup", () => removeEventListener("mousemove", drag), { once: true });
  }
}
