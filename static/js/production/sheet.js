/** The initial-production and mass-production sheets: inputs typed in place, beside what they give. */
import { h } from "../lib/dom.js";
import { TableEditor } from "../lib/table-editor.js";
import { addFromWorksheet } from "./dialogs.js";
import { badge, byId, complain, data, follow, get, labels, nameOf, post, rowLink } from "./page.js";
import { figure } from "./wording.js";

const choices = (labelled) => Object.entries(labelled).map(([value, label]) => ({ value, label }));
const sourced = (row) => Boolean(row.source);
const typed = (key, width, more) => ({ key, label: labels[key], width, ...more });
const number = (key, width, more) => typed(key, width, { kind: "number", ...more });
const derived = (key, label, width, text, more) => ({
  key: `shown_${key}`,
  label,
  width,
  readOnly: true,
  kind: "number",
  text: (row) => String(text(row) ?? ""),
  ...more,
});
/** Shows, in grey, what counts while the cell is empty. */
const orElse = (key, inherited) => ({
  render: (row) => (row[key] ? String(labelOf(key, row[key])) : h("span", { class: "inherited" }, inherited(row))),
});
const labelOf = (key, value) => (key === "failure_rate_unit" ? data.rateUnits[value] : value);
const riskAt = (stage, label) =>
  derived(stage, label, stage === "after" ? 96 : 62, (row) => row.stages[stage]?.risk, {
    kind: "text",
    render: (row) => badge(row.stages?.[stage]?.risk),
  });
const open = (row) => location.assign(rowLink(row).href);

const methods = (stage) => [
  derived("method_1", data.governs.method_1, 78, (row) => row[stage]?.method_1_level),
  derived("method_2", data.governs.method_2, 78, (row) => row[stage]?.method_2_level),
  derived("governs", gettext("Governing method"), 130, (row) => data.governs[row[stage]?.governs], { kind: "text" }),
];
const interval = (stage) =>
  derived("interval", gettext("Credible interval"), 160, (row) => row[stage]?.interval.map(figure).join(" – "));
const code = typed("reference", 84, { render: (row) => (row.unmade ? "" : rowLink(row)) });
const names = [code, typed("item", 130, { readOnly: sourced }), typed("failure_mode", 180, { readOnly: sourced })];
const action = [
  typed("action", 240),
  number("likelihood_after", 160),
  number("effect_after", 136),
  riskAt("after", data.stages.after),
];
const COLUMNS = {
  part: [
    ...names,
    riskAt("initial", gettext("Risk")),
    number(
      "effect",
      92,
      orElse("effect", (row) => row.effect_used),
    ),
    typed("failure_rate_unit", 128, {
      kind: "choice",
      choices: choices(data.rateUnits),
      ...orElse("failure_rate_unit", (row) => row.rate_used && data.rateUnits.per_million_hours),
    }),
    number(
      "failure_rate",
      92,
      orElse("failure_rate", (row) =>
        row.failure_rate_unit && row.rate_used
          ? `${figure(row.rate_used)} /h`
          : figure(row.rate_used && row.rate_used * 1e6),
      ),
    ),
    typed("lives", 160, { text: (row) => [row.lives].flat().join(", ") }),
    number("failure_free_hours", 132),
    ...methods("initial"),
    derived("posterior", "λ′ (/h)", 90, (row) => figure(row.initial?.posterior_rate)),
    interval("initial"),
    typed("similar_part", 160),
    ...action,
  ],
  process: [
    ...names,
    derived("cause", gettext("Cause"), 190, (row) => row.cause, { kind: "text" }),
    riskAt("initial", gettext("Risk")),
    ...["severity", "occurrence", "detection"].map((key) =>
      number(key, 48, { label: key[0].toUpperCase(), readOnly: sourced }),
    ),
    derived("rpn", "RPN", 56, (row) => row.process?.rpn),
    derived("level", gettext("Likelihood"), 90, (row) => row.process?.level),
    derived("effect", labels.effect, 92, (row) => row.process?.effect),
    ...action,
  ],
  mass: [
    { ...code, readOnly: true, open },
    derived("name", labels.failure_mode, 260, nameOf, { kind: "text", open }),
    riskAt("mass", gettext("Risk")),
    derived("units", labels.units, 78, (row) => figure(row.units)),
    derived("plant", gettext("Plant faults"), 88, (row) => figure(row.mass.plant_faults)),
    derived("field", gettext("Field faults"), 88, (row) => figure(row.mass.field_faults)),
    ...methods("mass"),
    derived("posterior", "p′", 90, (row) => figure(row.mass.posterior)),
    interval("mass"),
    derived("score", gettext("Score"), 66, (row) => figure(row.mass.score)),
    ...action,
    number(
      "observed_hours",
      172,
      orElse("observed_hours", (row) => row.initial && figure(row.hours_used)),
    ),
    number("entered_score", 136),
    number("known_level", 166),
  ],
};

const kind =
  data.tab === "mass" ? "mass" : new URLSearchParams(location.search).get("kind") === "process" ? "process" : "part";
/** @type {number[]} This page's changes, for undo. */
const made = [];
let rows = [];

async function write(path, body, key) {
  const answer = await post(`rows/${path}`, body, key);
  if (answer.change && path !== "undo/") made.push(answer.change.number);
  await reload();
  return answer;
}

const remove = (records) => records.length && write("delete/", { ids: records.map(({ id }) => id) }).catch(complain);
const undo = () => made.length && write("undo/", { change: made.pop() }).catch(complain);
const table = new TableEditor(byId("table"), {
  label: data.stages[data.tab],
  columns: COLUMNS[kind],
  readOnly: !data.canEdit,
  placeholder: gettext("New line"),
  save: (edits, key) => write("edits/", { edits }, key),
  create:
    kind === "mass"
      ? undefined
      : (records, key) => write("", { records: records.map((record) => ({ ...record, kind })) }, key),
  keys: data.canEdit ? { "Ctrl+Z": undo, ...(kind !== "mass" && { "Ctrl+Delete": remove }) } : {},
});

function draw() {
  const sought = byId("search").value.trim().toLowerCase();
  const here = rows.filter((row) => (kind === "mass" ? row.mass : row.kind === kind));
  table.setRecords(here.filter((row) => `${row.reference} ${nameOf(row)}`.toLowerCase().includes(sought)));
  const option = ([value, label]) =>
    h("option", { value, selected: value === kind }, `${label} (${rows.filter((row) => row.kind === value).length})`);
  byId("kind")?.replaceChildren(...Object.entries(data.kinds).map(option));
  if (data.canEdit) byId("undo").disabled = !made.length;
}

const reload = follow(async () => {
  rows = (await get("rows/")).results;
  byId("no-rows")?.toggleAttribute("hidden", rows.length > 0);
  draw();
});
table.on("select", () => {
  const row = table.active;
  byId("detail").replaceChildren(
    ...(row ? [rowLink(row, gettext("Formulas, inputs and plots")), row.notes.join(" ")] : []),
  );
});
byId("search").addEventListener("input", draw);
byId("kind")?.addEventListener("change", ({ target }) =>
  table.settled().then(() => location.assign(`?kind=${target.value}`)),
);
byId("start")?.addEventListener("click", async () => (await addFromWorksheet()) && reload());
byId("delete")?.addEventListener("click", () => table.selectedOnceSaved().then(remove));
byId("undo")?.addEventListener("click", () => table.settled().then(undo));
