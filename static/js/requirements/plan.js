/** A worksheet's DVP&R. The server derives its lines, so they are read again after a change that could alter them. */
import { api, uuid7 } from "../lib/api.js";
import { cancelButton, notify, openDialog } from "../lib/dialog.js";
import { fill, h, pageData } from "../lib/dom.js";
import { Live } from "../lib/live.js";
import { TableEditor } from "../lib/table-editor.js";
import { exportReport } from "../reports/export.js";
import "./importing.js";
import { goToLinked, Sifter } from "./sifting.js";

const SETTLE_MS = 400;
const RETRY_MS = 5000;
const MOST_NAMED = 30;
const WIDTHS = {
  acceptance: 134,
  sample_size: 84,
  owner: 88,
  planned_date: 93,
  actual_date: 93,
  result: 94,
  report: 112,
};
const TYPED = Object.keys(WIDTHS);
const RESULT_STYLES = { passed: "tag-success", failed: "tag-danger" };

const data = pageData("plan-data");
const route = `worksheets/${data.worksheet}/verification/`;
const live = new Live(data.project, data.revision);
const element = (id) => document.getElementById(id);
const hasEntries = (line) => TYPED.some((key) => line[key]);
const tag = (style, text) => h("span", { class: `tag-label ${style}` }, text);
const states = { reworded: gettext("Reworded"), orphaned: gettext("Orphaned") };
let { lines } = data;
/** @type {import("../lib/live.js").Change[]} Edits that a reading on its way may lack. */
let recent = [];
let timer = 0;
let readings = 0;

const table = new TableEditor(element("table"), {
  label: "DVP&R",
  lines: 3,
  columns: [
    {
      key: "test",
      label: data.labels.test,
      readOnly: true,
      render: (line) => states[line.state] && [tag("tag-warning", states[line.state]), " ", line.test],
    },
    {
      key: "modes",
      label: gettext("Failure modes"),
      width: 116,
      readOnly: true,
      text: ({ modes }) =>
        (modes.length > 1 ? `(${modes.length}) ` : "") +
        modes
          .slice(0, MOST_NAMED)
          .map(({ text }) => text)
          .join("; "),
    },
    {
      key: "requirements",
      label: gettext("Requirements"),
      width: 96,
      readOnly: true,
      text: (line) =>
        line.requirements
          .slice(0, MOST_NAMED)
          .map(({ name }) => name)
          .join(", "),
    },
    {
      key: "ap",
      label: "AP",
      width: 38,
      readOnly: true,
      render: ({ ap }) => ap && h("span", { class: `ap ap-${ap}` }, ap),
    },
    ...TYPED.map((key) => ({ key, label: data.labels[key], width: WIDTHS[key] })),
  ].map((column) =>
    column.key === "result" ? { ...column, kind: "choice", choices: data.results, render: resultCell } : column,
  ),
  readOnly: !data.canEdit,
  live,
  save: (edits, key) => api("POST", `${route}edits/`, { edits }, { key }),
});

function resultCell(line) {
  const label = data.results.find(({ value }) => value === line.result)?.label;
  return label && tag((line.state === "current" && RESULT_STYLES[line.result]) || "", label);
}

const sifter = new Sifter(
  {
    controls: [gettext("From detection controls"), (line) => line.origins.includes("control")],
    actions: [gettext("From actions"), (line) => line.origins.includes("action")],
    open: [gettext("With no final result"), (line) => ["", "in_progress"].includes(line.result)],
    failed: [gettext("With a failed test"), (line) => line.result === "failed"],
    attention: [gettext("Reworded or orphaned"), (line) => line.state !== "current"],
  },
  draw,
);

function draw() {
  const count = lines.filter((line) => line.state !== "current").length;
  const message = gettext(
    "Tests reworded or removed in the worksheet: %(count)s. Their entries are kept; select a marked line to settle it.",
  );
  Object.assign(element("attention"), { hidden: !count, textContent: fill(message, { count }) });
  element("blank").hidden = lines.length > 0;
  element("table").hidden = !lines.length;
  table.setRecords(sifter.sift(lines, (line) => table.columns.map((column) => table.textOf(line, column)).join("\n")));
}

