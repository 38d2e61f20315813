/** Copy, cut and paste. They go by the text box's own events, since plain HTTP has no clipboard API. */
import { uuid7 } from "../../lib/api.js";
import { notify } from "../../lib/dialog.js";
import { textOf } from "../model/columns.js";
import { fillMerged, formatCells, formatTable, parseCells } from "../model/tsv.js";

export class Clipboard {
  #app;
  /** @type {string | null} Text that the next copy takes in place of the selection. */
  #text = null;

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
    // As in Excel, a block is repeated through a range that is a whole multiple of it.
    const span = (selected, size) => (selected % size ? size : selected);
    const height = span(Math.max(selection.lines.length, 1), block.length);
    const width =
      selection.wholeRows && block[0].length > 1 ? block[0].length : span(right - left + 1, block[0].length);
    const columns = view.columns.slice(left, left + width);
    const cells = [];
    for (let down = 0; down < height; down++) {
      const line = view.lines[top + down];
      const place = { row: line?.row.id ?? uuid7(), fresh: !line?.number };
      const texts = block[down % block.length];
      columns.forEach((column, at) => cells.push({ ...place, column, text: texts[at % texts.length] }));
    }
    if (columns.every((column) => column.holder === "derived")) return edits.explainObstacle();
    if ((await edits.write(cells)) === null) return;
    const last = Math.max(top, Math.min(height > 1 ? top + height - 1 : bottom, view.count - 1));
    selection.select({ index: top, at: left }, { index: last, at: left + width - 1 });
    if (block.some((texts) => texts.slice(columns.length).some(Boolean))) {
      notify(gettext("What lay beyond the last column was left out."), { error: true });
    }
  }
}
