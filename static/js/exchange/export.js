/** The Export menu: runs the job, shows its progress, and downloads the file. */
import { api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { JobPanel } from "../lib/jobs.js";

const menu = document.querySelector("[data-export]");
const buttons = menu.querySelectorAll("button[data-format]");
const panel = new JobPanel();
panel.element.classList.add("export-progress");
document.body.append(panel.element);

/** @param {string} format */
async function download(format) {
  const language = menu.querySelector("select").value;
  for (const button of buttons) button.disabled = true;
  try {
    const { job } = await api("POST", `worksheets/${menu.dataset.export}/exports/`, { format, language });
    const { url, name } = await panel.follow(job, gettext("Writing the file…"));
    h("a", { href: url, download: name }).click();
  } catch (error) {
    notify(error.message, { error: !error.cancelled });
  } finally {
    for (const button of buttons) button.disabled = false;
  }
}

for (const button of buttons) button.addEventListener("click", () => download(button.dataset.format));
