/** Draws a chart block (apps/reports/blocks.py) with Plotly. */

/** In pixels, within the margins of A4. */
export const PAPER = { full: 690, half: 335, height: 230 };
/** Below this, as while a window is being resized, the margins would leave Plotly no room. */
export const NARROWEST = 200;
const MOST_TICKS = 30;
const NUMBER_WIDTH = 56;
const DIGIT_WIDTH = 5;
export const CONFIG = { displayModeBar: false, displaylogo: false, showTips: false };

/**
 * Plotly reads tags and entities in any text, and `%{...}` in some.
 * @param {string} text
 */
export function plain(text) {
  return text.replace(/[&<>%]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/**
 * Bars carry their numbers all or none: Plotly would hide just the long ones, which matter most.
 * @param {any} chart
 * @param {number} width
 */
function numbersFit(chart, width) {
  const bars = chart.series.filter(({ kind }) => kind === "bar");
  const longest = Math.max(...bars.flatMap(({ values, decimals }) => values.map((each) => (each ?? 0).toFixed(decimals).length)));
  return chart.stacked || (0.68 * width) / (chart.categories.length * bars.length) >= DIGIT_WIDTH * longest;
}

/**
 * Categories stand at 0, 1, 2..., so that two with one label stay apart and "2026" is not read as a date.
 * @param {any} chart
 * @param {any} series
 * @param {boolean} numbered
 */
function trace(chart, series, numbered) {
  const numbers = series.values.map((value) =>
    value?.toLocaleString("en", { minimumFractionDigits: series.decimals, maximumFractionDigits: series.decimals }),
  );
  const shared = {
    name: plain(series.name),
    x: chart.categories.map((_category, index) => index),
    y: series.values,
    yaxis: series.on_second_axis ? "y2" : "y",
    marker: { color: series.colour, size: 5 },
    hoverinfo: "text",
    hovertext: chart.categories.map(({ label, detail }, index) =>
      [`${label} ${detail}`, `${series.name}: ${numbers[index] ?? "–"}`].map(plain).join("<br>"),
    ),
    cliponaxis: false,
  };
  if (series.kind === "line") return { ...shared, type: "scatter", mode: "lines+markers", line: { width: 1.5 } };
  const placed = chart.stacked
    ? { textposition: "inside", insidetextanchor: "middle", textfont: { color: series.ink } }
    : { textposition: "outside", textfont: { size: 9 }, constraintext: "none" };
  const text = numbers.map((number, index) => (numbered && series.values[index] ? number : ""));
  return { ...shared, ...placed, type: "bar", text, textangle: 0 };
}

/** @param {{title: string, maximum: number | null}} axis */
function valueAxis({ title, maximum }) {
  const range = maximum === null ? { rangemode: "tozero" } : { range: [0, maximum] };
  return { ...range, title: { text: plain(title), standoff: 8 }, fixedrange: true, automargin: true, zeroline: false };
}

/**
 * @param {any} chart
 * @param {number} width
 * @param {number} height
 */
function layout(chart, width, height) {
  // Labels such as "#112" count off a sequence, so some can be left out to keep the rest level.
  const numbered = chart.categories.every(({ label }) => /^#\d+$/.test(label));
  const step = Math.ceil(chart.categories.length / (numbered ? Math.max(width / NUMBER_WIDTH, 1) : MOST_TICKS));
  const ticks = [...chart.categories.keys()].filter((index) => index % step === 0);
  const small = chart.series.every(({ values, decimals }) => !decimals && values.every((value) => value < 5));
  return {
    width,
    height,
    margin: { t: 28, r: 12, b: 40, l: 48 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 11, color: "#3c4557" },
    barmode: chart.stacked ? "stack" : "group",
    bargap: chart.categories.length < 6 ? 0.5 : 0.25,
    uniformtext: { mode: "hide", minsize: 8 },
    dragmode: false,
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1.04, yanchor: "bottom", traceorder: "normal" },
    hoverlabel: { bgcolor: "#fff", bordercolor: "#c9ced8", font: { color: "#1b2230" }, align: "left" },
    xaxis: {
      title: { text: plain(chart.category_title), standoff: 8 },
      tickvals: ticks,
      ticktext: ticks.map((index) => plain(chart.categories[index].label)),
      range: [-0.6, chart.categories.length - 0.4],
      fixedrange: true,
      automargin: true,
      showgrid: false,
      zeroline: false,
      linecolor: "#c9ced8",
    },
    yaxis: { ...valueAxis(chart.axis), gridcolor: "#eceef3", ...(small && { dtick: 1 }) },
    ...(chart.second_axis && {
      yaxis2: { ...valueAxis(chart.second_axis), overlaying: "y", side: "right", showgrid: false, tickmode: "auto" },
    }),
  };
}

/**
 * Draws the chart twice. A browser gives no time to redraw before it prints, so the copy for paper stands ready.
 * @param {HTMLElement} figure
 */
export async function drawChart(figure) {
  const chart = JSON.parse(figure.querySelector("script").textContent);
  const [screen, paper] = figure.querySelectorAll(".report-plot, .report-paper");
  const traces = (room) => chart.series.map((series) => trace(chart, series, numbersFit(chart, room)));
  let width = screen.clientWidth;
  await Plotly.newPlot(screen, traces(width), layout(chart, width, screen.clientHeight), CONFIG);
  screen.on("plotly_click", ({ points }) => {
    const { link } = chart.categories[points[0].pointIndex];
    if (link) location.assign(link);
  });
  new ResizeObserver(() => {
    if (screen.clientWidth < NARROWEST || screen.clientWidth === width) return;
    width = screen.clientWidth;
    Plotly.react(screen, traces(width), layout(chart, width, screen.clientHeight), CONFIG);
  }).observe(screen);
  const onPaper = layout(chart, chart.half ? PAPER.half : PAPER.full, PAPER.height);
  await Plotly.newPlot(paper, traces(onPaper.width), onPaper, { ...CONFIG, staticPlot: true });
  figure.classList.add("report-drawn");
}
