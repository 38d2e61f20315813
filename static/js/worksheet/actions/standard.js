/** The worksheet's own commands. Their keys avoid those that Chrome and Edge keep for themselves. */
import { notify } from "../../lib/dialog.js";
import { fill } from "../../lib/dom.js";
import { levelOf } from "../model/branches.js";
import { LEVELS } from "../model/columns.js";
import { today } from "../model/values.js";
import { showHelp } from "../ui/help.js";

/** @param {import("../app.js").App} app */
export function addStandardCommands(app) {
  const add = (id, label, icon, keys, run, more) => app.commands.add({ id, label, icon, keys, run, ...more });
  cellCommands(app, add);
  rowCommands(app, add);
  viewCommands(app, add);
}

function cellCommands(app, add) {
  const { history, edits, selection, view } = app;
  const writes = true;
  const flip = (step) => step?.cell && view.line(step.cell.row)?.index >= 0 && app.goTo(step.cell.row, step.cell.field);
  add("undo", gettext("Undo"), "arrow-back-up", ["Ctrl+KeyZ"], () => flip(history.undo()), {
    writes,
    enabled: () => history.done.length > 0,
  });
  add("redo", gettext("Redo"), "arrow-forward-up", ["Ctrl+KeyY", "Ctrl+Shift+KeyZ"], () => flip(history.redo()), {
    writes,
    enabled: () => history.undone.length > 0,
  });
  const native = true;
  add("cut", gettext("Cut"), "cut", ["Ctrl+KeyX"], () => app.clipboard.send("cut"), { writes, native });
  add("copy", gettext("Copy"), "copy", ["Ctrl+KeyC"], () => app.clipboard.send("copy"), { native });
  add("paste", gettext("Paste"), "clipboard", ["Ctrl+KeyV"], () => app.clipboard.ask(), { writes, native });
  add("clear", gettext("Clear"), "x", ["Delete"], () => edits.clear(), { writes });
  add("fill", gettext("Fill down"), "arrow-down", ["Ctrl+KeyD"], () => edits.fillDown(), { writes });
  add("today", gettext("Type today's date"), "calendar", ["Ctrl+Semicolon"], () => app.editor.open(today()), {
    writes,
  });
  add("all", gettext("Select everything"), null, ["Ctrl+KeyA"], () => selection.selectRows(0, view.count - 1));
  add("rows", gettext("Select whole rows"), null, ["Shift+Space"], () =>
    selection.selectRows(selection.from.index, selection.to.index),
  );
  add("columns", gettext("Select whole columns"), null, ["Ctrl+Space"], () =>
    selection.select(
      { index: 0, at: selection.from.at },
      { index: view.count - 1, at: selection.to.at },
      selection.active,
    ),
  );
  add("save", "", null, ["Ctrl+KeyS"], () => notify(gettext("Every edit is saved as you make it.")));
}

function rowCommands({ structure, selection, view }, add) {
  const onRow = { writes: true, enabled: () => Boolean(selection.line?.number) };
  const labels = {
    item: gettext("Add an item"),
    function: gettext("Add a function"),
    mode: gettext("Add a failure mode"),
    effect: gettext("Add an effect"),
    cause: gettext("Add a cause"),
  };
  LEVELS.forEach((level, at) => {
    add(`add-${level}`, labels[level], "plus", [`Alt+Digit${at + 1}`], () => structure.add(level), { writes: true });
  });
  const insert = (side) => () => structure.add(levelOf(selection.column), side);
  add("below", gettext("Insert below"), "row-insert-bottom", ["Ctrl+Enter"], insert("after"), { writes: true });
  add("above", gettext("Insert above"), "row-insert-top", ["Ctrl+Shift+Enter"], insert("before"), onRow);
  add("duplicate", gettext("Duplicate"), "copy", ["Alt+Shift+KeyD"], () => structure.duplicate(), onRow);
  const inOwnOrder = { writes: true, enabled: () => onRow.enabled() && !view.sorted };
  add("up", gettext("Move up"), "arrow-up", ["Alt+Shift+ArrowUp"], () => structure.step(-1), inOwnOrder);
  add("down", gettext("Move down"), "arrow-down", ["Alt+Shift+ArrowDown"], () => structure.step(1), inOwnOrder);
  add("move", gettext("Move to…"), "git-branch", ["Alt+Shift+KeyM"], () => structure.moveElsewhere(), onRow);
  add("delete", gettext("Delete…"), "trash", ["Ctrl+Delete"], () => structure.delete(), onRow);
}

function viewCommands(app, add) {
  const { selection, view, clipboard } = app;
  add("find", gettext("Find"), "search", ["Ctrl+KeyF"], () => app.find.open(false));
  add("replace", gettext("Replace"), "replace", ["Ctrl+KeyH"], () => app.find.open(true), { writes: true });
  add("column", gettext("Sort or filter this column"), "filter", ["Alt+ArrowDown"], () =>
    app.menus.forColumn(selection.column),
  );
  add("reapply", gettext("Sort and filter again"), "refresh", ["Ctrl+Alt+KeyL"], () => view.apply());
  add("refused", gettext("Go to the edits that were not saved"), null, ["F8"], () => app.tray.focus());
  const link = () => {
    const query = new URLSearchParams({ row: selection.line.row.id, field: selection.column.key });
    clipboard.copyText(`${location.origin}${location.pathname}?${query}`);
    notify(fill(gettext("The link to row %(number)s is copied."), selection.line));
  };
  add("link", gettext("Copy a link to this cell"), "link", [], link, {
    enabled: () => Boolean(selection.line?.number),
  });
  add("help", gettext("Keyboard shortcuts"), "keyboard", ["Ctrl+Slash"], () => showHelp(app.commands));
}
