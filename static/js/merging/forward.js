/** Sends a file that was uploaded for one purpose on to another: from an import to a merge, or back. */
import { api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { JobPanel } from "../lib/jobs.js";

/**
 * @param {HTMLElement} notice
 * @param {HTMLButtonElement} button
 */
async function forward(notice, button) {
  const panel = new JobPanel();
  button.after(panel.element);
  button.disabled = true;
  try {
    const stored = await fetch(notice.dataset.forward);
    if (!stored.ok) throw new Error(gettext("The server could not do this."));
    const form = new FormData();
    form.set("file", await stored.blob(), notice.dataset.name);
    const started = await api("POST", button.dataset.to, form);
    const { page } = await panel.follow(started.job, gettext("Reading the file…"));
    // Should this fail, the first upload expires by itself.
    await api("DELETE", notice.dataset.discard).catch(() => {});
    location.replace(page);
  } catch (failure) {
    notify(failure.message, { error: true });
    button.disabled = false;
    panel.element.remove();
  }
}

for (const button of document.querySelectorAll("[data-forward] [data-to]")) {
  button.addEventListener("click", () => forward(button.closest("[data-forward]"), button));
  button.disabled = false;
}
