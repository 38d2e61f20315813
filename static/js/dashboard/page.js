/** Keeps the dashboard, its lists and the portfolio up to date. Only the parts that differ are replaced. */
import { ApiError } from "../lib/api.js";
import { arrange, reloader } from "../lib/following.js";
import { Live } from "../lib/live.js";
import { drawReport, releaseCharts } from "../reports/drawing.js";

/** A team that is typing makes several changes a second; they share one reading. */
const PAUSE_MS = 700;
/** The portfolio has no one project to listen to. A project's page needs the clock only for what falls due. */
const PORTFOLIO_MS = 10_000;
const PROJECT_MS = 600_000;

const holder = document.getElementById("following");
const { project, revision } = holder.dataset;
/** @type {Map<string, string>} Each part as the server sent it, before any chart was drawn in it. */
const sent = new Map();
let timer = 0;

/** @param {Document} page */
const partsOf = (page) => [...page.querySelectorAll("[data-live]")];
const CONTROLS = "a, summary";

/**
 * Keeps what the reader had opened, and where the keyboard was.
 * @param {Element} old
 * @param {Element} fresh
 */
function replace(old, fresh) {
  const opened = [...old.querySelectorAll("details")].map(({ open }) => open);
  const focused = [...old.querySelectorAll(CONTROLS)].indexOf(document.activeElement);
  fresh.querySelectorAll("details").forEach((each, at) => (each.open = opened[at] ?? false));
  releaseCharts(old);
  old.replaceWith(fresh);
  fresh.querySelectorAll(CONTROLS)[focused]?.focus({ preventScroll: true });
}

const reload = reloader(async () => {
  const response = await fetch(location.pathname + location.search).catch(() => null);
  if (!response?.ok) throw new ApiError(response?.status ?? 0, null);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const source = page.getElementById("following");
  if (!source) return;
  const inside = new Set(source.children);
  const [kept, changed] = [[], []];
  for (const fresh of partsOf(page)) {
    const old = document.getElementById(fresh.id);
    const same = old && sent.get(fresh.id) === fresh.outerHTML;
    sent.set(fresh.id, fresh.outerHTML);
    if (inside.has(fresh)) kept.push(same ? old : fresh);
    if (same) continue;
    changed.push(fresh);
    if (old) replace(old, fresh);
  }
  for (const gone of [...holder.children].filter((each) => !kept.includes(each))) releaseCharts(gone);
  arrange(holder, kept);
  holder.dataset.marking = source.dataset.marking ?? "";
  for (const part of changed) await drawReport(part);
});

/** A tab that nobody sees waits until it is shown. */
function soon() {
  if (timer || document.hidden) return;
  timer = setTimeout(() => {
    timer = 0;
    reload();
  }, PAUSE_MS);
}

for (const part of partsOf(document)) sent.set(part.id, part.outerHTML);
if (project) new Live(project, Number(revision)).on("change", soon);
setInterval(soon, project ? PROJECT_MS : PORTFOLIO_MS);
document.addEventListener("visibilitychange", soon);
