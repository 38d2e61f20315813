/** The Export menu of a worksheet or a revision: runs the job, shows its progress, and downloads the file. */
import { api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { JobPanel } from "../lib/jobs.js";
import { lastChosen, remember } from "./choices.js";

const menu = document.querySelector("[data-export]");
const buttons = menu.querySelectorAll("button[data-format]");
const panel = new JobPanel();
panel.element.classList.add("export-progress");
document.body.append(panel.element);

function markLastFormat() {
  for (const button of buttons) button.classList.toggle("is-last-used", button.dataset.format === lastChosen.get("format"));
}

/** @param {string} format */
async function download(format) {
  const chosen = Object.fromEntries([...menu.querySelectorAll("select")].map(({ name, value }) => [name, value]));
  lastChosen.put("format", format);
  markLastFormat();
  for (const button of buttons) button.disabled = true;
  try {
    const { job } = await api("POST", menu.dataset.export, { ...chosen, format });
    const { url, name, warnings = [] } = await panel.follow(job, gettext("Writing the file…"));
    h("a", { href: url, download: name }).click();
    for (const warning of warnings) notify(warning, { error: true });
  } catch (error) {
    notify(error.message, { error: !error.cancelled });
  } finally {
    for (const button of buttons) button.disabled = false;
  }
}

remember(menu);
markLastFormat();
for (const button of buttons) button.addEventListener("click", () => download(button.dataset.format));
