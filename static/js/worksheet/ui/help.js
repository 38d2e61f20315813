/** The dialog that lists the keys. */
import { openDialog } from "../../lib/dialog.js";
import { h } from "../../lib/dom.js";
import { keyLabel } from "../actions/commands.js";

/** @param {import("../actions/commands.js").Commands} commands */
export function showHelp(commands) {
  const moving = [
    [gettext("Next cell"), "← ↑ → ↓", "Tab", "Enter"],
    [gettext("End of the block"), "Ctrl+← ↑ → ↓"],
    [gettext("Start or end of the row"), "Home", "End"],
    [gettext("First or last cell"), "Ctrl+Home", "Ctrl+End"],
    [gettext("Select a range"), "Shift+← ↑ → ↓"],
    [gettext("Open the cell's menu"), "Shift+F10"],
    [gettext("Leave the grid"), "Esc, Tab"],
  ];
  const typing = [
    [gettext("Edit the cell, or see its criteria"), "F2"],
    [gettext("New line in the cell"), "Alt+Enter"],
    [gettext("Save in the selected cells only"), "Ctrl+Enter"],
    [gettext("Cancel the edit"), "Esc"],
  ];
  const listed = commands.all.filter(({ label, keys }) => label && keys?.length);
  const lines = (test) => listed.filter(test).map(({ label, keys }) => [label, keyLabel(keys[0])]);
  const onRows = ({ id }) => /^(add-.*|below|above|duplicate|up|down|move|delete)$/.test(id);
  const onCells = (command) => !onRows(command) && (command.writes || command.native);
  const body = h(
    "div",
    { class: "help" },
    section(gettext("Moving"), moving),
    section(gettext("Editing"), [...typing, ...lines(onCells)]),
    section(gettext("Rows and branches"), lines(onRows)),
    section(
      gettext("Finding and viewing"),
      lines((command) => !onRows(command) && !onCells(command)),
    ),
  );
  openDialog({
    title: gettext("Keyboard shortcuts"),
    body,
    buttons: [{ label: gettext("Close"), value: null }],
    wide: true,
  });
}

function section(title, lines) {
  const line = ([label, ...keys]) =>
    h(
      "p",
      {},
      h("span", {}, label),
      keys.map((each) => h("kbd", {}, each)),
    );
  return h("section", {}, h("h3", {}, title), lines.map(line));
}
