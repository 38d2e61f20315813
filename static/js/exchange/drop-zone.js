/** Takes a file by click, keyboard or drop, uploads it, and goes to its preview. */
import { api, ApiError } from "../lib/api.js";
import { fill } from "../lib/dom.js";
import { JobError, JobPanel } from "../lib/jobs.js";

/**
 * `fetch` cannot report how much has been sent.
 * @param {string} path
 * @param {FormData} form
 * @param {JobPanel} panel
 * @returns {Promise<{job: string, import?: string, merge?: string}>}
 */
function upload(path, form, panel) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    const show = (share) => panel.show(gettext("Uploading…"), share, () => request.abort());
    const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
    request.open("POST", `/api/v1/${path}`);
    request.setRequestHeader("X-CSRFToken", token ?? document.querySelector("meta[name=csrf-token]").content);
    request.responseType = "json";
    request.upload.onprogress = (event) => show(event.total && event.loaded / event.total);
    request.onload = () =>
      request.status === 202 ? resolve(request.response) : reject(new ApiError(request.status, request.response));
    request.onerror = () => reject(new ApiError(0, null));
    request.onabort = () => reject(new JobError());
    show(0);
    request.send(form);
  });
}

/** @param {HTMLElement} card */
function setUp(card) {
  const { project, kind, target, limit, uploadTo } = card.dataset;
  const [zone, input, error] = [".drop-zone", "input", ".field-error"].map((each) => card.querySelector(each));
  const panel = new JobPanel();
  zone.after(panel.element);

  /** @param {File[]} files */
  async function take(files) {
    if (input.disabled || !files.length) return;
    input.value = "";
    error.textContent = "";
    const [file] = files;
    if (files.length > 1) {
      error.textContent = gettext("Drop one file at a time.");
    } else if (file.size > Number(limit)) {
      const message = gettext("%(name)s is larger than the limit of %(limit)s MB.");
      error.textContent = fill(message, { name: file.name, limit: limit / 2 ** 20 });
    } else {
      input.disabled = true;
      await send(file);
      input.disabled = false;
    }
  }

  /** @param {File} file */
  async function send(file) {
    const form = new FormData();
    form.set("file", file);
    if (kind) form.set("kind", kind);
    if (target) form.set("target", target);
    let started;
    try {
      started = await upload(uploadTo ?? `projects/${project}/imports/`, form, panel);
      location.assign((await panel.follow(started.job, gettext("Reading the file…"))).page);
    } catch (failure) {
      panel.hide();
      error.textContent = failure.cancelled ? failure.message : `${file.name}: ${failure.message}`;
      // Should this fail too, the upload expires by itself.
      const path = started?.merge ? `merges/${started.merge}/` : `imports/${started?.import}/`;
      if (started) await api("DELETE", path).catch(() => {});
    }
  }

  input.addEventListener("change", () => take([...input.files]));
  card.addEventListener("dragover", () => zone.classList.add("is-over"));
  card.addEventListener("dragleave", () => zone.classList.remove("is-over"));
  card.addEventListener("drop", (event) => {
    zone.classList.remove("is-over");
    take([...event.dataTransfer.files]);
  });
  // On a slow network a file can be chosen before this script has arrived.
  take([...input.files]);
}

document.querySelectorAll("[data-drop-zone]").forEach(setUp);
// A file that misses the zone would otherwise replace the page.
for (const type of ["dragover", "drop"]) {
  addEventListener(type, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
}
