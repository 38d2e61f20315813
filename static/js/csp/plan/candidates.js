/** The Candidates tab: the items that a plan may buy, edited in place and classed as they change. */
import { api } from "../../lib/api.js";
import { notify } from "../../lib/dialog.js";
import { h, pageData } from "../../lib/dom.js";
import { readAll, reloader } from "../../lib/following.js";
import { Live } from "../../lib/live.js";
import { applyChange, TableEditor } from "../../lib/table-editor.js";
import { classOf, columns } from "./columns.js";
import { pickActions, pickItems } from "./pickers.js";
import { touchesSources } from "./sources.js";

const PAGE = 1000;
const MOST_NAMED = 100;
const DERIVED = ["spare_class", "reason", "expected_demand", "planned_quantity"];
const data = pageData("plan-data");
const root = `csp-plans/${data.plan}/`;
const byId = (id) => document.getElementById(id);
const complain = (error) => notify(error.message, { error: true });
const live = new Live(data.project, data.revision);
/** @type {number[]} This page's changes, for undo. */
const made = data.undoable;
/** @type {Map<string, any>} */
let records = new Map();
/** @type {import("../../lib/live.js").Change[] | null} Those that arrive while the whole list is being read. */
let meanwhile = null;
/** @type {Set<string> | null} The candidates whose class is to be read again; null for all. */
let unclassed = null;
/** @type {string[]} In the order shown. A line keeps its place while it is edited, until the view is chosen again. */
let shown = [];
let arranged = new Set();

const lacking = (key) => (record) => record[key] === null;
/** @type {Record<string, [string, (record: any) => boolean]>} */
const VIEWS = {
  "": [gettext("All candidates"), () => true],
  unit_price: [gettext("Without a price"), lacking("unit_price")],
  failure_rate: [gettext("Without a failure rate"), lacking("failure_rate")],
  criticality: [gettext("Without a Cr"), lacking("criticality")],
};
for (const [key, label] of Object.entries(data.classes)) VIEWS[key] = [label, (record) => classOf(record) === key];
byId("show").append(...Object.entries(VIEWS).map(([value, [label]]) => h("option", { value }, label)));
const asked = new URLSearchParams(location.search).get("show");
byId("show").value = Object.hasOwn(VIEWS, asked) ? asked : "";

async function write(path, body, key) {
  const answer = await api("POST", `${root}candidates/${path}`, body, { key });
  if (answer.change && path !== "undo/") made.push(answer.change.number);
  if (answer.change) live.accept(answer.change);
  showTools();
  return answer;
}

const undo = () => made.length && write("undo/", { change: made.pop() }).catch(complain);
const remove = (chosen) => chosen.length && write("delete/", { ids: chosen.map(({ id }) => id) }).catch(complain);

const table = new TableEditor(byId("table"), {
  label: gettext("All candidates"),
  columns: columns(data),
  readOnly: !data.canEdit,
  live,
  placeholder: gettext("Add an item"),
  save: (edits, key) => write("edits/", { edits }, key),
  create: (added, key) => write("", { records: added }, key),
  keys: data.canEdit ? { "Ctrl+Z": undo, "Ctrl+Delete": remove } : {},
});

function showTools() {
  const { name, reason, interval_action: tied } = table.selected[0] ?? {};
  const source = tied ? gettext("It is tied to a DFMEA action.") : "";
  byId("why").textContent = reason ? `${name}: ${reason} ${source}` : "";
  if (!data.canEdit) return;
  byId("undo").disabled = !made.length;
  byId("delete").disabled = !table.selected.length;
}

function arrange() {
  const [words, order] = [byId("search").value.trim().toLowerCase(), byId("order").value];
  const fits = VIEWS[byId("show").value][1];
  const found = [...records.values()].filter((each) => fits(each) && `${each.name} ${each.part_number}`.toLowerCase().includes(words));
  const { compare } = new Intl.Collator(document.documentElement.lang, { numeric: true });
  if (order) found.sort((a, b) => (order === "name" ? compare(a.name, b.name) : (b[order] ?? -1) - (a[order] ?? -1)));
  shown = found.map(({ id }) => id);
  arranged = new Set(records.keys());
  draw();
}

function draw() {
  const all = [...records.values()];
  table.setRecords([...shown.map((id) => records.get(id)).filter(Boolean), ...all.filter(({ id }) => !arranged.has(id))]);
  for (const option of byId("show").options) {
    const [label, fits] = VIEWS[option.value];
    option.textContent = `${label} (${all.filter(fits).length.toLocaleString("en")})`;
  }
  byId("empty").hidden = all.length > 0;
}

async function readEverything() {
  meanwhile = [];
  const all = await readAll(`${root}candidates/`);
  const first = !arranged.size;
  records = new Map(all.map((record) => [record.id, record]));
  for (const change of meanwhile) applyChange(records, "csp_candidate", change);
  // A deletion between two pages of a long list can move a line past both.
  if (meanwhile.length && all.length >= PAGE) unclassed = null;
  meanwhile = null;
  if (first) arrange();
}

/** Takes only what is derived, since the log may already have brought newer cells. */
async function readClasses(ids) {
  const { results } = await api("GET", `${root}candidates/?${new URLSearchParams(ids.map((id) => ["id", id]))}`);
  for (const found of results.filter(({ id }) => records.has(id))) {
    records.set(found.id, { ...records.get(found.id), ...Object.fromEntries(DERIVED.map((key) => [key, found[key]])) });
  }
}

const reload = reloader(async () => {
  const ids = unclassed && unclassed.size <= MOST_NAMED ? [...unclassed] : null;
  unclassed = new Set();
  try {
    if (!ids) await readEverything();
    else if (ids.length) await readClasses(ids);
  } catch (error) {
    unclassed = null;
    throw error;
  }
  draw();
});

const readProject = reloader(async () => {
  byId("stale").hidden = !(await api("GET", `${root}differences/?limit=1`)).count;
  if (!data.canEdit) return;
  const offers = (await readAll(`${root}candidates/actions/`)).filter(({ candidates }) => !candidates.length).length;
  Object.assign(byId("offers"), { hidden: !offers, textContent: offers });
});

live.on("change", (change) => {
  const ofPlan = change.operations.some(({ id }) => id === data.plan);
  const own = change.operations.filter(({ id, type, new: values }) => type === "csp_candidate" && (records.has(id) || values?.plan === data.plan || change.scope === data.plan));
  if (own.length) {
    meanwhile?.push({ ...change, operations: own });
    applyChange(records, "csp_candidate", { ...change, operations: own });
    for (const { id } of own) unclassed?.add(id);
    draw();
  }
  if (ofPlan) unclassed = null;
  if (ofPlan || own.length) reload();
  // A typed cell cannot put the plan out of date, and the comparison reads the whole project.
  const typed = change.action === "csp.candidates.update" && byId("stale").hidden;
  if (ofPlan || (own.length && !typed) || touchesSources(change)) readProject();
});
table.on("select", showTools);
for (const id of ["search", "show", "order"]) byId(id).addEventListener("input", arrange);
const clicks = {
  delete: () => table.selectedOnceSaved().then(remove),
  undo: () => table.settled().then(undo),
  import: () => byId("importer").showModal(),
  items: () => pickItems(data.plan, (items) => write("items/", { items })).catch(complain),
  actions: () => pickActions(data.plan, table.selected[0], (tie) => write("actions/", { ties: [tie] })),
};
for (const [id, click] of Object.entries(clicks)) byId(id)?.addEventListener("click", click);
reload().then(readProject);
