/** A plan's sensitivity study: run one, look at an earlier one, export or delete it. */
import { api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { JobPanel } from "../lib/jobs.js";
import { exportReport } from "../reports/export.js";
import { byId, complain, data, follow } from "../reports/study-page.js";
import { StudyForm } from "./study-form.js";

const form = byId("study-form") && new StudyForm(byId("study-form"));
const panel = new JobPanel();
const reload = follow("growth_study", ["study-tools"], () => form?.fillUntouched(data.settings));

/** @param {string} study Empty for the latest, whichever that comes to be. */
function show(study) {
  history.replaceState(null, "", study ? `?study=${study}` : location.pathname);
  return reload();
}

/** @param {boolean} open */
function showSettings(open) {
  byId("study-form").hidden = !open;
  byId("study-toggle").setAttribute("aria-expanded", String(open));
}

/** @param {() => Promise<{job: string}>} start */
async function run(start) {
  if (byId("study-run").disabled) return;
  byId("study-run").disabled = true;
  try {
    const { job } = await start();
    const sent = JSON.stringify(form.read());
    form.showErrors({});
    await panel.follow(job, gettext("Running the study"));
    if (sent === JSON.stringify(form.read())) {
      form.touched.clear();
      showSettings(false);
    }
    await show("");
  } catch (error) {
    const first = error.status === 400 && form.showErrors(error.body ?? {});
    if (first) {
      showSettings(true);
      first.focus();
    } else notify(error.message, { error: !error.cancelled });
  } finally {
    byId("study-run").disabled = false;
    if (document.activeElement === document.body) byId("study-run").focus({ preventScroll: true });
  }
}

async function remove() {
  const { study } = data;
  const { revision } = await api("DELETE", `growth-studies/${study}/`);
  const restore = () => api("POST", `growth-plans/${data.plan}/studies/restore/`, { change: revision });
  const action = { label: gettext("Undo"), run: () => restore().then(() => show(study), complain) };
  notify(gettext("The study is deleted."), { action });
  await show("");
}

byId("study-progress").append(panel.element);
byId("study-tools").addEventListener("change", ({ target }) => show(target.value));
byId("study-tools").addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (button?.id === "study-delete") remove().catch(complain);
  else if (button) exportReport(button, { home: byId("study-progress") });
});

if (form) {
  form.fill(data.settings);
  byId("study-form").addEventListener("submit", (event) => {
    event.preventDefault();
    run(() => api("POST", `growth-plans/${data.plan}/studies/`, form.read()));
  });
  byId("study-toggle").addEventListener("click", () => showSettings(byId("study-form").hidden));
  byId("study-reset").addEventListener("click", () => {
    form.fill(data.suggested);
    form.showErrors({});
    form.touched = new Set(Object.keys(data.suggested));
  });
  for (const axis of ["map_x", "map_y"]) {
    byId(axis).addEventListener("change", ({ target }) => {
      form.fill({ [`${axis}_range`]: data.mapRanges[target.value] });
      form.touched.add(`${axis}_range`);
    });
  }
  if (data.job) {
    form.touched = new Set(Object.keys(data.settings));
    run(async () => data);
  }
}
