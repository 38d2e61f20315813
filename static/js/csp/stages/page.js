/** A stage of a spares plan: its lines, edited in place, under its total and its cap. */
import { api, ApiError } from "../../lib/api.js";
import { notify } from "../../lib/dialog.js";
import { pageData } from "../../lib/dom.js";
import { reloader } from "../../lib/following.js";
import { Live } from "../../lib/live.js";
import { TableEditor } from "../../lib/table-editor.js";
import { columnsOf } from "./columns.js";
import { takeStep } from "./steps.js";

const FILTERS = {
  stage: (line) => line.status !== "unlisted" || line.reason,
  bought: (line) => line.quantity,
  overridden: (line) => line.override !== null,
  missing: (line) => line.lacks.length,
  all: () => true,
};
const data = pageData("stage-data");
const byId = (id) => document.getElementById(id);
const complain = (error) => notify(error.message, { error: true });
const live = new Live(data.project, data.revision);
/** @type {number[]} This page's changes, for undo. */
const made = data.undoable;
/** @type {any} What the server last gave. */
let parts = null;
/** The revision that the latest reading began after, so that a change is not read twice. */
let read = data.revision;
/** Each part's HTML, which is replaced only when it differs, so that a button keeps the focus. */
const drawn = {};

const post = (path, body, key) => api("POST", `csp-plans/${data.plan}/stages/${data.key}/${path}/`, body, { key });
const locked = () => parts?.state !== "draft";

async function write(path, body, key) {
  const answer = await post(path, body, key);
  if (answer.change && path !== "undo") made.push(answer.change.number);
  read = Math.max(read, answer.revision);
  await reload();
  return answer;
}

/** The table's `listed` is the entry's `quantity`, and its lines go by candidate, which the log's entries do not. */
async function save(edits, key) {
  const stored = edits.map((edit) => (edit.field === "listed" ? { ...edit, field: "quantity" } : edit));
  try {
    await write("edits", { edits: stored }, key);
  } catch (error) {
    for (const each of error.body?.conflicts ?? []) if (each.field === "quantity") each.field = "listed";
    throw error;
  }
}

const undo = () => made.length && write("undo", { change: made.pop() }).catch(complain);

const table = new TableEditor(byId("table"), {
  label: data.name,
  columns: columnsOf(data, locked),
  readOnly: !data.canEdit,
  save,
  keys: data.canEdit ? { "Ctrl+Z": undo } : {},
});

function drawLines() {
  if (!parts) return;
  const words = byId("find").value.toLowerCase().split(/\s+/);
  const named = (line) => words.every((word) => `${line.name} ${line.part_number}`.toLowerCase().includes(word));
  const shown = parts.lines.filter(FILTERS[byId("show").value]).filter(named);
  table.setRecords(shown.map((line) => ({ ...line, id: line.candidate_id, atCut: line.candidate_id === parts.cut })));
  byId("empty").hidden = parts.lines.length > 0;
  byId("table").hidden = !parts.lines.length;
  byId("no-match").hidden = !parts.lines.length || shown.length > 0;
  byId("to-cut").hidden = !shown.some((line) => line.candidate_id === parts.cut);
  table.refresh();
}

const reload = reloader(async () => {
  const first = !parts;
  const all = Number(byId("show").value === "all");
  const response = await fetch(`${location.pathname}parts/?all=${all}`).catch(() => null);
  if (!response?.ok || response.redirected) throw new ApiError(response?.status ?? 0, null);
  parts = await response.json();
  if (first && data.isList && data.canEdit && !locked() && !parts.lines.length && parts.candidates) {
    byId("show").value = "all";
    reload();
  }
  for (const name of ["summary", "details"]) {
    // The server escapes what users typed.
    if (drawn[name] !== parts[name]) byId(name).innerHTML = drawn[name] = parts[name];
  }
  byId("details").hidden = !parts.details.trim();
  for (const each of document.querySelectorAll("[data-draft]")) each.hidden = locked();
  if (data.canEdit) byId("undo").disabled = !made.length;
  drawLines();
});

async function fillList(way) {
  await table.settled();
  const { change } = await write("fill", { fill_from: way });
  if (!change) notify(gettext("There was nothing to add: lines that have a quantity are left as they are."));
}

live.on("change", ({ scope, number, operations }) => {
  if (number > read && (scope === data.plan || operations.some(({ id }) => id === data.plan))) reload();
});
byId("summary").addEventListener("click", async (event) => {
  const step = event.target.closest("[data-step]")?.dataset.step;
  if (!step) return;
  await table.settled();
  const send = (body) => post(step, body).finally(reload);
  if (await takeStep(step, data.name, () => parts, send)) table.focus();
});
for (const each of document.querySelectorAll("[data-fill]")) {
  each.addEventListener("click", () => fillList(each.dataset.fill).catch(complain));
}
byId("find").addEventListener("input", drawLines);
byId("show").addEventListener("change", () => (byId("show").value === "all" ? reload() : drawLines()));
byId("to-cut").addEventListener("click", () => {
  // Going past it first leaves some lines in sight on both sides.
  table.moveTo(table.rows.findIndex(({ id }) => id === parts.cut) + 4, 0);
  table.select(parts.cut, "name");
  table.focus();
});
byId("undo")?.addEventListener("click", () => table.settled().then(undo));
byId("import")?.addEventListener("click", () => byId("importer").showModal());
reload();
