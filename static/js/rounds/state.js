/** The round that the page shows, read again whenever the log touches it. */
import { api } from "../lib/api.js";
import { h, pageData } from "../lib/dom.js";
import { Emitter } from "../lib/events.js";
import { reloader } from "../lib/following.js";
import { Live } from "../lib/live.js";

const MOST_TEXTS = 4;

export const page = pageData("round-data");

/** Emits `change`. It has the fields that `GET rounds/{id}/` answers with. */
class State extends Emitter {
  live = new Live(page.project, page.detail.revision);
  reload = reloader(async () => {
    Object.assign(this, await api("GET", `rounds/${this.round.id}/`));
    this.emit("change");
  });

  constructor() {
    super();
    Object.assign(this, page.detail);
    // Changes with no scope are those of the team and the project.
    this.live.on("change", ({ scope }) => (scope && scope !== this.round.worksheet) || this.reload());
    // A vote changed on another device is not in the log.
    document.addEventListener("visibilitychange", () => document.hidden || this.reload());
  }

  /** Sends a write, and settles once its outcome shows. */
  async write(method, path, body) {
    try {
      await api(method, path, body, { signal: AbortSignal.timeout(20_000) });
    } finally {
      await this.reload();
    }
  }
}

export const state = new State();

/** The text that a question is about: the effect for S, and the cause for O and D. */
export function headline({ chain }) {
  const own = state.round.rating === "severity" ? chain.effect : chain.cause;
  return own[0] ?? chain.failure_mode[0] ?? "–";
}

/** The failure chain, with the controls that bear on this rating. */
export function chainList({ chain }) {
  const { rating } = state.round;
  const control = { occurrence: ["prevention_control"], detection: ["detection_control"] }[rating] ?? [];
  const entry = (key) => {
    const texts = chain[key].slice(0, MOST_TEXTS).join("\n") + (chain[key].length > MOST_TEXTS ? "\n…" : "");
    const style = key === (rating === "severity" ? "effect" : "cause") && "is-subject";
    return [h("dt", {}, page.labels[key]), h("dd", { class: style }, texts || "–")];
  };
  const keys = ["item", "function", "failure_mode", "effect", "cause"].filter((key) => chain[key].length);
  return h("dl", { class: "round-chain" }, [...keys, ...control].flatMap(entry));
}

/**
 * Fills `element` only where `data` differs from last time, so that a refresh leaves selections and presses alone.
 * @param {HTMLElement & {shown?: string}} element
 * @param {unknown} data
 * @param {() => import("../lib/dom.js").Child[]} build
 */
export function refill(element, data, build) {
  const shown = JSON.stringify(data);
  if (element.shown !== shown) element.replaceChildren(...build().filter(Boolean));
  element.shown = shown;
}
