/** The assessment above and below the table of results. The server renders it, as it renders the report. */
import { ApiError } from "../lib/api.js";
import { reloader } from "../lib/following.js";
import { drawReport, releaseCharts } from "../reports/drawing.js";

const PAUSE_MS = 250;

/**
 * @param {Element} part
 * @param {string} html
 */
function replace(part, html) {
  const table = document.getElementById("table");
  const before = table.getBoundingClientRect().top;
  releaseCharts(part);
  part.innerHTML = html;
  // The line being typed stays where it is, however much has appeared above it.
  const top = table.getBoundingClientRect().top - before;
  if (table.contains(document.activeElement)) scrollBy({ top, behavior: "instant" });
}

/** @returns {() => void} Has the assessment read again, once for a burst of changes. */
export function followAssessment() {
  const parts = [...document.querySelectorAll(".tracking-part")];
  let drawn = Promise.all(parts.map((part) => drawReport(part)));
  const reload = reloader(async () => {
    const response = await fetch("parts/", { redirect: "error" }).catch(() => null);
    if (!response?.ok) throw new ApiError(response?.status ?? 0, null);
    const html = await response.json();
    await drawn;
    for (const part of parts) replace(part, html[part.id]);
    drawn = Promise.all(parts.map((part) => drawReport(part)));
  });
  let timer = 0;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(reload, PAUSE_MS);
  };
}
