/** Follows a background job, and shows its progress with a way to cancel it. */
import { api } from "./api.js";
import { h } from "./dom.js";

const FIRST_WAIT = 60;
const LONGEST_WAIT = 700;
/** A server that loses its power closes no connection, so a request to it would hang. */
const ANSWER_WAIT = 30_000;

/** A job that failed, with its message, or that was cancelled. */
export class JobError extends Error {
  /** @param {string} [message] None for a job that was cancelled. */
  constructor(message) {
    super(message ?? gettext("Cancelled. Nothing was changed."));
    this.cancelled = message === undefined;
  }
}

/**
 * Waits for a job, through a lost connection or a restart of the server.
 * @param {string} id
 * @param {(job: {state: string, progress: number} | null) => void} [onProgress] Gets null while out of reach.
 * @returns {Promise<any>} The job's result. Rejects with a JobError or an ApiError.
 */
export async function followJob(id, onProgress = () => {}) {
  for (let wait = FIRST_WAIT; ; wait = Math.min(wait * 1.3, LONGEST_WAIT)) {
    await new Promise((resolve) => setTimeout(resolve, wait));
    const signal = AbortSignal.timeout(ANSWER_WAIT);
    const job = await api("GET", `jobs/${id}/`, undefined, { signal }).catch((error) => {
      if (!error.passing && error.status < 500) throw error;
      return null;
    });
    if (job?.state === "done") return job.result;
    if (job?.state === "failed") throw new JobError(job.error);
    if (job?.state === "cancelled") throw new JobError();
    onProgress(job);
  }
}

/** A label, a bar and a Cancel button. Put `element` on the page; it shows only while there is work. */
export class JobPanel {
  #label = h("span", { role: "status" });
  #bar = h("progress", { max: 1, "aria-label": gettext("Progress") });
  #button = h("button", { type: "button", class: "btn btn-sm", onclick: () => this.#cancel() }, gettext("Cancel"));
  #stop = () => {};
  element = h(
    "div",
    { class: "job-panel d-flex align-items-center gap-2 text-nowrap", hidden: true },
    this.#label,
    this.#bar,
    this.#button,
  );

  /**
   * Shows work that is not a job, such as an upload.
   * @param {string} label
   * @param {number} share From 0 to 1; 0 where it is not known.
   * @param {() => unknown} stop
   */
  show(label, share, stop) {
    if (this.#label.textContent !== label) this.#label.textContent = label;
    if (share) this.#bar.value = share;
    else this.#bar.removeAttribute("value");
    this.#stop = stop;
    this.element.hidden = false;
  }

  hide() {
    this.element.hidden = true;
  }

  /**
   * As `followJob`. A job that finishes before the cancellation arrives still gives its result.
   * @param {string} id
   * @param {string} label
   */
  async follow(id, label) {
    const stop = () => api("POST", `jobs/${id}/cancel/`);
    this.show(label, 0, stop);
    try {
      return await followJob(id, (job) => {
        this.show(job ? label : gettext("Waiting for the server…"), job?.progress ?? 0, stop);
      });
    } finally {
      this.hide();
    }
  }

  async #cancel() {
    try {
      await this.#stop();
    } catch (error) {
      this.#label.textContent = error.message;
    }
  }
}