/** What the cursor's line covers, with the way to each. */
function describe() {
  const line = table.active;
  for (const id of data.canEdit ? ["move", "clear"] : []) element(id).disabled = !line || !hasEntries(line);
  if (!line) return element("covered").replaceChildren();
  const button = (label, onclick) =>
    data.canEdit && h("button", { type: "button", class: "cell-link", onclick }, label);
  const confirm = () =>
    write("move/", { id: line.id, to: line.id }).catch((error) => notify(error.message, { error: true }));
  const notes = {
    reworded: [
      h("b", {}, fill(gettext("The entries were made for “%(test)s”."), { test: line.earlier_test })),
      button(gettext("They still apply"), confirm),
    ],
    orphaned: [
      h("b", {}, gettext("The worksheet no longer names this test.")),
      button(gettext("Move the entries to another test"), move),
    ],
  };
  const rest = Math.max(line.modes.length - MOST_NAMED, 0) + Math.max(line.requirements.length - MOST_NAMED, 0);
  const parts = [
    ...(notes[line.state] ?? []),
    ...line.modes
      .slice(0, MOST_NAMED)
      .map(({ row, number, text }) =>
        h("a", { href: `/worksheets/${data.worksheet}/?row=${row}` }, `#${number} ${text}`),
      ),
    ...line.requirements
      .slice(0, MOST_NAMED)
      .map(({ id, name }) => h("a", { href: `/projects/${data.project}/trace/?requirement=${id}` }, name)),
    rest && fill(gettext("and %(count)s more"), { count: rest }),
  ];
  element("covered").replaceChildren(...parts.filter(Boolean).flatMap((part) => [part, " "]));
}

async function write(end, body) {
  const { change } = await api("POST", route + end, body, { key: uuid7() });
  if (change) live.accept(change);
}

async function move() {
  const { id, test } = table.active;
  const free = lines.filter((line) => line.state === "current" && !hasEntries(line));
  if (!free.length) return notify(gettext("Every other test has entries of its own."), { error: true });
  const title = gettext("Move the entries to another test");
  const choice = h(
    "select",
    { class: "form-select", "aria-label": title },
    free.map((line) => h("option", { value: line.id }, line.test)),
  );
  const buttons = [cancelButton(), { label: gettext("Move"), value: true, style: "primary" }];
  await openDialog({
    title,
    body: [h("p", {}, test), choice],
    buttons,
    submit: () => write("move/", { id, to: choice.value }),
  });
  table.focus();
}

async function clear() {
  const { id, test } = table.active;
  const body = h("p", {}, fill(gettext("The criteria, dates and result of “%(test)s” will be deleted."), { test }));
  const buttons = [cancelButton(), { label: gettext("Delete"), value: true, style: "danger" }];
  await openDialog({ title: gettext("Delete entries"), body, buttons, submit: () => write("clear/", { id }) });
  table.focus();
}

/** @param {import("../lib/live.js").Change} change */
function lay({ operations }) {
  const edited = new Map(operations.map((operation) => [operation.id, operation.new]));
  const typed = (values) => Object.fromEntries(Object.entries(values).filter(([key]) => TYPED.includes(key)));
  lines = lines.map((line) => (edited.get(line.id) ? { ...line, ...typed(edited.get(line.id)) } : line));
}

function readSoon(wait = SETTLE_MS) {
  timer ||= setTimeout(async () => {
    const reading = ++readings;
    timer = 0;
    try {
      const { revision, results } = await api("GET", route);
      if (reading !== readings) return;
      lines = results;
      recent = recent.filter(({ number }) => number > revision);
      recent.forEach(lay);
      draw();
    } catch {
      if (!["signed-out", "removed"].includes(live.status)) readSoon(RETRY_MS);
    }
  }, wait);
}

live.on("change", (change) => {
  if (change.scope && change.scope !== data.worksheet) return;
  if (change.action !== "verification.update") return readSoon();
  recent.push(change);
  lay(change);
  draw();
});
table.on("select", describe);
element("move")?.addEventListener("click", () => table.settled().then(move));
element("clear")?.addEventListener("click", () => table.settled().then(clear));
for (const button of document.querySelectorAll("[data-report-export]")) {
  button.addEventListener("click", () => table.settled().then(() => exportReport(button)));
}
draw();
goToLinked(table);
