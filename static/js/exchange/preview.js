/** The preview of an import: its state, the mends that read it again, and accepting or discarding it. */
import { api } from "../lib/api.js";
import { fill, h, icon } from "../lib/dom.js";
import { JobError, JobPanel } from "../lib/jobs.js";
import { shown } from "./controls.js";
import { findingGroup, questionBox } from "./findings.js";
import { sheetSettings, sheetTabs } from "./settings.js";
import { SheetView } from "./sheet-view.js";

const root = document.getElementById("import");
const part = (name) => document.querySelector(`[data-part=${name}]`);
const path = `imports/${root.dataset.id}/`;
const view = new SheetView();
const panel = new JobPanel();
part("view").append(view.element);
part("progress").append(panel.element);

let record;
let sheetIndex;
let accepting = false;
/** Mends that are made but not yet sent. Each is applied to the choices as they stand when its turn comes. */
const pending = [];
/** Steps run one after another, so Import always sees the mends that came before it. */
let queue = Promise.resolve();
let steps = 0;

/** @param {() => Promise<unknown>} step */
function run(step) {
  if (!steps++) showError("");
  root.setAttribute("aria-busy", "true");
  queue = queue
    .then(step)
    .catch((error) => showError(error.message))
    .then(refresh)
    .catch((error) => showError(error.message))
    .finally(() => root.setAttribute("aria-busy", String(--steps > 0)));
}

/** @param {string} message */
function showError(message) {
  part("error").textContent = message;
  part("error").hidden = !message;
}

async function refresh() {
  record = await api("GET", path);
  if (!pending.length) await draw();
}

/**
 * @param {string} route
 * @param {object} [body]
 */
async function readBy(route, body) {
  const { job } = await api("POST", path + route, body);
  await panel.follow(job, gettext("Reading the file…"));
}

/**
 * @param {any} sheet
 * @param {(choice: any, all: any) => void} change
 */
function mend(sheet, change) {
  pending.push([sheet.sheet, change]);
  run(async () => {
    if (!pending.length) return;
    const sheets = Object.assign(Object.create(null), structuredClone(record.choices.sheets));
    const choices = { ...record.choices, sheets };
    for (const [name, apply] of pending.splice(0)) apply((sheets[name] ??= {}), choices);
    await readBy("read/", choices);
  });
}

/** @param {string} job */
async function followLoading(job) {
  await panel.follow(job, gettext("Importing…"));
  location.assign((await api("GET", path)).result_url);
}

function accept() {
  if (accepting) return;
  accepting = true;
  // A mend made from now on would come too late.
  part("accept").disabled = part("discard").disabled = part("body").inert = true;
  const afterMend = steps > 0;
  run(async () => {
    try {
      // If that mend failed, the user would get a reading that they did not ask for.
      if (afterMend && !part("error").hidden) return;
      await followLoading((await api("POST", `${path}accept/`, { version: record.version })).job);
    } finally {
      accepting = part("discard").disabled = part("body").inert = false;
    }
  });
}

async function discard() {
  try {
    await api("DELETE", path);
    location.assign(root.dataset.back);
  } catch (error) {
    showError(error.message);
  }
}

async function draw() {
  const { preview, state } = record;
  const editable = "editable" in root.dataset && !["accepted", "loading"].includes(state);
  if (part("accept")) {
    part("accept").disabled = accepting || state !== "ready" || Boolean(preview.problem);
    part("accept").hidden = part("discard").hidden = state === "accepted";
  }
  part("result").hidden = !record.result_url;
  part("result").href = record.result_url;
  part("body").hidden = !preview;
  if (!preview) {
    if (state !== "reading" && state !== "loading") showError(record.error ?? new JobError().message);
    return;
  }
  const sheet = preview.sheets.find(({ index }) => index === sheetIndex) ?? preview.sheets[0];
  sheetIndex = sheet.index;
  const mendSheet = editable ? (change) => mend(sheet, change) : null;
  const include = (which, included) => {
    sheetIndex = which.index;
    mend(which, (choice) => (choice.include = included));
  };
  const open = (which) => {
    sheetIndex = which.index;
    draw();
  };
  const active = document.activeElement;
  const typed = active.type === "text" && active.value !== active.defaultValue && active.dataset.sent !== active.value;
  part("sheets").replaceChildren(...sheetTabs(preview.sheets, sheet, open, editable ? include : null));
  part("answer").replaceChildren(...answer(sheet));
  // Drawing the side again would throw away what is being typed there.
  if (!typed) part("side").replaceChildren(...side(sheet, mendSheet).filter(Boolean));
  if (active.id && !active.isConnected) document.getElementById(active.id)?.focus({ preventScroll: true });
  const setField = (index, field) => mendSheet((choice) => (choice.columns = { ...choice.columns, [index]: field }));
  await view.show(record, sheet, editable ? setField : null);
}

