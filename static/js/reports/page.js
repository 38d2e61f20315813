/** Brings a report to life. Plotly is large, so it is fetched only where there are charts, once the page is shown. */
import { h } from "../lib/dom.js";
import { drawChart } from "./charts.js";
import { exportReport } from "./export.js";
import { drawPlot } from "./plots.js";

const report = document.querySelector(".report");
const charts = [...document.querySelectorAll(".report-chart")];

// The margins of a printed page can show only what a style says.
if (report) document.documentElement.style.setProperty("--report-marking", `"${CSS.escape(report.dataset.marking)}"`);

for (const button of document.querySelectorAll("[data-report-export]")) {
  button.addEventListener("click", () => exportReport(button));
}

/** @param {Element} figure */
function fallBackToTable(figure) {
  figure.classList.add("report-undrawn");
  figure.querySelector("details").open = true;
}

async function drawAll() {
  await document.fonts.ready;
  for (const figure of charts) await (figure.matches(".report-xy") ? drawPlot : drawChart)(figure);
}

if (charts.length) {
  const onerror = () => charts.forEach(fallBackToTable);
  document.head.append(h("script", { src: report.dataset.plotly, onload: drawAll, onerror }));
}
