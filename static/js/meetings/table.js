/** A meeting's table of attendees or of action items. */
import { notify } from "../lib/dialog.js";
import { applyChange, TableEditor } from "../lib/table-editor.js";
import { data, follow, live, offerUndo, write } from "./meeting.js";
import { commands, complain } from "./page.js";

/**
 * @param {object} options
 * @param {string} options.path Under the meeting.
 * @param {string} options.type Of its records in the log.
 * @param {string} options.label
 * @param {string} options.placeholder
 * @param {import("../lib/table-editor.js").Column[]} options.columns
 * @param {boolean} options.addable
 * @param {boolean} options.readOnly
 * @param {(records: any[]) => string} options.answer The heading.
 * @param {number} [options.lines]
 * @returns {Map<string, any>} The records by id, kept up to date.
 */
export function showTable({ path, type, addable, answer, ...options }) {
  const records = new Map(data.records.map((each) => [each.id, each]));
  const button = document.getElementById("remove");

  async function remove(selected) {
    const ids = selected.map(({ id }) => id).filter((id) => records.has(id));
    if (ids.length && button) offerUndo(gettext("Deleted."), await write("POST", `${path}/delete/`, { ids }));
    table.focus();
  }

  const table = new TableEditor(document.getElementById("table"), {
    ...options,
    live,
    save: (edits, key) => write("POST", `${path}/edits/`, { edits }, key),
    create: addable ? (made, key) => write("POST", `${path}/`, { records: made }, key) : undefined,
    keys: { "Ctrl+Delete": (selected) => remove(selected).catch(complain) },
  });

  function draw() {
    const sorted = [...records.values()].sort((one, other) => (one.id < other.id ? -1 : 1));
    table.setRecords(sorted);
    document.getElementById("answer").textContent = sorted.length ? answer(sorted) : options.label;
    enable();
  }

  const enable = () => button?.toggleAttribute("disabled", !table.selected.some(({ id }) => records.has(id)));
  table.on("select", enable);
  live.on("change", (change) => {
    if (change.scope !== data.meeting.id) return;
    if (applyChange(records, type, change)) draw();
    // Not reloaded unasked, which would lose what is being typed.
    const action = { label: gettext("Reload"), run: () => location.reload() };
    if (change.action === "meeting.close") notify(gettext("This meeting has just been closed."), { action });
  });
  commands({ remove: () => remove(table.selected) });
  follow(false);
  draw();
  return records;
}
