/** A plan's page. The curve follows what is typed, which is kept in this tab until it is saved or discarded. */
import { ApiError, api, csrfToken, uuid7 } from "../lib/api.js";
import { cancelButton, notify, openDialog } from "../lib/dialog.js";
import { fill, h, pageData } from "../lib/dom.js";
import { reloader } from "../lib/following.js";
import { Live } from "../lib/live.js";
import { numberOf } from "../lib/numerals.js";
import { MOST_PHASES, PhaseTable, markInvalid, rounded, stretched } from "./plan-phases.js";

const data = pageData("growth-data");
const { id, model } = data.plan;
const discrete = model === "discrete";
const FIELDS = Object.keys(data.labels);
const LENGTH = discrete ? "trials" : "duration";
const SHELF = `growth-draft:${id ?? `${data.project}:${model}`}`;
const byId = (name) => document.getElementById(name);
const input = (name) => byId(`field-${name}`);
const phases = new PhaseTable(byId("phases"), data.phaseLabels, changed);

/** The plan as it is stored. */
let stored = data.plan;
/** For each field, the stored value that the typing started from. */
let seen = { ...stored };
let saving = false;
/** A save that is sent again, after its answer was lost, is carried out once. */
let key = uuid7();

const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const edited = () => FIELDS.filter((name) => !same(read(name), seen[name]));

/** @param {string} name */
function read(name) {
  if (name === "phases") return phases.value;
  const { value } = input(name);
  return data.numbers.includes(name) ? numberOf(value) : name === "item" ? value || null : value;
}

/**
 * @param {string} name
 * @param {any} value
 */
function write(name, value) {
  if (name === "phases") return void (phases.value = value);
  if (name === "item" && value && ![...input(name).options].some((each) => each.value === value)) {
    input(name).append(h("option", { value }, gettext("An item that is not listed")));
  }
  input(name).value = value ?? "";
}

/** @param {Record<string, string>} errors By field. */
function showErrors(errors) {
  for (const name of FIELDS) {
    const line = byId(`error-${name}`);
    if (line.textContent !== (errors[name] ?? "")) line.textContent = errors[name] ?? "";
    line.hidden = !errors[name];
    if (input(name)) markInvalid(input(name), name in errors);
  }
}

/** Replaces a part of the page, and keeps open the formulas that were. */
function show(part, html) {
  const open = [...part.querySelectorAll("details")].map((each) => each.open);
  part.replaceChildren(...new DOMParser().parseFromString(html, "text/html").body.childNodes);
  part.querySelectorAll("details").forEach((each, at) => (each.open = open[at]));
}

function remedyButton({ field, symbol, value }) {
  const onclick = () => {
    write(field, value);
    input(field).focus();
    changed();
  };
  return h("button", { type: "button", class: "btn btn-sm", onclick }, fill(gettext("Use %(symbol)s = %(value)s"), { symbol, value }));
}

const redraw = reloader(async () => {
  const body = new URLSearchParams([["model", model], ...data.numbers.map((name) => [name, read(name)])]);
  for (const phase of phases.value) for (const [name, value] of Object.entries(phase)) body.append(`phase_${name}`, value);
  const drawn = await fetch(data.preview, { method: "POST", headers: { "X-CSRFToken": csrfToken() }, body })
    .then((response) => response.json())
    .catch(() => null);
  byId("results").classList.toggle("growth-outdated", !drawn?.answer);
  if (!drawn) throw new ApiError(0, null);
  showErrors(drawn.errors);
  phases.showFaults(drawn.phases);
  byId("remedies").replaceChildren(...drawn.remedies.map(remedyButton));
  byId("outdated").hidden = Boolean(drawn.answer);
  if (drawn.answer) for (const part of ["answer", "tables"]) show(byId(part), drawn[part]);
});

function showState() {
  const names = edited();
  const typed = names.map((name) => [name, read(name), seen[name]]);
  if (names.length) sessionStorage.setItem(SHELF, JSON.stringify(typed));
  else sessionStorage.removeItem(SHELF);
  const unsaved = data.canEdit ? gettext("Not saved yet") : gettext("Only you see these inputs");
  byId("state").textContent = names.length || !id ? unsaved : data.canEdit ? gettext("Saved") : "";
  byId("state").classList.toggle("growth-unsaved", names.length > 0);
  byId("discard").hidden = !names.length;
  const last = phases.value.at(-1)?.end;
  byId("fit-phases").hidden = !(last > 0 && read(LENGTH) > 0) || last === read(LENGTH);
  byId("add-phase").disabled = phases.value.length >= MOST_PHASES;
}

function changed() {
  key = uuid7();
  showState();
  return redraw();
}

/**
 * Takes the stored plan into every field that is not being edited.
 * @param {Record<string, any>} plan
 * @param {Record<string, any>} [sent] What was just saved, which is no longer an edit unless typed over meanwhile.
 */
function take(plan, sent = {}) {
  Object.assign(seen, sent);
  const mine = edited();
  stored = plan;
  for (const name of FIELDS) {
    if (!mine.includes(name) && !same(read(name), plan[name])) write(name, plan[name]);
    if (name in sent || same(read(name), plan[name])) seen[name] = plan[name];
  }
  byId("plan-name").textContent = plan.name;
  showState();
  redraw();
}

