/** Has the server write a report to a file, and downloads it. */
import { api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { JobPanel } from "../lib/jobs.js";

/**
 * @param {HTMLButtonElement} button Its `data-report-export` is the route that starts the job, and its `data-format` the format.
 * @param {{route?: string, request?: object, home?: Element, label?: string}} [options] For another kind of file.
 */
export async function exportReport(button, options = {}) {
  const { route = button.dataset.reportExport, request = { format: button.dataset.format ?? "xlsx" } } = options;
  const { home = button.parentElement, label = gettext("Writing the report") } = options;
  const panel = new JobPanel();
  home.append(panel.element);
  button.disabled = true;
  try {
    const { job } = await api("POST", route, request);
    const { url, warnings = [] } = await panel.follow(job, label);
    h("a", { href: url, download: "" }).click();
    for (const warning of warnings) notify(warning, { error: true });
  } catch (error) {
    if (!error.cancelled) notify(error.message, { error: true });
  } finally {
    panel.element.remove();
    button.disabled = false;
  }
}
