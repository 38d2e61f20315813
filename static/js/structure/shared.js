/** What the pages of the trees and the matrix share: the live connection, writing with undo, and small controls. */
import { api, uuid7 } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { h, icon, pageData } from "../lib/dom.js";
import { reloader } from "../lib/following.js";
import { Live } from "../lib/live.js";

export const page = pageData("structure-data");
export const base = `projects/${page.project}`;
export const live = new Live(page.project, page.revision);
export const part = (id) => document.getElementById(id);
export const figure = (number) => number.toLocaleString("en");

/**
 * Reads a snapshot, and gives every later change to `apply` once.
 * @param {string} path
 * @param {{reset: (snapshot: any) => void, apply: (change: any) => unknown, draw: () => void}} steps `apply` says
 *   whether to draw.
 * @returns {() => Promise<void>} Reads it again.
 */
export function follow(path, { reset, apply, draw }) {
  let revision = Infinity;
  let meanwhile = null;
  const reload = reloader(async () => {
    meanwhile = [];
    const snapshot = await api("GET", path);
    reset(snapshot);
    ({ revision } = snapshot);
    for (const change of meanwhile) if (change.number > revision) apply(change);
    meanwhile = null;
    draw();
  });
  live.on("change", (change) => {
    meanwhile?.push(change);
    if (change.detail.bulk) reload();
    else if (change.number > revision && apply(change)) draw();
  });
  reload();
  return reload;
}

/**
 * The records in outline order, each with its `depth` and its `children`.
 * @param {Map<string, any>} records
 */
export function outline(records) {
  const keyOf = ({ position, id }) => `${position ?? "~"} ${id}`;
  const nodes = new Map([...records].map(([id, record]) => [id, { ...record, children: [], key: keyOf(record) }]));
  const tops = [];
  for (const node of [...nodes.values()].sort((a, b) => (a.key < b.key ? -1 : 1))) {
    (nodes.get(node.parent)?.children ?? tops).push(node);
  }
  const lines = [];
  const walk = (node, depth) => {
    lines.push(Object.assign(node, { depth }));
    for (const child of node.children) walk(child, depth + 1);
  };
  for (const top of tops) walk(top, 0);
  return lines;
}

/** @returns {(node: any) => boolean} Whether a name or part number has every word of `search`. */
export function matcher(search) {
  const words = search.normalize("NFC").toLowerCase().split(/\s+/).filter(Boolean);
  return (node) => words.every((word) => `${node.name} ${node.part_number ?? ""}`.toLowerCase().includes(word));
}

/** This visit's own changes, by number. */
const stacks = { undo: [], redo: [] };

/** A write that Ctrl+Z can take back. */
export async function write(path, body, key = uuid7()) {
  const answer = await api("POST", `${base}/${path}`, body, { key });
  if (answer.change) {
    stacks.undo.push(answer.change.number);
    stacks.redo.length = 0;
    live.accept(answer.change);
  }
  return answer;
}

export const complain = (error) => notify(error.message, { error: true });

/** @param {"undo" | "redo"} way */
export async function travel(way) {
  const number = stacks[way].pop();
  if (!number) return notify(way === "undo" ? gettext("Nothing to undo.") : gettext("Nothing to redo."));
  try {
    const { change } = await api("POST", `${base}/structure/undo/`, { change: number });
    stacks[way === "undo" ? "redo" : "undo"].push(change.number);
    live.accept(change);
  } catch (error) {
    if (!error.status) stacks[way].push(number);
    complain(error);
  }
}

/** A toolbar button that leaves the keyboard where it is. */
export function tool(name, label, onclick, { keys, worded } = {}) {
  const title = keys ? `${label} (${keys})` : label;
  const onmousedown = (event) => event.preventDefault();
  return h(
    "button",
    { type: "button", class: "tool", title, "aria-label": label, onclick, onmousedown },
    icon(name),
    worded && label,
  );
}

export function searchBox(label, oninput) {
  return h("input", {
    type: "search",
    class: "form-control form-control-sm",
    placeholder: label,
    "aria-label": label,
    oninput,
  });
}

/** @param {Record<string, string>} options Labels by value. */
export function choiceBox(label, options, onchange) {
  const entries = Object.entries(options).map(([value, text]) => h("option", { value }, text));
  return h("select", { class: "form-select form-select-sm", "aria-label": label, onchange }, entries);
}

const offline = h(
  "p",
  { class: "banner", role: "status", hidden: true },
  gettext("Not connected. Others' changes will show when the connection is back."),
);
part("main").before(offline);
live.on("status", (status) => (offline.hidden = ["live", "polling", "connecting"].includes(status)));
document
  .querySelector("[data-open-import]")
  ?.addEventListener("click", () => document.querySelector(".structure-import input").click());
document
  .querySelector(".structure-import input")
  ?.addEventListener("change", ({ target }) => (target.closest("details").open = true));
