/** The incident log: typed in place or in a form, each line with whether it counts and why. */
import { fill, h } from "../../lib/dom.js";
import { applyChange, TableEditor } from "../../lib/table-editor.js";
import { openIncident } from "./incident-form.js";
import { byId, complain, data, fixed, follow, live, undo, write } from "./page.js";

const MOST_OFFERED = 12;
const VERDICTS = {
  "": pgettext("incident", "All"),
  counted: pgettext("incident", "Counted"),
  excluded: pgettext("incident", "Excluded"),
  open: pgettext("incident", "Open"),
};
/** @type {Map<string, any>} */
const records = new Map(data.records.map((record) => [record.id, record]));
/** @type {{verdicts: Record<string, [string, string | null]>, candidates: string[]}} Reason and candidate, by id. */
let state = data.state;
/** @type {TableEditor | null} */
let table = null;

/** @returns {[string, string]} The verdict and its words; empty until the server has classed a new line. */
const verdictOf = ({ id }) => data.reasons[state.verdicts[id]?.[0]] ?? ["", ""];
const choices = (name) => data.choices[name].map(([value, label]) => ({ value, label }));
const remove = (chosen) =>
  chosen.length && write("incidents/delete/", { ids: chosen.map(({ id }) => id) }).catch(complain);

async function open(record) {
  await openIncident(record, state.candidates);
  table.focus();
}

const COLUMNS = {
  reference: { width: 68 },
  date: { width: 100 },
  item: {
    kind: "choice",
    width: 150,
    // Only the first few that fit what is being typed, since a plan may have thousands.
    get choices() {
      if (!table?.input.session) return [];
      const typed = table.input.element.value.trim().toLowerCase();
      const names = state.candidates.filter((name) => name.toLowerCase().includes(typed));
      return names.slice(0, MOST_OFFERED).map((name) => ({ value: name, label: name }));
    },
    parse: (text) => text,
    render: ({ id, item }) => state.verdicts[id]?.[1] ?? item ?? "",
  },
  description: {},
  count: { kind: "number", width: 56 },
  cause: { kind: "choice", width: 104, choices: choices("cause") },
  remedy: { kind: "choice", width: 116, choices: choices("remedy") },
  verdict: {
    label: byId("filter").ariaLabel,
    width: 180,
    readOnly: true,
    open: data.canEdit ? open : undefined,
    text: (record) => verdictOf(record)[1],
    render: (record) => h("span", { class: `he-${verdictOf(record)[0]}` }, verdictOf(record)[1]),
  },
  note: { width: 100 },
};

table = new TableEditor(byId("table"), {
  label: gettext("Incident log"),
  columns: Object.entries(COLUMNS).map(([key, own]) => Object.assign(own, { key, label: own.label ?? data.labels[key] })),
  readOnly: !data.canEdit,
  lines: 2,
  live,
  placeholder: "+",
  save: (edits, key) => write("incidents/edits/", { edits }, { key }),
  create: (added, key) => write("incidents/", { records: added }, { key }),
  keys: data.canEdit ? { "Ctrl+Z": undo, "Ctrl+Delete": remove } : {},
});

function draw() {
  const all = [...records.values()].sort((a, b) => a.position - b.position || (a.id < b.id ? -1 : 1));
  const counts = { "": 0, counted: 0, excluded: 0, open: 0 };
  for (const record of all) for (const key of new Set(["", verdictOf(record)[0]])) counts[key] += record.count;
  const shown = Object.fromEntries(Object.entries(counts).map(([key, count]) => [key, fixed(count)]));
  byId("answer").textContent = all.length
    ? fill(gettext("Human errors: %(counted)s. Excluded: %(excluded)s. Still open: %(open)s."), shown)
    : gettext("No incidents yet");
  const filter = byId("filter");
  for (const option of filter.options) option.text = `${VERDICTS[option.value]} (${shown[option.value]})`;
  table.setRecords(all.filter((record) => !filter.value || [filter.value, ""].includes(verdictOf(record)[0])));
}

byId("filter").append(...Object.keys(VERDICTS).map((value) => h("option", { value })));
byId("filter").addEventListener("change", draw);
live.on("change", (change) => change.scope === data.plan && applyChange(records, "csp_incident", change) && draw());
if (data.canEdit) {
  table.on("select", () => (byId("delete").disabled = !table.selected.length));
  byId("delete").addEventListener("click", () => table.selectedOnceSaved().then(remove));
  byId("record").addEventListener("click", () => open(null));
}
follow(
  (read) => {
    state = read;
    draw();
  },
  () => table.settled(),
);
