/** The preview of a returned file: what it would change, the user's choices, and applying them. */
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { JobPanel } from "../lib/jobs.js";
import { problemTable, proposalTable } from "./tables.js";

const PAGE = 50;
const GROUPS = {
  conflicts: pgettext("merge", "Conflicts"),
  changes: pgettext("merge", "Changes"),
  additions: pgettext("merge", "Additions"),
  deletions: pgettext("merge", "Deletions"),
  problems: pgettext("merge", "Cannot be merged"),
};

const root = document.getElementById("merge");
const path = `merges/${root.dataset.id}/`;
const part = (name) => document.querySelector(`[data-part=${name}]`);
const panel = new JobPanel();
let merge;
let group = "";
let offset = 0;
/** Steps run one after another, so that Merge never overtakes a tick. */
let queue = Promise.resolve();

/** @param {() => Promise<unknown>} step */
function run(step) {
  queue = queue.then(step).catch(async (failure) => {
    warn(failure.message);
    await load().catch(() => {});
  });
}

/** @param {string} message */
function warn(message) {
  part("error").textContent = message;
  part("error").hidden = !message;
}

function answer() {
  const { taken, unsettled, problems } = merge.counts;
  if (merge.state === "applied") {
    return merge.change
      ? fill(gettext("Merged as change #%(change)s. Differences taken: %(taken)s."), { ...merge, taken })
      : gettext("This file changed nothing.");
  }
  const sentences = [
    unsettled && fill(gettext("Differences that need your choice: %(unsettled)s."), { unsettled }),
    taken && fill(gettext("Differences to be taken from the file: %(taken)s."), { taken }),
    !unsettled && !taken && gettext("Nothing would change."),
    problems && fill(gettext("Cannot be merged: %(problems)s."), { problems }),
  ];
  return sentences.filter(Boolean).join(" ");
}

function showCounts() {
  part("answer").textContent = answer();
  if (part("apply")) part("apply").disabled = merge.counts.unsettled > 0 || !merge.counts.taken;
}

/** @param {{choice: string, ids?: string[], group?: string}} choices */
async function send(choices) {
  // The version stays that of the list on the screen, so that a renewed preview is never applied unseen.
  merge.counts = (await api("POST", `${path}choices/`, choices)).counts;
  showCounts();
}

/** @type {import("./tables.js").Choose} */
function choose(id, choice) {
  part("list").querySelector(`[data-id="${id}"]`).dataset.choice = choice;
  run(() => send({ choice, ids: [id] }));
}

/**
 * @param {string} key Lets the button keep the focus when it is drawn again.
 * @param {string} label
 * @param {() => Promise<unknown>} step
 * @param {object} [attributes]
 */
function button(key, label, step, attributes = {}) {
  return h("button", { type: "button", class: "btn btn-sm", id: key, onclick: () => run(step), ...attributes }, label);
}

async function show(shown = group, from = 0) {
  const list = shown === "problems" ? "problems/?" : `proposals/?group=${shown}&`;
  const { count, results } = await api("GET", `${path}${list}offset=${from}&limit=${PAGE}`);
  [group, offset] = [shown, from];
  const focused = document.activeElement?.id;
  const locked = merge.state !== "ready";
  const tabs = Object.entries(GROUPS).map(([key, label]) =>
    button(`merge-${key}`, `${label} ${merge.counts[key]}`, () => show(key), {
      class: "tool",
      "aria-pressed": String(key === group),
      disabled: !merge.counts[key],
    }),
  );
  part("groups").replaceChildren(...tabs);
  const all = (choice, label) =>
    button(`merge-all-${choice}`, label, () => send({ choice, group }).then(() => show(group, offset)));
  const bulk = [all("ours", gettext("Keep ours for all of these")), all("theirs", gettext("Take all of these"))];
  part("bulk").replaceChildren(...(locked || group === "problems" ? [] : bulk));
  const options = { twoWay: Boolean(merge.obstacle), locked, choose };
  part("list").replaceChildren(group === "problems" ? problemTable(results) : proposalTable(results, options));
  const pager = [
    `${from + 1}–${from + results.length} / ${count}`,
    button("merge-back", pgettext("merge", "Previous"), () => show(group, from - PAGE), { disabled: !from }),
    button("merge-on", pgettext("merge", "Next"), () => show(group, from + PAGE), { disabled: from + PAGE >= count }),
  ];
  part("pager").replaceChildren(...(count > PAGE ? pager : []));
  if (focused) document.getElementById(focused)?.focus();
}

async function load() {
  merge = await api("GET", path);
  if (["reading", "applying"].includes(merge.state)) {
    await panel.follow(merge.job, merge.state === "reading" ? gettext("Reading the file…") : gettext("Merging…"));
    return location.reload();
  }
  if (!merge.counts) return warn(merge.error || gettext("Cancelled. Nothing was changed."));
  showCounts();
  const first = Object.keys(GROUPS).find((key) => merge.counts[key]);
  part("card").hidden = !first;
  if (first) await show(first);
}

async function apply() {
  warn("");
  part("apply").disabled = true;
  const { job } = await api("POST", `${path}apply/`, { version: merge.version });
  const { renewed } = await panel.follow(job, gettext("Merging…"));
  if (!renewed) return location.reload();
  warn(gettext("The worksheet has changed since this preview, so nothing was merged. Look at it again."));
  await load();
}

part("progress").append(panel.element);
part("apply")?.addEventListener("click", () => run(apply));
part("discard")?.addEventListener("click", () =>
  run(() => api("DELETE", path).then(() => location.replace(root.dataset.back))),
);
part("undo")?.addEventListener("click", () =>
  run(async () => {
    await api("POST", `worksheets/${merge.worksheet}/undo/`, { change: merge.change });
    location.assign(root.dataset.back);
  }),
);
// They come disabled, so that no press is lost while this script is on its way.
for (const name of ["discard", "undo"]) part(name)?.removeAttribute("disabled");
run(load);
