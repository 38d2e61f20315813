/** A plan's optimiser: start a run, look at an earlier one, adopt, export or delete it. */
import { api } from "../../lib/api.js";
import { notify } from "../../lib/dialog.js";
import { JobPanel } from "../../lib/jobs.js";
import { exportReport } from "../../reports/export.js";
import { byId, complain, data, follow, live } from "../../reports/study-page.js";
import { adopt } from "./adopting.js";
import { RunForm } from "./form.js";

const form = byId("run-form") && new RunForm(byId("run-form"), data);
const panel = new JobPanel();
let filled = JSON.stringify(data.settings);

const reload = follow("csp_run", ["run-tools"], () => {
  if (!form) return;
  for (const option of byId("goal")?.options ?? []) option.textContent = data.goals[option.value];
  form.bases.count();
  if (form.touched || filled === JSON.stringify(data.settings)) return;
  filled = JSON.stringify(data.settings);
  form.fill(data.settings);
});
live.on("change", ({ scope }) => scope === data.plan && reload());

/** @param {string} run Empty for the latest, whichever that comes to be. */
function show(run) {
  history.replaceState(null, "", run ? `?run=${run}` : location.pathname);
  return reload();
}

/** @param {() => Promise<{job: string}>} start */
async function compute(start) {
  const button = byId("run-start");
  if (button.disabled) return;
  button.disabled = true;
  try {
    const sent = JSON.stringify(form.read());
    const { job } = await start();
    form.showErrors({});
    await panel.follow(job, gettext("Optimising"));
    if (sent === JSON.stringify(form.read())) form.touched = false;
    await show("");
  } catch (error) {
    const first = error.status === 400 && form.showErrors(error.body ?? {});
    if (first) first.focus();
    else notify(error.message, { error: !error.cancelled });
  } finally {
    button.disabled = false;
    if (document.activeElement === document.body) button.focus({ preventScroll: true });
  }
}

async function remove() {
  const { run } = data;
  const { revision } = await api("DELETE", `csp-runs/${run}/`);
  const restore = () => api("POST", `csp-plans/${data.plan}/runs/restore/`, { change: revision });
  notify(gettext("The run is deleted."), { action: { label: gettext("Undo"), run: () => restore().then(() => show(run), complain) } });
  await show("");
}

byId("run-progress").append(panel.element);
byId("run-tools").addEventListener("change", ({ target }) => show(target.value));
byId("run-tools").addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (button?.id === "run-delete") remove().catch(complain);
  else if (button?.id === "run-adopt") adopt(data);
  else if (button) exportReport(button, { home: byId("run-progress") });
});

if (form) {
  form.fill(data.settings);
  form.element.addEventListener("submit", (event) => {
    event.preventDefault();
    compute(() => api("POST", `csp-plans/${data.plan}/runs/${data.kind === "stock" ? "" : "sensitivity/"}`, form.read()));
  });
  if (data.job) compute(async () => data);
}