/** @param {{field: string, current: any, value: any}[]} conflicts */
async function settle(conflicts) {
  const text = (value) => (Array.isArray(value) ? value.map(({ name, end, lag }) => `${name} ${end} (${lag})`).join(", ") : String(value ?? ""));
  const body = conflicts.map(({ field, current, value }) =>
    h("p", {}, `${data.labels[field]}: `, fill(gettext("theirs is %(theirs)s, and yours is %(yours)s."), { theirs: text(current), yours: text(value) })),
  );
  const buttons = [cancelButton(), { label: gettext("Take theirs"), value: "theirs" }, { label: gettext("Save mine"), value: "mine", style: "primary" }];
  const choice = await openDialog({ title: gettext("Someone changed this plan first"), body, buttons });
  if (!choice) return;
  const plan = await api("GET", `growth-plans/${id}/`);
  for (const { field, current } of conflicts) {
    seen[field] = current;
    if (choice === "theirs") write(field, plan[field]);
  }
  take(plan);
  key = uuid7();
  await send();
}

async function send() {
  const names = id ? edited() : FIELDS;
  if (!names.length) return;
  const values = Object.fromEntries(names.map((name) => [name, read(name)]));
  const expected = Object.fromEntries(names.map((name) => [name, seen[name]]));
  try {
    if (id) return take(await api("PATCH", `growth-plans/${id}/`, { ...values, expected }, { key }), values);
    const made = await api("POST", `projects/${data.project}/growth-plans/`, { ...values, model }, { key });
    seen = values;
    sessionStorage.removeItem(SHELF);
    location.assign(`/growth-plans/${made.id}/`);
  } catch (error) {
    if (error.body?.conflicts?.length) return settle(error.body.conflicts);
    if (error.status !== 400) throw error;
    await redraw();
    const marked = byId("phases").querySelector(".growth-invalid");
    const refused = Object.entries(error.body).filter(([name]) => FIELDS.includes(name) && !(name === "phases" && marked));
    showErrors(Object.fromEntries(refused.map(([name, messages]) => [name, new ApiError(400, messages).message])));
    if (!refused.length && !marked) throw error;
    document.querySelector(".growth-invalid")?.focus();
  }
}

async function save(event) {
  event.preventDefault();
  if (saving || !data.canEdit) return;
  saving = true;
  await send().catch((error) => notify(error.message, { error: true }));
  saving = false;
}

/** Up and Down move a number by a step that suits it, so that the curve can be watched as it moves. */
function nudge(event) {
  const { name } = event.target;
  const by = { ArrowUp: 1, ArrowDown: -1 }[event.key];
  if (!by || !data.numbers.includes(name) || !(read(name) > 0)) return;
  event.preventDefault();
  const hours = !discrete && ["goal", "initial", "duration"].includes(name);
  const step = name === "trials" ? 1 : hours ? 10 ** Math.floor(Math.log10(read(name)) - 1) : 0.01;
  const value = Number((read(name) + by * step).toPrecision(12));
  if (value > 0) write(name, value);
  changed();
}

function addPhase() {
  const lines = phases.value;
  const [length, last] = [Number(read(LENGTH)) || 0, Number(lines.at(-1)?.end) || 0];
  const end = lines.length ? length : rounded(length / 2, discrete);
  const name = fill(gettext("Phase %(number)s"), { number: lines.length + 1 });
  phases.add({ name, end: end > last ? end : "", lag: 0 }).select();
  changed();
}

function fitPhases() {
  phases.value = stretched(phases.value, phases.value.at(-1).end, read(LENGTH), discrete);
  changed();
}

function discard() {
  seen = { ...stored };
  for (const name of FIELDS) write(name, stored[name]);
  changed();
}

const draft = JSON.parse(sessionStorage.getItem(SHELF) ?? "[]");
for (const name of FIELDS) write(name, stored[name]);
for (const [name, value, from] of draft) {
  write(name, value);
  if (!same(value, stored[name])) seen[name] = from;
}
if (draft.length) changed();
else showState();
byId("inputs").disabled = false;
if (!id) input("name").focus();

byId("editor").addEventListener("input", changed);
byId("editor").addEventListener("submit", save);
byId("editor").addEventListener("keydown", nudge);
byId("discard").addEventListener("click", discard);
byId("add-phase").addEventListener("click", addPhase);
byId("fit-phases").addEventListener("click", fitPhases);
byId("import")?.addEventListener("click", () => byId("importer").showModal());
addEventListener("keydown", (event) => (event.ctrlKey || event.metaKey) && event.code === "KeyS" && save(event));
addEventListener("beforeunload", (event) => data.canEdit && edited().length > 0 && event.preventDefault());

if (id) {
  const reload = reloader(async () => take(await api("GET", `growth-plans/${id}/`)));
  new Live(data.project, data.revision).on("change", ({ operations }) => {
    const operation = operations.find((each) => each.id === id);
    if (operation?.new) reload();
    else if (operation) notify(gettext("Someone has deleted this plan. It can be restored from the list of plans."), { error: true });
  });
}
