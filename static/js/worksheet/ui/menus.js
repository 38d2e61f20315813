/** The menus of cells, columns and the toolbar. */
import { notify } from "../../lib/dialog.js";
import { fill, h } from "../../lib/dom.js";
import { LEVELS } from "../model/columns.js";
import { filterForm } from "./filter.js";
import { checkItem, menuItem, openMenu, openPopover } from "./popover.js";
import { askForName } from "./questions.js";

/** @typedef {import("./popover.js").Anchor} Anchor */

const without = (list, value) => list.filter((each) => each !== value);

export class Menus {
  #app;

  /** @param {import("../app.js").App} app */
  constructor(app) {
    this.#app = app;
  }

  /** @param {Anchor} anchor */
  forCells(anchor) {
    const { commands, structure, selection } = this.#app;
    if (!selection.line) return;
    const { level } = structure.chosen;
    const adding = this.#items(`add-${level}`, "above").map((item, at) =>
      at ? item : { ...item, keys: ["Ctrl+Enter"] },
    );
    openMenu(anchor, gettext("Cell"), [
      this.#items("cut", "copy", "paste", "clear", "fill"),
      adding,
      this.#items("duplicate", "up", "down", "move", "delete"),
      this.#items("link", ...commands.all.filter((command) => command.menu)),
    ]);
  }

  /** @param {Anchor} anchor */
  forAdding(anchor) {
    openMenu(anchor, gettext("Add"), [this.#items(...LEVELS.map((level) => `add-${level}`)), [this.#addColumn()]]);
  }

  /**
   * @param {import("../model/columns.js").Column} column
   * @param {Anchor} [anchor] Its heading, unless given.
   */
  forColumn(column, anchor = this.#app.grid.head.querySelector(`[data-field="${column.key}"]`)) {
    const { view, access } = this.#app;
    const { key } = column;
    const { sort, hidden } = view.state;
    const others = sort.filter((each) => each.key !== key);
    // As in Excel, rows that tie keep the order of the sorts before.
    const sortItem = (label, icon, descending) => {
      const checked = sort.some((each) => each.key === key && each.descending === descending);
      const run = () => view.update({ sort: checked ? others : [{ key, descending }, ...others].slice(0, 3) });
      return menuItem({ label, icon, checked, run });
    };
    const hide = () => view.update({ hidden: [...hidden, key] });
    openPopover(anchor, column.label, [
      h("p", { class: "menu-title" }, column.label),
      sortItem(gettext("Sort ascending"), "sort-ascending", false),
      sortItem(gettext("Sort descending"), "sort-descending", true),
      menuItem({ label: gettext("Hide this column"), icon: "eye-off", run: hide, disabled: view.columns.length < 2 }),
      column.holder === "row" && access.canEdit && this.#customItems(column).map((item) => menuItem(item)),
      h("hr"),
      filterForm(this.#app, column),
    ]);
  }

  /** @param {Anchor} anchor */
  forFilters(anchor) {
    const { view, store } = this.#app;
    const quick = [...view.quickFilters].map(([name, { label }]) =>
      checkItem(label, view.state.quick.includes(name), (on) =>
        view.update({ quick: on ? [...view.state.quick, name] : without(view.state.quick, name) }),
      ),
    );
    const byColumn = (column) =>
      menuItem({
        label: column.label,
        checked: column.key in view.state.filters,
        run: () => this.forColumn(column, anchor),
      });
    openPopover(anchor, gettext("Filter"), [
      quick,
      h("hr"),
      h("p", { class: "menu-title" }, gettext("Sort or filter by a column")),
      h("div", { class: "popover-list" }, store.columns.map(byColumn)),
    ]);
  }

  /** @param {Anchor} anchor */
  forColumns(anchor) {
    const { view, store, access } = this.#app;
    const item = ({ key, label }) =>
      checkItem(label, !view.state.hidden.includes(key), (on) =>
        view.update({ hidden: on ? without(view.state.hidden, key) : [...view.state.hidden, key] }),
      );
    const reset = () => view.update({ hidden: [], widths: {} });
    openPopover(anchor, gettext("Columns"), [
      h("div", { class: "popover-list is-tall" }, store.columns.map(item)),
      h("hr"),
      menuItem({ label: gettext("Show all, at their usual widths"), icon: "restore", run: reset }),
      access.canEdit && menuItem(this.#addColumn()),
    ]);
  }

  /** @param {...(string | import("../actions/commands.js").Command)} wanted Commands, or their ids. */
  #items(...wanted) {
    const { commands, access } = this.#app;
    return wanted
      .map((each) => (typeof each === "string" ? commands.get(each) : each))
      .filter((command) => access.canEdit || !command.writes)
      .map((command) => ({ ...command, disabled: !commands.allows(command), run: () => commands.run(command) }));
  }

  #addColumn() {
    const { outbox, store, view, grid, selection } = this.#app;
    const run = async () => {
      const name = await askForName(gettext("Add a column"), gettext("Add"));
      if (!name) return;
      const write = this.#app.send({ path: "columns/", body: { name } });
      const stop = outbox.on("answered", (answered) => {
        if (answered !== write) return;
        stop();
        if (this.#app.editor.session) return;
        selection.moveTo({ index: selection.active.index, at: view.columns.indexOf(store.columns.at(-1)) });
        grid.reveal(selection.active);
      });
    };
    return { label: gettext("Add a column"), icon: "columns-3", run };
  }

  #customItems(column) {
    const { history } = this.#app;
    const path = `columns/${column.attribute}/`;
    const rename = async () => {
      const name = await askForName(gettext("Rename this column"), gettext("Save"), column.label);
      if (name) history.send({ method: "PATCH", path, body: { name } });
    };
    const remove = () => {
      const write = history.send({ method: "DELETE", path });
      const action = { label: gettext("Undo"), run: () => history.undo(write) };
      notify(fill(gettext("Deleted the column “%(label)s” and what it held."), column), { action });
    };
    return [
      { label: gettext("Rename this column"), icon: "pencil", run: rename },
      { label: gettext("Delete this column"), icon: "trash", run: remove },
    ];
  }
}
