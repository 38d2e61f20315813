/** The assessment above and below the table of results. The server renders it, as it renders the report. */
import { ApiError } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { reloader } from "../lib/following.js";
import { drawPlot } from "../reports/plots.js";

const PAUSE_MS = 250;
/** @type {Promise<boolean> | undefined} */
let plotly;

/** @param {Element} part */
async function drawPlots(part) {
  for (const figure of part.querySelectorAll(".report-xy")) {
    plotly ??= new Promise((resolve) => {
      const src = figure.closest(".report").dataset.plotly;
      document.head.append(h("script", { src, onload: () => resolve(true), onerror: () => resolve(false) }));
    });
    await document.fonts.ready;
    if (await plotly) await drawPlot(figure);
    else {
      figure.classList.add("report-undrawn");
      figure.querySelector("details").open = true;
    }
  }
}

/**
 * @param {Element} part
 * @param {string} html
 */
function replace(part, html) {
  const table = document.getElementById("table");
  const before = table.getBoundingClientRect().top;
  for (const plot of part.querySelectorAll(".js-plotly-plot")) Plotly.purge(plot);
  part.innerHTML = html;
  // The line being typed stays where it is, however much has appeared above it.
  const top = table.getBoundingClientRect().top - before;
  if (table.contains(document.activeElement)) scrollBy({ top, behavior: "instant" });
}

/** @returns {() => void} Has the assessment read again, once for a burst of changes. */
export function followAssessment() {
  const parts = [...document.querySelectorAll(".tracking-part")];
  const { marking } = document.querySelector(".report").dataset;
  document.documentElement.style.setProperty("--report-marking", `"${CSS.escape(marking)}"`);
  let drawn = Promise.all(parts.map(drawPlots));
  const reload = reloader(async () => {
    const response = await fetch("parts/", { redirect: "error" }).catch(() => null);
    if (!response?.ok) throw new ApiError(response?.status ?? 0, null);
    const html = await response.json();
    await drawn;
    for (const part of parts) replace(part, html[part.id]);
    drawn = Promise.all(parts.map(drawPlots));
  });
  let timer = 0;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(reload, PAUSE_MS);
  };
}
