/** The dialogs in which the worksheet asks something. */
import { cancelButton, openDialog } from "../../lib/dialog.js";
import { fill, h } from "../../lib/dom.js";
import { LEVELS, LEVEL_KEYS } from "../model/columns.js";
import { figure } from "../model/values.js";

/** @typedef {import("../model/store.js").Line} Line */

const MAX_LISTED = 6;

/** A list of the first few, and a count of the others. */
function shortList(values, describe) {
  const more = values.length - MAX_LISTED;
  const items = values.slice(0, MAX_LISTED).map((value) => h("li", {}, describe(value)));
  return h(
    "ul",
    { class: "dialog-list" },
    items,
    more > 0 && h("li", {}, fill(gettext("and %(count)s more"), { count: figure(more) })),
  );
}

/**
 * @param {string} title
 * @param {string} button
 * @param {string} [value]
 * @param {(name: string) => Promise<unknown>} [submit] If it throws, the dialog stays open and shows why.
 * @returns {Promise<string | null>}
 */
export async function askForName(title, button, value = "", submit = undefined) {
  const input = h("input", {
    class: "form-control",
    id: "asked-name",
    required: true,
    maxlength: 200,
    pattern: ".*\\S.*",
    value,
  });
  const body = [h("label", { class: "form-label", for: input.id }, gettext("Name")), input];
  const buttons = [cancelButton(), { label: button, value: true, style: "primary" }];
  return (await openDialog({ title, body, buttons, submit: () => submit?.(input.value.trim()) })) && input.value.trim();
}

/**
 * @param {number} count How many actions are being completed.
 * @returns {Promise<string | null>}
 */
export async function askForEvidence(count) {
  const input = h("input", { class: "form-control", id: "asked-evidence", required: true, pattern: ".*\\S.*" });
  const title = fill(ngettext("Complete %(count)s action", "Complete %(count)s actions", count), {
    count: figure(count),
  });
  const body = [
    h("label", { class: "form-label", for: input.id }, gettext("Evidence")),
    input,
    h("p", { class: "form-hint" }, gettext("What shows that it was done: a test report's number, a link or a note.")),
  ];
  const buttons = [cancelButton(), { label: gettext("Complete"), value: true, style: "primary" }];
  return (await openDialog({ title, body, buttons })) && input.value.trim();
}

/**
 * @param {{row: string, error: string}[]} invalid
 * @param {number} others How many cells can be written.
 * @param {import("../model/store.js").Store} store
 * @returns {Promise<boolean | null>} Whether to write those.
 */
export function confirmTheRest(invalid, others, store) {
  const describe = ({ row, error }) => {
    const line = store.lines.get(row);
    return `${line ? fill(gettext("Row %(number)s"), line) : gettext("New row")}: ${error}`;
  };
  const title = ngettext(
    "%(count)s cell cannot take its value",
    "%(count)s cells cannot take their values",
    invalid.length,
  );
  const note = others
    ? gettext("Nothing is written yet. If you write the others, these stay marked for you to mend.")
    : gettext("Nothing was written.");
  const buttons = others
    ? [cancelButton(), { label: gettext("Write the others"), value: true, style: "primary" }]
    : [{ label: gettext("Close"), value: null }];
  const body = [shortList(invalid, describe), h("p", {}, note)];
  return openDialog({ title: fill(title, { count: figure(invalid.length) }), body, buttons });
}

/**
 * Says what goes with the rows: their actions, and the modes, effects and causes that no other row shows.
 * @param {Line[]} lines
 * @param {import("../model/store.js").Store} store
 * @returns {Promise<boolean | null>}
 */
