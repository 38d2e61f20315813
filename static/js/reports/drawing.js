/** Draws a report's charts. Plotly is large, so it is fetched only where there are some, once the page is shown. */
import { h } from "../lib/dom.js";
import { drawChart } from "./charts.js";
import { drawPlot } from "./plots.js";

/** @type {Promise<unknown> | undefined} */
let plotly;
/** Plotly adds an inline stylesheet for maps, which the content policy refuses, unless it finds an element of this id. */
const MAP_STYLES = "9f215cf04c5486422605d13261cb87401f4e7763b6296af81e98efbc0130da53";

/**
 * Where Plotly cannot be fetched, each chart shows its table.
 * @param {ParentNode} part What holds the report, or a part of one.
 * @param {Iterable<HTMLElement>} [figures] Which of its charts; all unless given.
 */
export async function drawReport(part, figures = part.querySelectorAll(".report-chart")) {
  const report = part.querySelector(".report") ?? part.closest?.(".report");
  if (!report) return;
  // The margins of a printed page can show only what a style says.
  document.documentElement.style.setProperty("--report-marking", `"${CSS.escape(report.dataset.marking)}"`);
  for (const figure of figures) {
    plotly ??= new Promise((settle) => {
      const script = h("script", { id: MAP_STYLES, src: report.dataset.plotly, onload: settle, onerror: settle });
      document.head.append(script);
    });
    await Promise.all([plotly, document.fonts.ready]);
    if (!figure.isConnected) return;
    if (globalThis.Plotly) await (figure.matches(".report-xy") ? drawPlot : drawChart)(figure);
    else {
      figure.classList.add("report-undrawn");
      figure.querySelector("details").open = true;
    }
  }
}

/**
 * Frees what Plotly holds for a part that is about to be replaced.
 * @param {ParentNode} part
 */
export function releaseCharts(part) {
  for (const plot of part.querySelectorAll(".js-plotly-plot")) Plotly.purge(plot);
}
