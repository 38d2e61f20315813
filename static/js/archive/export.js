/** Packs the project in a job, downloads the file, and shows its digest. */
import { api } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { JobPanel } from "../lib/jobs.js";
import { facts } from "./facts.js";

const root = document.getElementById("archive-export");
const [button, error, answer] = ["button", ".field-error", "[data-answer]"].map((each) => root.querySelector(each));
const panel = new JobPanel();
error.before(panel.element);

button.addEventListener("click", async () => {
  button.disabled = true;
  error.textContent = "";
  answer.replaceChildren();
  try {
    const { job } = await api("POST", `projects/${root.dataset.project}/archive/exports/`);
    const made = await panel.follow(job, gettext("Packing the project…"));
    const link = h("a", { href: made.url, download: made.name }, made.name);
    const rows = [
      [gettext("Archive file"), link],
      [gettext("Changes in its history"), made.revision.toLocaleString()],
    ];
    answer.append(...made.warnings.map((text) => h("p", { class: "banner" }, text)), facts(rows, made.sha256));
    answer.scrollIntoView({ block: "nearest" });
    link.click();
  } catch (failure) {
    error.textContent = failure.message;
  } finally {
    button.disabled = false;
  }
});
