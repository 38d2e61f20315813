/** Takes an archive, shows what importing it would do, and imports it when asked. */
import { api } from "../lib/api.js";
import { fill, h, icon } from "../lib/dom.js";
import { facts } from "./facts.js";

const MOST_NAMES = 12;

const root = document.getElementById("archive-import");
const parts = [".drop-zone", "input", ".field-error", "[data-answer]"];
const [zone, input, error, answer] = parts.map((each) => root.querySelector(each));

/**
 * The server keeps nothing of a preview, so the file is sent again to import it.
 * @param {File} file
 * @param {boolean} preview
 */
async function send(file, preview) {
  const form = new FormData();
  form.set("file", file);
  form.set("preview", String(preview));
  const label = preview ? gettext("Verifying the archive…") : gettext("Importing the archive…");
  const bar = h("progress", { "aria-label": label });
  answer.replaceChildren(h("div", { class: "job-panel d-flex align-items-center gap-2" }, label, bar));
  input.disabled = true;
  try {
    const arrival = await api("POST", "archives/", form);
    if (arrival.applied) location.assign(`/projects/${arrival.project}/`);
    else show(file, arrival);
  } catch (failure) {
    answer.replaceChildren();
    error.textContent = `${file.name}: ${failure.message}`;
  } finally {
    input.disabled = false;
  }
}

/**
 * @param {File} file
 * @param {Record<string, any>} arrival
 */
function show(file, arrival) {
  const count = (label) => (arrival.records[label] ?? 0).toLocaleString();
  const at = new Date(arrival.exported_at).toLocaleString("sv", { dateStyle: "short", timeStyle: "short" });
  const more = arrival.strangers.length > MOST_NAMES ? ", …" : "";
  const holds = {
    worksheets: count("failures.Worksheet"),
    rows: count("failures.Row"),
    files: count("projects.StoredFile"),
  };
  const rows = [
    [gettext("Project"), h("b", {}, arrival.name)],
    [gettext("Exported"), [at, arrival.exported_by].filter(Boolean).join(" · ")],
    [gettext("It holds"), fill(gettext("Worksheets: %(worksheets)s · rows: %(rows)s · files: %(files)s"), holds)],
    [gettext("Changes in its history"), arrival.revision.toLocaleString()],
    [gettext("Of these, new here"), arrival.outcome === "update" && arrival.new_changes.toLocaleString()],
    [gettext("People with no account here"), arrival.strangers.slice(0, MOST_NAMES).join(", ") + more],
  ];
  const labels = { new: gettext("Import the project"), update: gettext("Bring the project up to date") };
  const label = labels[arrival.outcome];
  const next = label
    ? h("button", { type: "button", class: "btn btn-primary", onclick: () => send(file, false) }, label)
    : h("a", { class: "btn", href: `/projects/${arrival.project}/` }, gettext("Open the project"));
  const verdict = `${gettext("The archive is intact.")} ${arrival.message}`;
  const banner = h("p", { class: "banner banner-success" }, icon("shield-check"), verdict);
  answer.replaceChildren(banner, facts(rows, arrival.sha256), next);
  next.focus();
}

/** @param {File[]} files */
function take(files) {
  if (input.disabled || !files.length) return;
  const [file] = files;
  const limit = Number(root.dataset.limit);
  input.value = "";
  error.textContent = "";
  answer.replaceChildren();
  if (files.length > 1) {
    error.textContent = gettext("Drop one file at a time.");
  } else if (file.size > limit) {
    const message = gettext(
      "%(name)s is larger than %(limit)s MB. An administrator can import it with “faultsheet manage import_project”.",
    );
    error.textContent = fill(message, { name: file.name, limit: limit / 2 ** 20 });
  } else {
    send(file, true);
  }
}

input.addEventListener("change", () => take([...input.files]));
// The whole page takes the file, since one that missed the zone would replace the page.
addEventListener("dragover", (event) => {
  event.preventDefault();
  zone.classList.add("is-over");
});
addEventListener("dragleave", () => zone.classList.remove("is-over"));
addEventListener("drop", (event) => {
  event.preventDefault();
  zone.classList.remove("is-over");
  take([...event.dataTransfer.files]);
});
// On a slow network a file can be chosen before this script has arrived.
take([...input.files]);