export function confirmDeletion(lines, store) {
  const going = new Set(lines);
  const modes = new Set(lines.map(({ row }) => row.mode_id));
  const staying = store.order.filter((line) => modes.has(line.row.mode_id) && !going.has(line));
  const texts = (level) => {
    const byId = new Map(lines.map(({ row }) => [row[`${level}_id`], row[LEVEL_KEYS[level]]]));
    for (const { row } of staying) byId.delete(row[`${level}_id`]);
    return [...byId.values()].filter(Boolean);
  };
  const actions = lines.flatMap(({ row }) => row.actions.map((action) => action.text));
  const kinds = [
    [texts("mode"), (count) => ngettext("%(count)s failure mode", "%(count)s failure modes", count)],
    [texts("effect"), (count) => ngettext("%(count)s effect", "%(count)s effects", count)],
    [texts("cause"), (count) => ngettext("%(count)s cause", "%(count)s causes", count)],
    [actions, (count) => ngettext("%(count)s action", "%(count)s actions", count)],
  ].filter(([names]) => names.length);
  const describe = ([names, counted]) => [
    h("b", {}, fill(counted(names.length), { count: figure(names.length) })),
    h("span", { class: "dialog-names" }, names.slice(0, MAX_LISTED).filter(Boolean).join(" · ")),
  ];
  const hidden = lines.filter((line) => line.index < 0).length;
  const title = ngettext("Delete %(count)s row?", "Delete %(count)s rows?", lines.length);
  const body = [
    kinds.length > 0 && h("p", {}, gettext("These are deleted too:")),
    kinds.length > 0 && shortList(kinds, describe),
    hidden > 0 &&
      h("p", {}, fill(gettext("Rows of this branch that the filter hides: %(count)s."), { count: figure(hidden) })),
    h("p", { class: "text-secondary" }, gettext("You can undo this with Ctrl+Z.")),
  ];
  const buttons = [cancelButton(), { label: gettext("Delete"), value: true, style: "danger" }];
  return openDialog({ title: fill(title, { count: figure(lines.length) }), body, buttons });
}

/**
 * @param {Line[]} ends The last row of each branch that can be chosen.
 * @param {import("../model/columns.js").Level} level Of those branches.
 * @param {boolean} beside Whether the rows will stand after the branch, and not in it.
 * @returns {Promise<Line | null>}
 */
export async function chooseParent(ends, level, beside) {
  const keys = LEVELS.slice(0, LEVELS.indexOf(level) + 1).map((each) => LEVEL_KEYS[each]);
  const paths = ends.map(({ row }) => keys.map((key) => row[key] || gettext("(empty)")).join(" › "));
  const label = beside ? gettext("Put it after") : gettext("Put it under");
  const list = h("select", { class: "form-select dialog-choices", size: 10, required: true, "aria-label": label });
  const show = (part) => {
    const found = [...paths.keys()].filter((at) => paths[at].toLowerCase().includes(part.toLowerCase()));
    list.replaceChildren(...found.slice(0, 300).map((at) => h("option", { value: at }, paths[at])));
    list.selectedIndex = 0;
  };
  const onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && !event.isComposing && list.options[list.selectedIndex + step]) list.selectedIndex += step;
  };
  const oninput = (event) => show(event.target.value);
  const search = h("input", {
    class: "form-control",
    id: "asked-parent",
    placeholder: gettext("Find"),
    oninput,
    onkeydown,
  });
  show("");
  const body = [h("label", { class: "form-label", for: search.id }, label), search, list];
  const buttons = [cancelButton(), { label: gettext("Move"), value: true, style: "primary" }];
  return (await openDialog({ title: gettext("Move to…"), body, buttons, wide: true })) && ends[list.value];
}

/** @param {import("../../lib/api.js").ApiError} error The 409 of an undo. */
export function showStaleUndo(error) {
  const said = (value) =>
    (value && typeof value === "object" ? Object.values(value).join(", ") : value) || gettext("(empty)");
  const describe = ({ current, value }) =>
    fill(gettext("It now holds “%(current)s”. Undoing would have put “%(value)s” there."), {
      current: said(current),
      value: said(value),
    });
  const references = ["position", "link", "mode", "effect", "cause", "assignee"];
  const changed = error.body.conflicts.filter(({ field }) => field && !references.includes(field));
  const body = [h("p", {}, error.message), shortList(changed, describe)];
  openDialog({ title: gettext("Nothing was undone"), body, buttons: [{ label: gettext("Close"), value: null }] });
}
