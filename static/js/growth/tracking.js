/** The Tracking tab: results typed in place, under the assessment that they give. */
import { api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { h, pageData } from "../lib/dom.js";
import { readAll, reloader } from "../lib/following.js";
import { Live } from "../lib/live.js";
import { applyChange, TableEditor } from "../lib/table-editor.js";
import { pickMode } from "./tracking-link.js";
import { followAssessment } from "./tracking-parts.js";

const PAGE = 1000;
const data = pageData("tracking-data");
const byId = (id) => document.getElementById(id);
const complain = (error) => notify(error.message, { error: true });
const live = new Live(data.project, data.revision);
const reassess = followAssessment();
/** @type {number[]} This page's changes, for undo. */
const made = data.undoable;
/** @type {Map<string, any>} */
let records = new Map();
/** @type {Map<string, {name: string, url: string} | null>} By the mode's id; null for one that is gone. */
let links = new Map();
/** @type {import("../lib/live.js").Change[] | null} Those that arrive while the list is being read. */
let meanwhile = null;

const quiet = (text) => h("span", { class: "tracking-quiet" }, text);
const COLUMNS = {
  number: { kind: "number", width: 60 },
  configuration: { width: 112 },
  trials: { kind: "number", width: 76 },
  time: { kind: "number", width: 140 },
  failures: {
    kind: "number",
    width: 76,
    render: ({ failures, counted }) =>
      failures && counted ? h("span", { class: "tracking-failed" }, failures) : String(failures ?? ""),
  },
  failure_mode: {
    render({ mode, failure_mode: name = "" }) {
      const link = links.get(mode);
      return link ? h("a", { href: link.url, tabindex: -1 }, link.name) : name;
    },
  },
  mode_class: {
    kind: "choice",
    width: 84,
    choices: ["A", "B"].map((value) => ({ value, label: value })),
    parse: (text) => text,
  },
  counted: {
    kind: "choice",
    width: 84,
    choices: [
      { value: true, label: pgettext("growth result", "Yes") },
      { value: false, label: pgettext("growth result", "No") },
    ],
    render: (record) => {
      const label = COLUMNS.counted.choices.find(({ value }) => value === record.counted)?.label ?? "";
      return record.counted ? quiet(label) : label;
    },
  },
  date: { width: 104 },
  note: { width: 200 },
};

async function write(path, body, key) {
  const answer = await api("POST", `growth-plans/${data.plan}/results/${path}`, body, { key });
  if (answer.change && path !== "undo/") made.push(answer.change.number);
  if (answer.change) live.accept(answer.change);
  showTools();
  return answer;
}

const undo = () => made.length && write("undo/", { change: made.pop() }).catch(complain);
const remove = (chosen) => chosen.length && write("delete/", { ids: chosen.map(({ id }) => id) }).catch(complain);

async function link(chosen) {
  if (!chosen.length) return;
  // A dragged selection takes in the successes between failures, which have no mode.
  const failed = chosen.some((record) => record.failures) ? chosen.filter((record) => record.failures) : chosen;
  const edits = (value) => failed.map(({ id, mode }) => ({ id, field: "mode", value, expected: mode }));
  const linked = failed.some((record) => record.mode);
  await pickMode(data.plan, linked, (mode) => write("edits/", { edits: edits(mode) }));
  table.focus();
}

const table = new TableEditor(byId("table"), {
  label: byId("results-title").textContent,
  columns: Object.entries(data.labels).map(([key, label]) => ({ key, label, ...COLUMNS[key] })),
  readOnly: !data.canEdit,
  live,
  placeholder: data.discrete ? "+" : undefined,
  save: (edits, key) => write("edits/", { edits }, key),
  create: (added, key) => write("", { records: added }, key),
  keys: data.canEdit ? { "Ctrl+Z": undo, "Ctrl+Delete": remove, "Ctrl+L": link } : {},
});

function showTools() {
  if (!data.canEdit) return;
  byId("undo").disabled = !made.length;
  byId("link").disabled = byId("delete").disabled = !table.selected.length;
}

function draw() {
  const place = (record) => (data.discrete ? record.number : record.time) ?? Number.MAX_VALUE;
  table.setRecords([...records.values()].sort((a, b) => place(a) - place(b) || (a.id < b.id ? -1 : 1)));
}

const reload = reloader(async () => {
  meanwhile = [];
  const all = await readAll(`growth-plans/${data.plan}/results/`);
  records = new Map(all.map((record) => [record.id, record]));
  links = new Map(all.filter(({ mode }) => mode).map(({ mode, link }) => [mode, link]));
  for (const change of meanwhile) applyChange(records, "growth_result", change);
  // A change between two pages of a long list can move a line past both.
  if (meanwhile.length && all.length >= PAGE) reload();
  meanwhile = null;
  draw();
});

live.on("change", (change) => {
  const { scope, operations } = change;
  const ofPlan = operations.some(({ id }) => id === data.plan);
  const ofModes = operations.some(({ id, type }) => links.has(id) || (links.size && type === "item"));
  if (scope === data.plan) {
    meanwhile?.push(change);
    applyChange(records, "growth_result", change);
    draw();
  }
  const unknown = scope === data.plan && operations.some((each) => each.new?.mode && !links.has(each.new.mode));
  if (ofPlan || ofModes || unknown) reload();
  if (ofPlan || ofModes || scope === data.plan) reassess();
});
table.on("select", showTools);
byId("link")?.addEventListener("click", () => table.selectedOnceSaved().then(link));
byId("delete")?.addEventListener("click", () => table.selectedOnceSaved().then(remove));
byId("undo")?.addEventListener("click", () => table.settled().then(undo));
byId("import")?.addEventListener("click", () => byId("importer").showModal());
reload();
