/**
 * The mission-effect matrix. The weights are one line of the table, so a weight that spoils their sum waits at its cell
 * and is sent again with the next one typed.
 */
import { fill, h } from "../../lib/dom.js";
import { TableEditor } from "../../lib/table-editor.js";
import { chooseAxes } from "./matrix-axes.js";
import { asStored, byId, complain, data, fixed, follow, quiet, undo, write } from "./page.js";

const WEIGHTS = "weights";
let state = data.state;
/** @type {TableEditor | null} */
let table = null;
/** The headings that `table` was made with. */
let headings = "";

const nameOf = ({ name, deleted }) => (deleted ? fill(gettext("%(name)s (deleted)"), { name }) : name);
const strong = (text) => h("span", { class: "he-strong" }, text);

function lines() {
  const weights = Object.fromEntries(state.functions.map(({ id, weight }) => [id, weight]));
  return [
    { ...weights, id: WEIGHTS, name: gettext("Function weights") },
    ...state.subsystems.map((each) => ({ ...each.classes, ...each, name: nameOf(each) })),
  ];
}

function cell(record, key) {
  const value = record[key] ?? "";
  if (record.id === WEIGHTS) return strong(String(value));
  return value && h("span", { class: "he-class", "data-class": value }, value);
}

function total(record) {
  if (record.id !== WEIGHTS) return record.coefficient === null ? quiet("–") : strong(fixed(record.coefficient, 4));
  return quiet(state.functions.some(({ weight }) => weight) ? "Σ = 1" : "");
}

function build() {
  const functions = state.functions.map((each) => ({
    key: each.id,
    label: nameOf(each),
    kind: "number",
    width: 104,
    parse: (text) => text || null,
    render: (record) => cell(record, each.id),
  }));
  const name = (record) => (record.id === WEIGHTS ? strong(record.name) : record.name);
  return new TableEditor(byId("table"), {
    label: gettext("Mission effect"),
    columns: [
      { key: "name", label: gettext("Subsystem"), readOnly: true, render: name },
      { key: "coefficient", label: "K", kind: "number", width: 84, readOnly: true, render: total },
      ...functions,
    ],
    readOnly: !data.canEdit,
    keys: data.canEdit ? { "Ctrl+Z": undo } : {},
    async save(edits, key) {
      await write("mission-effect/edits/", { edits }, { key });
      await reload();
      return asStored(lines());
    },
  });
}

function show(read) {
  state = read;
  const { functions, subsystems } = state;
  const known = subsystems.filter(({ coefficient }) => coefficient !== null).length;
  byId("answer").textContent = subsystems.length
    ? fill(gettext("Subsystems with a K: %(known)s of %(all)s"), { known, all: subsystems.length })
    : gettext("No subsystems yet");
  const wanted = JSON.stringify(functions.map((each) => [each.id, nameOf(each)]));
  if (wanted !== headings) {
    headings = wanted;
    table?.settled();
    const old = table;
    const empty = gettext("Choose the project's functions and subsystems to begin, or import a matrix.");
    byId("table").replaceChildren(functions.length ? "" : h("p", { class: "he-empty" }, empty));
    table = functions.length ? build() : null;
    table?.setRecords(lines());
    if (old) carryOver(old);
  } else table?.setRecords(lines());
}

/** @param {TableEditor} old What still waits in its cells, such as a weight, is typed again in the new table. */
function carryOver(old) {
  const waiting = table?.rows.flatMap((record) =>
    table.columns.map((column) => ({ ...old.saving.at(record, column), record, column })).filter(({ error }) => error),
  );
  table?.saving.write(waiting.map(({ record, column, text, base }) => ({ record, column, text, base })));
  old.setRecords([]);
}

const reload = follow(show, () => table?.settled());
byId("choose")?.addEventListener("click", () => chooseAxes(state).then(reload, complain));
