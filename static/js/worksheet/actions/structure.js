/** Adds, duplicates, moves and deletes branches of the failure chain. */
import { uuid7 } from "../../lib/api.js";
import { notify } from "../../lib/dialog.js";
import { fill } from "../../lib/dom.js";
import { branchOf, levelOf, stepOver } from "../model/branches.js";
import { LEVELS, LEVEL_KEYS } from "../model/columns.js";
import { figure } from "../model/values.js";
import { chooseParent, confirmDeletion } from "../ui/questions.js";
import { explainOnce } from "./access.js";
import { MAX_ROWS } from "./edits.js";

/** @typedef {import("../model/store.js").Line} Line */

const idsOf = (lines) => lines.map((line) => line.row.id);

export class Structure {
  #app;

  /** @param {import("../app.js").App} app */
  constructor(app) {
    this.#app = app;
  }

  /**
   * What a command works on: the selected rows, or from a single cell its whole branch.
   * @returns {{lines: Line[], level: import("../model/columns.js").Level}}
   */
  get chosen() {
    const { selection, store } = this.#app;
    const level = selection.wholeRows ? "cause" : levelOf(selection.columns[0]);
    if (selection.single && selection.line.number)
      return { level, lines: branchOf(store.order, selection.line, level) };
    return { level, lines: selection.lines.sort((a, b) => a.number - b.number) };
  }

  /**
   * Adds a row beside the active row's branch, sharing what stands above `level`, and puts the cursor in it.
   * @param {import("../model/columns.js").Level} level
   * @param {"after" | "before"} [side]
   */
  async add(level, side = "after") {
    const { selection, store, view, sync } = this.#app;
    if (!store.records.allRows) await sync.loaded;
    const line = selection.line?.number ? selection.line : view.lines[view.count - 1];
    const id = uuid7();
    const add = { rows: [{ id }], level };
    if (line) add[side] = branchOf(store.order, line, level).at(side === "after" ? -1 : 0).row.id;
    const cell = { row: id, field: LEVEL_KEYS[level] };
    this.#app.send({ kind: "edits", path: "edits/", body: { edits: [], add, shared: true } }, cell);
    this.#app.goTo(cell.row, cell.field);
  }

  async duplicate() {
    const { lines, level } = await this.#whole();
    if (!lines) return;
    const { selection, editor } = this.#app;
    const { id, key } = selection.active;
    const write = this.#app.send({ path: "rows/duplicate/", body: { rows: idsOf(lines), level } });
    const stop = this.#app.outbox.on("answered", (answered, answer) => {
      if (answered !== write) return;
      stop();
      if (answer.rows && selection.active.id === id && !editor.session) this.#app.goTo(answer.rows[0], key);
    });
  }

  /** @param {1 | -1} step */
  async step(step) {
    const { lines, level } = await this.#whole();
    if (!lines) return;
    const beyond = stepOver(this.#app.store.order, lines, level, step);
    if (beyond) this.moveBeside(lines, beyond, step > 0 ? "after" : "before");
    if (beyond === null)
      explainOnce(gettext("This is the end of its branch. To give it another parent, use “Move to…”."));
  }

  /**
   * @param {Line[]} lines
   * @param {Line} anchor
   * @param {"after" | "before"} side
   * @param {"item" | "function" | "mode"} [adopt] How much of the anchor's chain the rows take.
   */
  moveBeside(lines, anchor, side, adopt) {
    const { view, grid, selection } = this.#app;
    if (view.sorted && !adopt) return explainOnce(gettext("Rows can be reordered only while the view is not sorted."));
    this.#app.send({ kind: "move", path: "rows/move/", body: { rows: idsOf(lines), [side]: anchor.row.id, adopt } });
    grid.reveal({ index: selection.active.index });
  }

  async moveElsewhere() {
    const { lines, level } = await this.#whole();
    if (!lines) return;
    const { order } = this.#app.store;
    const parent = LEVELS[Math.max(0, Math.min(LEVELS.indexOf(level) - 1, 2))];
    const moving = new Set(lines);
    const ends = [];
    for (let number = 0; number < order.length;) {
      const branch = branchOf(order, order[number], parent);
      ends.push(branch.findLast((line) => !moving.has(line)));
      number += branch.length;
    }
    const anchor = await chooseParent(ends.filter(Boolean), parent, level === "item");
    if (anchor) this.moveBeside(lines, anchor, "after", level === "item" ? undefined : parent);
  }

  async delete() {
    const { lines } = await this.#whole();
    if (!lines) return;
    const { store, history, selection } = this.#app;
    const { revision } = store.records;
    if (!(await confirmDeletion(lines, store))) return;
    const { top } = selection.range;
    const write = this.#app.send({ kind: "delete", path: "rows/delete/", body: { rows: idsOf(lines), revision } });
    selection.moveTo({ index: top, at: selection.active.at });
    const message = ngettext("Deleted %(count)s row.", "Deleted %(count)s rows.", lines.length);
    const action = { label: gettext("Undo"), run: () => history.undo(write) };
    notify(fill(message, { count: figure(lines.length) }), { action });
  }

  /** `chosen`, once every row is here; nothing where that is too much for one step. */
  async #whole() {
    if (!this.#app.store.records.allRows) await this.#app.sync.loaded;
    const { chosen } = this;
    if (chosen.lines.length <= MAX_ROWS) return chosen.lines.length ? chosen : {};
    notify(fill(gettext("One step can take %(rows)s rows at most."), { rows: figure(MAX_ROWS) }), { error: true });
    return {};
  }
}
