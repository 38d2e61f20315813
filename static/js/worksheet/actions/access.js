/** What this user may do here. A role can change, and a worksheet be archived, while the page is open. */
import { notify } from "../../lib/dialog.js";
import { Emitter } from "../../lib/events.js";

const QUIET_MS = 4000;
let last = { message: "", at: 0 };

/** Says why a key did nothing: once, however many keys follow. */
export function explainOnce(message) {
  if (message === last.message && Date.now() - last.at < QUIET_MS) return;
  last = { message, at: Date.now() };
  notify(message);
}

/** Emits `change`. */
export class Access extends Emitter {
  /** Why the worksheet cannot be edited; empty where it can. */
  reason = "";
  #app;

  /** @param {import("../app.js").App} app */
  constructor(app) {
    super();
    this.#app = app;
    const { config, live, store } = app;
    /** @type {"viewer" | "reviewer" | "editor" | "owner" | null} */
    this.role = config.user.role;
    live.on("change", ({ operations }) => {
      const mine = operations.find(({ type, id }) => type === "membership" && id === config.user.membership);
      if (mine) this.#update(mine.new?.role ?? null);
    });
    live.on("status", (status) => status === "removed" && this.#update(null));
    store.on("settings", () => this.#update(this.role));
    this.#update(this.role);
  }

  get canEdit() {
    return !this.reason;
  }

  explain() {
    if (this.reason) explainOnce(this.reason);
  }

  #update(role) {
    const { project, worksheet } = this.#app.store.records;
    const before = [this.role, this.reason].join();
    this.role = role;
    if (!role) this.reason = gettext("You are no longer a member of this project.");
    else if (project.archived || worksheet.archived)
      this.reason = gettext("This worksheet is archived, and cannot be edited.");
    else if (role === "editor" || role === "owner") this.reason = "";
    else this.reason = gettext("Your role lets you read this worksheet, but not edit it.");
    if (before !== [this.role, this.reason].join()) this.emit("change");
  }
}
