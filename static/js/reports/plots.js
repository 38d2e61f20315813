/** Draws a plot block with Plotly. The server (apps/reports/html_plots.py) has placed everything from 0 to 1. */
import { CONFIG, NARROWEST, PAPER, plain } from "./charts.js";

const TALL_ON_PAPER = 330;
const MODES = { line: "lines", points: "markers", line_and_points: "lines+markers", labels: "none" };
const PLACES = { right: "middle right", left: "middle left", above: "top center", below: "bottom center" };
/** The opacity of a band, as two hex digits. */
const WASH = "2e";

/** @param {any} plot */
function traces(plot) {
  const named = ({ name, in_legend }) => ({ name: plain(name), legendgroup: name, showlegend: in_legend });
  const silent = { hoverinfo: "skip", showlegend: false };
  const bands = plot.bands.map((band) => ({
    ...silent,
    ...named(band),
    x: band.x,
    y: band.y,
    mode: "none",
    fill: "toself",
    fillcolor: band.colour + WASH,
    legendrank: 2000,
  }));
  const rules = plot.rules.map(({ x, y, colour }) => ({ ...silent, x, y, mode: "lines", line: { color: colour, width: 1, dash: "dot" } }));
  const data = plot.traces.map((trace) => ({
    ...named(trace),
    x: trace.x,
    y: trace.y,
    mode: MODES[trace.kind],
    line: { color: trace.colour, width: trace.guide ? 0.8 : 2, dash: trace.dashed ? "dash" : "solid" },
    marker: { color: trace.colour, size: trace.x.length > 100 ? 5 : 8 },
    customdata: trace.links,
    hoverinfo: trace.guide ? "skip" : "text",
    hovertext: trace.hints.map((lines) => lines.map(plain).join("<br>")),
  }));
  const labels = {
    ...silent,
    x: plot.labels.map(({ x }) => x[0]),
    y: plot.labels.map(({ y }) => y[0]),
    // An unseen marker keeps the text clear of the point.
    mode: "markers+text",
    marker: { size: 8, opacity: 0 },
    text: plot.labels.map(({ text }) => plain(text)),
    textposition: plot.labels.map(({ at }) => PLACES[at]),
  };
  return [...bands, ...rules, ...data, labels].map((trace) => ({ ...trace, type: "scatter", cliponaxis: false }));
}

/** @param {{title: string, hidden: boolean, places: number[], labels: string[]}} axis */
function axisOf({ title, hidden, places, labels }) {
  return {
    visible: !hidden,
    title: { text: plain(title), standoff: 8 },
    range: [-0.002, 1.002],
    tickvals: places,
    ticktext: labels.map(plain),
    ticklabelstandoff: 5,
    constrain: "domain",
    fixedrange: true,
    automargin: true,
    zeroline: false,
    gridcolor: "#eceef3",
  };
}

/** @param {any} rule */
function caption({ label, axis, x, y }) {
  const place = axis === "x" ? { x: x[0], y: 1, xanchor: x[0] > 0.92 ? "right" : "center", yanchor: "bottom" } : { x: 1, y: y[0], xanchor: "right", yanchor: "bottom" };
  return { ...place, text: plain(label), showarrow: false, font: { size: 10, color: "#5b6577" } };
}

/**
 * @param {any} plot
 * @param {number} width
 * @param {number} height
 */
function layout(plot, width, height) {
  return {
    width,
    height,
    margin: { t: 28, r: 20, b: plot.x_axis.hidden ? 24 : 40, l: plot.y_axis.hidden ? 20 : 48 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 11, color: "#3c4557" },
    dragmode: false,
    hovermode: "closest",
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1.06, yanchor: "bottom", traceorder: "normal", itemclick: false, itemdoubleclick: false },
    hoverlabel: { bgcolor: "#fff", bordercolor: "#c9ced8", font: { color: "#1b2230" }, align: "left" },
    annotations: plot.rules.filter(({ label }) => label).map(caption),
    xaxis: axisOf(plot.x_axis),
    yaxis: { ...axisOf(plot.y_axis), ...(plot.aspect && { scaleanchor: "x", scaleratio: plot.aspect }) },
  };
}

/**
 * Draws the plot for the screen and for paper, as `drawChart` does.
 * @param {HTMLElement} figure
 */
export async function drawPlot(figure) {
  const plot = JSON.parse(figure.querySelector("script").textContent);
  const [screen, paper] = figure.querySelectorAll(".report-plot, .report-paper");
  let width = screen.clientWidth;
  await Plotly.newPlot(screen, traces(plot), layout(plot, width, screen.clientHeight), CONFIG);
  screen.on("plotly_click", ({ points }) => {
    if (points[0].customdata) location.assign(points[0].customdata);
  });
  new ResizeObserver(() => {
    if (screen.clientWidth < NARROWEST || screen.clientWidth === width) return;
    width = screen.clientWidth;
    Plotly.react(screen, traces(plot), layout(plot, width, screen.clientHeight), CONFIG);
  }).observe(screen);
  const onPaper = layout(plot, plot.half ? PAPER.half : PAPER.full, plot.tall ? TALL_ON_PAPER : PAPER.height);
  await Plotly.newPlot(paper, traces(plot), onPaper, { ...CONFIG, staticPlot: true });
  figure.classList.add("report-drawn");
}
