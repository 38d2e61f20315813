/** Copy, cut and paste. They go by the text box's own events, since plain HTTP has no clipboard API. */
import { uuid7 } from "../../lib/api.js";
import { notify } from "../../lib/dialog.js";
import { fill } from "../../lib/dom.js";
import { textOf } from "../model/columns.js";
import { fillParents, findHeadings } from "../model/pasting.js";
import { fillMerged, formatCells, formatTable, parseCells } from "../model/tsv.js";

export class Clipboard {
  #app;
  /** @type {string | null} Text that the next copy takes in place of the selection. */
  #text = null;
  /** The cells last copied here. They are pasted as they are: a blank among them is a true one. */
  #copied = "";

  /** @param {import("../app.js").App} app */
  constructor(app) {
    this.#app = app;
    const { editor, access, edits } = app;
    const listen = (name, run) =>
      editor.input.addEventListener(name, (event) => {
        if (editor.session) return;
        event.preventDefault();
        run(event.clipboardData);
      });
    listen("copy", (data) => this.#copy(data));
    listen("cut", (data) => {
      this.#copy(data);
      if (access.canEdit) edits.clear();
    });
    listen("paste", (data) => this.#paste(data.getData("text/plain"), data.getData("text/html")));
  }

  /** @param {"copy" | "cut"} name */
  send(name) {
    this.#app.editor.focus();
    document.execCommand(name);
  }

  /** @param {string} text */
  copyText(text) {
    this.#text = text;
    this.send("copy");
    this.#text = null;
  }

  /** Pastes from a menu, where the browser allows that. */
  async ask() {
    try {
      this.#paste(await navigator.clipboard.readText(), "");
    } catch {
      notify(gettext("Press Ctrl+V to paste: the browser lets only that key read the clipboard."));
    }
  }

  /** @param {DataTransfer} data */
  #copy(data) {
    if (this.#text !== null) return data.setData("text/plain", this.#text);
    const { lines, columns, single } = this.#app.selection;
    const cells = lines.map(({ row }) => columns.map((column) => textOf(row, column)));
    const text = formatCells(cells);
    this.#copied = formatCells(parseCells(text));
    const isText = columns.map((column) => column.kind === "text");
    data.setData("text/plain", single && text !== "\r\n" ? text.slice(0, -2) : text);
    data.setData("text/html", formatTable(cells, isText));
  }

  async #paste(text, html) {
    const { access, view, selection, edits, store, sync } = this.#app;
    if (!access.canEdit) return access.explain();
    if (!text) return;
    // Which rows exist, and which are new, is known only once all are here.
    if (!store.records.allRows) await sync.loaded;
    const block = parseCells(text);
    fillMerged(block, html);
    const { top, bottom, left, right } = selection.range;
    const foreign = formatCells(block) !== this.#copied;
    const headings = foreign ? findHeadings(block, view.columns, left) : null;
    const names = block.splice(0, headings?.count ?? 0).at(-1);
    if (!block.length) return notify(gettext("Only headings were copied, so nothing was pasted."));
    // As in Excel, a block is repeated through a range that is a whole multiple of it.
    const span = (selected, size) => (selected % size ? size : selected);
    const height = span(Math.max(selection.lines.length, 1), block.length);
    const width =
      selection.wholeRows && block[0].length > 1 ? block[0].length : span(right - left + 1, block[0].length);
    const columns = headings?.columns ?? view.columns.slice(left, left + width);
    const continued = foreign ? fillParents(block, columns.slice(0, block[0].length)) : 0;
    const cells = [];
    for (let down = 0; down < height; down++) {
      const line = view.lines[top + down];
      const place = { row: line?.row.id ?? uuid7(), fresh: !line?.number };
      const texts = block[down % block.length];
      columns.forEach((column, at) => column && cells.push({ ...place, column, text: texts[at % texts.length] }));
    }
    if (cells.every(({ column }) => column.holder === "derived")) return edits.explainObstacle();
    if ((await edits.write(cells)) === null) return;
    const last = Math.max(top, Math.min(height > 1 ? top + height - 1 : bottom, view.count - 1));
    const places = columns.filter(Boolean).map((column) => view.columns.indexOf(column));
    selection.select({ index: top, at: Math.min(...places) }, { index: last, at: Math.max(...places) });
    const notes = [
      headings && gettext("The headings were not pasted."),
      continued && gettext("Blank parents were taken from the row above."),
    ].filter(Boolean);
    if (notes.length) notify(notes.join(" "));
    const unknown = [...columns.keys()].filter((at) => !columns[at] && block.some((texts) => texts[at]));
    if (unknown.length) {
      const list = unknown.map((at) => names[at] || `#${at + 1}`).join(", ");
      const message = gettext("Left out, since no column shown has that heading: %(list)s");
      notify(fill(message, { list }), { error: true });
    }
    if (block.some((texts) => texts.slice(columns.length).some(Boolean))) {
      notify(gettext("What lay beyond the last column was left out."), { error: true });
    }
  }
}
