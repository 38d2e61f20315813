/** An item's page: draws itself again as colleagues work, and writes its files. */
import { reloader } from "../lib/following.js";
import { Live } from "../lib/live.js";
import { drawReport } from "../reports/drawing.js";
import { exportReport } from "../reports/export.js";

/** After a drawing the page rests this many times as long, so that a large assembly cannot keep the server busy. */
const REST = 4;

const story = document.getElementById("item-story");
const { project, revision, parts } = story.dataset;
let behind = false;

/** @param {Element} details */
const figureOf = (details) => details.closest("[data-figure]")?.dataset.figure;

/**
 * Keeps open what was open, and the focus where it was.
 * @param {Element} part
 * @param {Element} fresh
 */
function replace(part, fresh) {
  const open = new Set([...part.querySelectorAll("details[open]")].map(figureOf));
  const nameOf = (control) => control.getAttribute("href") ?? figureOf(control);
  const focused = part.contains(document.activeElement) && nameOf(document.activeElement);
  part.replaceChildren(...fresh.childNodes);
  for (const details of part.querySelectorAll("details")) details.open = open.has(figureOf(details));
  [...part.querySelectorAll("a, summary")].find((each) => nameOf(each) === focused)?.focus({ preventScroll: true });
}

const redraw = reloader(async () => {
  behind = document.hidden;
  if (behind) return;
  const began = performance.now();
  const answer = await fetch(location.href).catch(() => ({ status: 0 }));
  document.getElementById("item-gone").hidden = answer.status !== 404;
  if (answer.status === 404 || answer.redirected) return;
  if (!answer.ok) throw Object.assign(new Error("No answer"), { status: answer.status });
  const page = new DOMParser().parseFromString(await answer.text(), "text/html");
  for (const part of document.querySelectorAll("[data-follows]")) replace(part, page.getElementById(part.id));
  document.title = page.title;
  drawReport(document);
  await new Promise((resolve) => setTimeout(resolve, REST * (performance.now() - began)));
});

new Live(project, Number(revision)).on("change", redraw);
document.addEventListener("visibilitychange", () => behind && redraw());

for (const button of document.querySelectorAll("[data-report-export]")) {
  const request = { format: button.dataset.format ?? "xlsx", parts: parts === "true" };
  button.addEventListener("click", () => exportReport(button, { request }));
}
drawReport(document);
