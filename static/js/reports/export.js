/** Has the server write a report to a file, and downloads it. */
import { api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { h } from "../lib/dom.js";

const LONGEST_PAUSE = 1000;

/** @param {HTMLButtonElement} button Its `data-report-export` is the route that starts the job. */
export async function exportReport(button) {
  const bar = h("progress", { "aria-label": gettext("Writing the report") });
  const cancel = h("button", { type: "button", class: "tool" }, gettext("Cancel"));
  const status = h("span", { class: "report-job" }, bar, cancel);
  button.disabled = true;
  try {
    const { job: id } = await api("POST", button.dataset.reportExport, { format: "xlsx" });
    cancel.onclick = () => api("POST", `jobs/${id}/cancel/`).catch((error) => notify(error.message, { error: true }));
    for (let pause = 100; ; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
      await new Promise((resolve) => setTimeout(resolve, pause));
      const job = await api("GET", `jobs/${id}/`);
      if (job.state === "done") return h("a", { href: job.result.url, download: "" }).click();
      if (job.state === "failed") throw new Error(job.error);
      if (job.state === "cancelled") return;
      if (job.progress) bar.value = job.progress;
      if (!status.isConnected) button.before(status);
    }
  } catch (error) {
    notify(error.message, { error: true });
  } finally {
    status.remove();
    button.disabled = false;
  }
}
