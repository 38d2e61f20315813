/** What the pages of the Human error tab share: writes, undo, the import dialog and following colleagues. */
import { api, ApiError } from "../../lib/api.js";
import { notify } from "../../lib/dialog.js";
import { h, pageData } from "../../lib/dom.js";
import { reloader } from "../../lib/following.js";
import { Live } from "../../lib/live.js";

const PAUSE_MS = 200;
const READ_FROM = new Set(["csp_plan", "csp_candidate", "item", "function"]);

export const data = pageData("errors-data");
export const live = new Live(data.project, data.revision);
/** @type {(id: string) => any} */
export const byId = (id) => document.getElementById(id);
/** @param {Error} error */
export const complain = (error) => notify(error.message, { error: true });
/** @param {string} text */
export const quiet = (text) => h("span", { class: "he-quiet" }, text);
/** @type {(value: number | null, decimals?: number) => string} */
export const fixed = (value, decimals = 0) =>
  value?.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals }) ?? "";

/** @type {number[]} This page's changes, for undo. */
const made = data.undoable;

/**
 * @param {string} path Under the plan.
 * @param {object} body
 * @param {{key?: string, method?: string}} [options]
 */
export async function write(path, body, { key, method = "POST" } = {}) {
  const answer = await api(method, `csp-plans/${data.plan}/${path}`, body, { key });
  if (answer.change && !answer.change.detail.undoes) made.push(answer.change.number);
  if (answer.change) live.accept(answer.change);
  byId("undo").disabled = !made.length;
  return answer;
}

export async function undo() {
  if (!made.length) return;
  await write("human-error/undo/", { change: made.pop() }).catch(complain);
  byId("undo").disabled = !made.length;
}

/** @param {string} path Beside the page. */
export async function read(path) {
  const response = await fetch(path, { redirect: "error" }).catch(() => null);
  if (!response?.ok) throw new ApiError(response?.status ?? 0, null);
  return response.json();
}

/**
 * Shows the page's state now, and again after each burst of changes that could alter it.
 * @param {(state: any) => void} show
 * @param {() => Promise<unknown> | undefined} settled Waits for what was typed to be saved.
 * @returns {() => Promise<void>} Reads it again at once.
 */
export function follow(show, settled) {
  const reload = reloader(async () => show(await read("state/")));
  let timer = 0;
  live.on("change", ({ scope, operations }) => {
    if (scope !== data.plan && !operations.some(({ type }) => READ_FROM.has(type))) return;
    clearTimeout(timer);
    timer = setTimeout(reload, PAUSE_MS);
  });
  if (data.canEdit) {
    byId("undo").disabled = !made.length;
    byId("undo").addEventListener("click", () => Promise.resolve(settled()).then(undo));
    byId("import").addEventListener("click", () => byId("importer").showModal());
  }
  show(data.state);
  return reload;
}

/**
 * For a table whose lines are derived, and so not in the log: an answer that tells it what each line now holds.
 * @param {{id: string}[]} records
 */
export const asStored = (records) => ({ change: { operations: records.map((each) => ({ id: each.id, new: each })) } });
