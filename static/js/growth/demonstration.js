/** The Demonstration tab. Anyone can try values; the server draws the answer, and an editor saves them. */
import { ApiError, api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { fill, pageData } from "../lib/dom.js";
import { reloader } from "../lib/following.js";
import { Live } from "../lib/live.js";
import { numberOf } from "../lib/numerals.js";
import { drawReport, releaseCharts } from "../reports/drawing.js";

const TYPING_MS = 150;
const byId = (id) => document.getElementById(id);
const { plan, project, revision, saved } = pageData("demonstration-data");
const inputs = [...byId("demonstration-form").querySelectorAll("input")];
/** For each input, the saved value that its text began as. A colleague's change never replaces typed text. */
const seen = { ...saved };
let timer = 0;

/** @param {HTMLInputElement} input */
const valueOf = ({ value }) => (value.trim() ? numberOf(value) : null);

const changed = () => inputs.filter((input) => valueOf(input) !== seen[input.name]);
const query = () => String(new URLSearchParams(changed().map((input) => [input.name, valueOf(input) ?? ""])));

function offerButtons() {
  byId("save").disabled = byId("discard").disabled = !changed().length;
}

/**
 * @param {HTMLInputElement} input
 * @param {string} message
 */
function showError(input, message) {
  byId(`${input.name}-error`).textContent = message;
  input.classList.toggle("is-invalid", Boolean(message));
  input.setAttribute("aria-invalid", String(Boolean(message)));
}

/** @param {HTMLInputElement} input */
function takeSaved(input) {
  seen[input.name] = saved[input.name];
  if (valueOf(input) !== saved[input.name]) input.value = saved[input.name] ?? "";
}

/** @param {Document} page */
async function showAnswer(page) {
  const answer = byId("demonstration");
  releaseCharts(answer);
  answer.replaceChildren(...page.getElementById("demonstration").childNodes);
  byId("plan-name").textContent = page.getElementById("plan-name").textContent;
  const { value, disabled } = page.getElementById("adopt");
  Object.assign(byId("adopt"), { value, disabled });
  await drawReport(answer);
}

const redraw = reloader(async () => {
  const asked = query();
  const response = await fetch(`${location.pathname}?${asked}`).catch(() => null);
  if (response?.status === 404 || response?.redirected) return location.reload();
  if (!response?.ok) {
    byId("demonstration").classList.add("is-stale");
    throw new ApiError(response?.status ?? 0, null);
  }
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (asked !== query()) return;
  const typed = changed();
  Object.assign(saved, JSON.parse(page.getElementById("demonstration-data").textContent).saved);
  inputs.filter((input) => !typed.includes(input) || valueOf(input) === saved[input.name]).forEach(takeSaved);
  offerButtons();
  // Kept in the address, so that what is being tried survives a reload and can be sent to a colleague.
  history.replaceState(null, "", query() ? `?${query()}` : location.pathname);
  const errors = inputs.map(({ name }) => page.getElementById(`${name}-error`).textContent);
  inputs.forEach((input, at) => showError(input, errors[at]));
  if (!byId("demonstration").classList.toggle("is-stale", errors.some(Boolean))) await showAnswer(page);
});

function edited() {
  offerButtons();
  clearTimeout(timer);
  timer = setTimeout(redraw, TYPING_MS);
}

/** @param {ApiError} error */
function refused(error) {
  if (error.status !== 400) notify(error.message, { error: true });
  for (const input of inputs) showError(input, error.body?.[input.name]?.join(" ") ?? "");
  for (const { field, current } of error.body?.conflicts ?? []) {
    seen[field] = saved[field] = current;
    const message = gettext("A colleague has saved %(value)s. Save again to replace it.");
    showError(byId(field), fill(message, { value: current ?? "–" }));
  }
}

async function save(event) {
  event.preventDefault();
  if (byId("save").hidden) return;
  const values = Object.fromEntries(changed().map((input) => [input.name, valueOf(input)]));
  clearTimeout(timer);
  await redraw();
  try {
    await api("PATCH", `growth-plans/${plan}/demonstration/`, { ...values, expected: seen });
  } catch (error) {
    return refused(error);
  }
  Object.assign(seen, values);
  notify(gettext("The demonstration test is saved."));
  redraw();
}

byId("demonstration-form").addEventListener("input", edited);
byId("demonstration-form").addEventListener("submit", save);
byId("discard").addEventListener("click", () => {
  inputs.forEach(takeSaved);
  edited();
});
byId("adopt").addEventListener("click", () => {
  byId("allowed_failures").value = byId("adopt").value;
  edited();
});
new Live(project, revision).on("change", ({ operations }) => operations.some(({ id }) => id === plan) && redraw());
offerButtons();
if (changed().length) redraw();
