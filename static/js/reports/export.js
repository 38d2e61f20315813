/** Has the server write a report to a file, and downloads it. */
import { api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { JobPanel } from "../lib/jobs.js";

/** @param {HTMLButtonElement} button Its `data-report-export` is the route that starts the job. */
export async function exportReport(button) {
  const panel = new JobPanel();
  button.parentElement.append(panel.element);
  button.disabled = true;
  try {
    const { job } = await api("POST", button.dataset.reportExport, { format: "xlsx" });
    const { url } = await panel.follow(job, gettext("Writing the report"));
    h("a", { href: url, download: "" }).click();
  } catch (error) {
    if (!error.cancelled) notify(error.message, { error: true });
  } finally {
    panel.element.remove();
    button.disabled = false;
  }
}