/** The sheet's figures, and how much needs a look. */
function answer({ reading, reason }) {
  if (!reading) return [h("p", { class: "verdict" }, icon("info-circle"), record.preview.problem || reason)];
  const figures = reading.figures.map(({ key, label, value }) =>
    h("div", { class: "import-figure" }, h("b", { "data-figure": key }, shown(value)), h("span", {}, label)),
  );
  const count = attention(reading) + record.preview.warnings.length;
  const others = record.preview.sheets.filter((each) => each.reading && each.reading !== reading);
  const elsewhere = others.reduce((sum, each) => sum + attention(each.reading), 0);
  const verdict = count
    ? fill(gettext("Needs your attention: %(count)s"), { count: shown(count) })
    : gettext("Nothing in this sheet needs your attention");
  return [
    ...figures,
    h(
      "p",
      { class: `verdict ms-auto ${count + elsewhere ? "is-warning" : "is-clear"}` },
      icon(count + elsewhere ? "alert-triangle" : "circle-check"),
      verdict,
      elsewhere > 0 && ` · ${fill(gettext("In other sheets: %(count)s"), { count: shown(elsewhere) })}`,
    ),
  ];
}

function attention({ findings, questions }) {
  const grave = findings.filter(({ level }) => level !== "info");
  return grave.reduce((sum, { count }) => sum + count, questions.filter((each) => !each.answer).length);
}

/**
 * @param {any} sheet
 * @param {import("./settings.js").Mend} mendSheet
 */
function side(sheet, mendSheet) {
  const { questions = [], findings = [] } = sheet.reading ?? {};
  const answerTo = (key) => (value) => mendSheet((choice) => (choice.answers = { ...choice.answers, [key]: value }));
  const note = (...content) => h("div", { class: "import-note" }, content);
  const button = (label, onclick) => h("button", { class: "btn btn-sm", onclick }, label);
  const group = (each, place) => {
    const route = `${path}findings/?sheet=${sheet.index}&group=${place}`;
    return findingGroup(each, route, each.level !== "info" && place < 3, (cell) => view.goTo(cell));
  };
  return [
    !sheet.included &&
      mendSheet &&
      sheet.height > 0 &&
      note(
        h("p", {}, gettext("If this sheet holds the table, include it and say what each column is.")),
        button(gettext("Include and map by hand"), () => mendSheet((choice) => (choice.include = true))),
      ),
    record.remembered.includes(sheet.sheet) &&
      note(
        h("p", {}, gettext("The mapping remembered for this layout was used.")),
        mendSheet && button(gettext("Forget it"), () => run(() => readBy("forget-mapping/"))),
      ),
    ...questions.map((question) => questionBox(question, mendSheet && answerTo(question.key))),
    ...record.preview.warnings.map((warning) => h("p", { class: "question is-open" }, warning)),
    sheetSettings(record, sheet, mendSheet),
    findings.length > 0 && h("h2", {}, gettext("What was found")),
    ...findings.map(group),
  ];
}

root.addEventListener("change", ({ target }) => (target.dataset.sent = target.value));
part("accept")?.addEventListener("click", accept);
part("discard")?.addEventListener("click", discard);
run(async () => {
  await refresh();
  if (record.state === "reading") await panel.follow(record.job, gettext("Reading the file…"));
  if (record.state === "loading") await followLoading(record.job);
});
