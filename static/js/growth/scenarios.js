/** A plan's scenarios, typed in place above their comparison. */
import { api } from "../lib/api.js";
import { cancelButton, notify, openDialog } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { TableEditor } from "../lib/table-editor.js";
import { byId, complain, data, follow } from "../reports/study-page.js";
import { stretched } from "./plan-phases.js";

const canEdit = Boolean(byId("scenario-undo"));
/** @type {number[]} This page's changes, for undo. */
const made = [];

async function write(path, body, key) {
  const answer = await api("POST", `growth-plans/${data.plan}/scenarios/${path}`, body, { key });
  if (answer.change && path !== "undo/") made.push(answer.change.number);
  await reload();
  return answer;
}

const remove = (records) => records.length && write("delete/", { ids: records.map(({ id }) => id) }).catch(complain);
const undo = () => made.length && write("undo/", { change: made.pop() }).catch(complain);
/** @param {any} scenario The inputs in which it differs from the plan. */
const differences = (scenario) =>
  Object.keys(data.labels).filter((key) => (scenario[key] ?? data.inputs[key]) !== data.inputs[key]);

const inputs = Object.entries(data.labels).map(([key, label]) => ({
  key,
  label,
  kind: "number",
  width: key === "management_strategy" ? 190 : 160,
  render: (record) => record[key] ?? (record.unmade ? "" : h("span", { class: "study-inherited" }, data.inputs[key])),
}));
const table = new TableEditor(byId("scenario-editor"), {
  label: gettext("Scenarios"),
  columns: [{ key: "name", label: gettext("Scenario") }, ...inputs],
  readOnly: !canEdit,
  placeholder: gettext("Add a scenario"),
  save: (edits, key) => write("edits/", { edits }, key),
  create: (records, key) => write("", { records }, key),
  keys: canEdit ? { "Ctrl+Z": undo, "Ctrl+Delete": remove } : {},
});

function offerButtons() {
  if (!canEdit) return;
  const { selected } = table;
  byId("scenario-undo").disabled = !made.length;
  byId("scenario-delete").disabled = !selected.length;
  byId("scenario-adopt").disabled = selected.length !== 1 || !differences(selected[0]).length;
}

function loaded() {
  table.setRecords(data.records);
  offerButtons();
}

/** @param {any} scenario */
async function adopt(scenario) {
  const keys = differences(scenario);
  const field = (key) => (key !== "length" ? key : data.inputs.discrete ? "trials" : "duration");
  const valuesOf = (source) => Object.fromEntries(keys.map((key) => [field(key), source[key]]));
  const request = { ...valuesOf(scenario), expected: valuesOf(data.inputs) };
  const lines = keys.map((key) => h("li", {}, `${data.labels[key]}: ${data.inputs[key]} → ${scenario[key]}`));
  if (keys.includes("length") && data.phases.length) {
    request.phases = stretched(data.phases, data.inputs.length, scenario.length, data.inputs.discrete);
    request.expected.phases = data.phases;
    const [before, after] = [data.phases, request.phases].map((phases) => phases.map(({ end }) => end).join(", "));
    lines.push(h("li", {}, `${gettext("Ends of the test phases")}: ${before} → ${after}`));
  }
  const done = await openDialog({
    title: gettext("Change the plan to this scenario?"),
    body: h("ul", {}, lines),
    buttons: [cancelButton(), { label: gettext("Change the plan"), value: true, style: "primary" }],
    submit: () => api("PATCH", `growth-plans/${data.plan}/`, request),
  });
  if (done) notify(gettext("The plan now has this scenario's inputs."));
}

const reload = follow("growth_scenario", [], loaded);
table.on("select", offerButtons);
loaded();
if (canEdit) {
  byId("scenario-undo").addEventListener("click", () => table.settled().then(undo));
  byId("scenario-delete").addEventListener("click", () => table.selectedOnceSaved().then(remove));
  byId("scenario-adopt").addEventListener("click", () => table.selectedOnceSaved().then(([one]) => one && adopt(one)));
  byId("scenario-import").addEventListener("click", () => byId("scenario-importer").showModal());
}
