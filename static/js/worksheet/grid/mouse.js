/** The mouse in the grid: selecting, the fill handle, dragging rows, resizing columns, and opening menus. */
import { h } from "../../lib/dom.js";
import { textOf } from "../model/columns.js";
import { MAX_WIDTH, MIN_WIDTH } from "../model/query.js";
import { HEADER_HEIGHT } from "./layout.js";
import { widthFor } from "./measure.js";

const HANDLE_PIXELS = 8;

export class Mouse {
  #app;

  /** @param {import("../app.js").App} app */
  constructor(app) {
    this.#app = app;
    const { grid, editor } = app;
    grid.element.addEventListener("mousedown", (event) => this.#press(event));
    grid.element.addEventListener("contextmenu", (event) => this.#menu(event));
    grid.head.addEventListener("click", (event) => event.target.matches(".grid-resizer") || this.#menu(event));
    // The menu key, and Shift+F10, go to the text box.
    editor.input.addEventListener("contextmenu", (event) => {
      if (editor.session) return;
      event.preventDefault();
      const { left, bottom } = editor.input.getBoundingClientRect();
      app.menus.forCells({ x: left, y: bottom });
    });
  }

  #press(event) {
    const { grid, editor, selection, view } = this.#app;
    const { target } = event;
    event.preventDefault();
    editor.focus();
    if (target === grid.element && event.offsetX >= grid.element.clientWidth) return; // a scroll bar
    if (target === grid.element && event.offsetY >= grid.element.clientHeight) return;
    editor.finish();
    if (target.matches(".grid-resizer")) return this.#resize(event, target.parentNode.dataset.field);
    if (target.matches("[data-corner]")) return selection.selectRows(0, view.count - 1);
    if (!target.closest(".grid-row")) return;
    const place = grid.placeAt(event.clientX, event.clientY);
    const { top, bottom, left, right } = selection.range;
    const inRows = place.index >= top && place.index <= bottom;
    if (target.matches(".grid-number")) return this.#pressNumber(event, place.index, inRows && selection.wholeRows);
    if (event.button !== 0) {
      if (!inRows || place.at < left || place.at > right) selection.moveTo(place);
    } else if (onHandle(event) && this.#app.access.canEdit) {
      this.#dragHandle();
    } else if (event.detail === 2 && inRows && place.at === left) {
      editor.open();
    } else {
      if (event.shiftKey) selection.extendTo(place);
      else selection.moveTo(place);
      this.#drag((over) => selection.extendTo(over));
    }
  }

  #pressNumber(event, index, selected) {
    const { selection, view, access } = this.#app;
    if (selected && event.button !== 0) return;
    if (index === view.count) return selection.moveTo({ index, at: 0 });
    if (selected && !event.shiftKey && access.canEdit) return this.#dragRows(index);
    const start = event.shiftKey ? selection.from.index : index;
    selection.selectRows(start, index);
    if (event.button === 0) this.#drag((over) => selection.selectRows(start, over.index), null, { sideways: false });
  }

  #dragHandle() {
    const { selection, edits } = this.#app;
    const source = selection.range;
    const stretch = ({ index }) =>
      selection.select(
        { index: Math.min(source.top, index), at: source.left },
        { index: Math.max(source.bottom, index), at: source.right },
        selection.active,
      );
    this.#drag(stretch, () => edits.fillFrom(source), { sideways: false });
  }

  #dragRows(pressed) {
    const { grid, selection, view, structure } = this.#app;
    const { top, bottom } = selection.range;
    const marker = h("div", { class: "grid-drop" });
    let target = null;
    const over = ({ index }) => {
      target = index >= top && index <= bottom ? null : Math.min(index, view.count - 1);
      if (target === null) return marker.remove();
      marker.style.top = `${grid.layout.heights.top(target > bottom ? target + 1 : target)}px`;
      grid.body.append(marker);
    };
    const drop = () => {
      marker.remove();
      if (target === null || target === bottom) selection.selectRows(pressed, pressed);
      else structure.moveBeside(selection.lines, view.lines[target], target > bottom ? "after" : "before");
    };
    this.#drag(over, drop, { sideways: false });
  }

  /** Follows the pointer from cell to cell until it is let go, scrolling while it is beyond an edge. */
  #drag(over, drop, { sideways = true } = {}) {
    const { grid, selection } = this.#app;
    const fromFrozen = selection.from.at < grid.layout.frozen;
    let pointer, last;
    const follow = () => {
      const place = grid.placeAt(pointer.clientX, pointer.clientY);
      if (place.index !== last?.index || place.at !== last?.at) over((last = place));
    };
    const timer = setInterval(() => {
      if (!pointer) return;
      const { top, left } = grid.element.getBoundingClientRect();
      const beyond = (point, start, end) => (point < start ? point - start : Math.max(0, point - end));
      const start = left + (fromFrozen ? 0 : grid.layout.frozenWidth);
      const x = sideways ? beyond(pointer.clientX, start, left + grid.port.width - 4) : 0;
      const y = beyond(pointer.clientY, top + HEADER_HEIGHT, top + HEADER_HEIGHT + grid.port.height - 4);
      if (!x && !y) return;
      grid.element.scrollBy(x, y);
      follow();
    }, 40);
    const move = (event) => {
      pointer = event;
      follow();
    };
    track(move, () => {
      clearInterval(timer);
      drop?.();
    });
  }

  #resize(event, key) {
    const { view, grid } = this.#app;
    const at = view.columns.findIndex((column) => column.key === key);
    const resize = (width) =>
      view.update({
        widths: { ...view.state.widths, [key]: Math.round(Math.min(Math.max(width, MIN_WIDTH), MAX_WIDTH)) },
      });
    if (event.detail === 2) {
      const first = grid.layout.heights.indexAt(grid.port.top);
      const texts = view.lines.slice(first, first + 200).map(({ row }) => textOf(row, view.columns[at]));
      return resize(Math.min(480, Math.max(...[view.columns[at].heading, ...texts].map(widthFor)) + 8));
    }
    const start = grid.layout.widths[at] - event.clientX;
    track((moved) => resize(start + moved.clientX));
  }

  #menu(event) {
    const { menus, store } = this.#app;
    const heading = event.target.closest(".grid-heading");
    event.preventDefault();
    if (heading) menus.forColumn(store.column(heading.dataset.field));
    else if (event.target.closest(".grid-row")) menus.forCells({ x: event.clientX, y: event.clientY });
  }
}

function onHandle({ target, clientX, clientY }) {
  const box = target.closest(".has-handle")?.getBoundingClientRect();
  return box && box.right - clientX < HANDLE_PIXELS && box.bottom - clientY < HANDLE_PIXELS;
}

function track(move, end) {
  const release = () => {
    removeEventListener("mousemove", move);
    end?.();
  };
  addEventListener("mousemove", move);
  addEventListener("mouseup", release, { once: true });
}
