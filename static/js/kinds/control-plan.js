/** The control plan: cells of the worksheet, a line for each cause, edited through the worksheet's own route. */
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { reloader } from "../lib/following.js";
import { Live } from "../lib/live.js";
import { TableEditor } from "../lib/table-editor.js";
import { exportReport } from "../reports/export.js";

const WIDTHS = { special_characteristic: 100, sample_size: 72, sample_frequency: 92, work_element: 96, reaction_plan: 160 };

const plan = JSON.parse(document.getElementById("plan-data").textContent);
const host = document.querySelector("[data-plan]");
const route = `worksheets/${plan.worksheet}/`;
const live = new Live(plan.project, plan.revision);
let { revision } = plan;

/** A cell that is changed in the worksheet leads there. */
function linked(key) {
  const href = (line) => `${plan.grid}?row=${line.id}&field=${key}`;
  return {
    render: (line) => h("a", { href: href(line), tabindex: -1 }, line[key]),
    open: (line) => location.assign(href(line)),
  };
}

/** A cell that the line needs says so while it is empty. */
function marked(key) {
  const need = key === "detection_control" ? "control_method" : key;
  const mark = () => h("span", { class: "tag-label tag-warning" }, gettext("Missing"));
  return { render: (line) => (line.missing.includes(need) ? mark() : line[key]) };
}

const table = new TableEditor(host, {
  label: gettext("Control plan"),
  columns: plan.columns.map((column) => ({
    ...column,
    width: WIDTHS[column.key] ?? 120,
    ...(column.readOnly ? linked(column.key) : marked(column.key)),
  })),
  lines: 2,
  readOnly: !("editable" in host.dataset),
  save,
});

/** @param {{id: string, missing: string[]}[]} lines */
function show(lines) {
  const open = lines.filter(({ missing }) => missing.length).length;
  const counts = { count: lines.length, open };
  document.querySelector("[data-plan-state]").textContent = fill(gettext("Lines: %(count)s, incomplete: %(open)s"), counts);
  document.querySelector("[data-plan-empty]").hidden = lines.length > 0;
  host.hidden = !lines.length;
  table.setRecords(lines);
}

const reload = reloader(async () => {
  const answer = await api("GET", `${route}control-plan/`);
  ({ revision } = answer);
  show(answer.lines);
});

async function save(edits, key) {
  try {
    await api("POST", `${route}edits/`, { edits: edits.map(({ id, ...edit }) => ({ row: id, ...edit })) }, { key });
  } catch (error) {
    for (const conflict of error.body?.conflicts ?? []) conflict.id = conflict.row;
    throw error;
  } finally {
    await reload();
  }
}

live.on("change", ({ number, scope, operations }) => {
  const shown = scope === plan.worksheet || operations.some(({ type }) => type === "item" || type === "function");
  if (shown && number > revision) reload();
});
for (const button of document.querySelectorAll("[data-report-export]")) {
  button.addEventListener("click", () => table.settled().then(() => exportReport(button)));
}
show(plan.lines);
