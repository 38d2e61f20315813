/** Draws the failure net as SVG. The server has placed each mode in a layer, and at a height. */
import { fill } from "../lib/dom.js";

/**
 * @typedef {import("./parts.js").Mode & {layer: number, height: number}} Placed
 * @typedef {{modes: Placed[], links: (import("./parts.js").Link & {passages: number[]})[], omitted: number}} Net
 */

const [WIDTH, HEIGHT, GAP, LINE, EDGE, PAD] = [208, 70, 52, 82, 12, 9];
const ruler = document.createElement("canvas").getContext("2d");
const left = (layer) => EDGE + layer * (WIDTH + GAP);
const middle = (height) => EDGE / 2 + height * LINE;

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.filter(Boolean));
  return element;
}

/** @returns {string[]} At most `most` lines, broken at spaces where there are any, the last cut with an ellipsis. */
function wrap(text, size, width, most) {
  ruler.font = `500 ${size}px ${getComputedStyle(document.body).fontFamily}`;
  let rest = [...text.slice(0, 200).replace(/\s+/g, " ")];
  const lines = [];
  while (rest.length && lines.length < most) {
    let end = 1;
    while (end < rest.length && ruler.measureText(rest.slice(0, end + 1).join("")).width <= width) end++;
    const last = lines.length === most - 1;
    if (end < rest.length && last) return [...lines, `${rest.slice(0, end - 1).join("")}…`];
    if (end < rest.length && rest.lastIndexOf(" ", end) > 0) end = rest.lastIndexOf(" ", end) + 1;
    lines.push(rest.slice(0, end).join(""));
    rest = rest.slice(end);
  }
  return lines;
}

/** @param {Placed} mode */
function box(mode, worksheet) {
  const foreign = mode.worksheet !== worksheet;
  const place = [mode.item, foreign && mode.worksheet_name].filter(Boolean).join(" · ");
  const own = `S ${mode.severity ?? "–"}`;
  const carried = mode.carried && fill(gettext("Carried S %(severity)s"), mode.carried);
  const words = [place, mode.text, own, carried, mode.fix && gettext("This mode's own rows rate lower.")].filter(
    Boolean,
  );
  const lines = wrap(mode.text || "–", 13, WIDTH - 2 * PAD, 2);
  const text = (style, x, y, content) => svg("text", { class: style, x, y }, content);
  return svg(
    "g",
    {
      class: `net-mode ${mode.fix ? "net-under" : ""} ${foreign ? "net-foreign" : ""}`,
      transform: `translate(${left(mode.layer)} ${middle(mode.height) - HEIGHT / 2})`,
      role: "button",
      "aria-label": words.join(", "),
      "data-key": mode.id,
    },
    svg("title", {}, words.join("\n")),
    svg("rect", { width: WIDTH, height: HEIGHT, rx: 7 }),
    text("net-item", PAD, 16, wrap(place, 11, WIDTH - 2 * PAD - 32, 1)[0]),
    text("net-own", WIDTH - PAD, 16, own),
    ...lines.map((line, at) => text("net-text", PAD, (lines.length > 1 ? 32 : 39) + 15 * at, line)),
    carried && text("net-reach", WIDTH - PAD, HEIGHT - 7, `${mode.fix ? "▲ " : ""}${carried}`),
  );
}

/** From the upper mode's right side to the lower one's left, level through each layer between. */
function arrow(link, upper, lower) {
  let [x, y] = [left(upper.layer) + WIDTH + 2, middle(upper.height)];
  let path = `M${x} ${y}`;
  for (const [step, height] of [...link.passages, lower.height].entries()) {
    const [toX, toY] = [left(upper.layer + step + 1), middle(height)];
    path += `C${x + GAP * 0.6} ${y} ${toX - GAP / 2} ${toY} ${toX} ${toY}`;
    [x, y] = [toX + WIDTH, toY];
    if (step < link.passages.length) path += `H${x}`;
  }
  const ends = `${link.lower} ${link.upper}`;
  return svg("path", { class: `net-link ${link.carries ? "" : "net-apart"}`, d: path, "data-ends": ends });
}

/**
 * @param {Net} net
 * @param {string} worksheet The page's; modes of others look different.
 * @returns {SVGSVGElement}
 */
export function drawNet({ modes, links }, worksheet) {
  const byId = new Map(modes.map((mode) => [mode.id, mode]));
  const width = left(Math.max(...modes.map((mode) => mode.layer))) + WIDTH + EDGE;
  const heights = [...modes.map((mode) => mode.height + 0.5), ...links.flatMap((link) => link.passages)];
  const height = middle(Math.max(...heights)) + EDGE / 2;
  const size = { markerWidth: 9, markerHeight: 8, refX: 1, refY: 4, markerUnits: "userSpaceOnUse" };
  return svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": gettext("Failure net") },
    svg("marker", { id: "net-arrow", ...size }, svg("path", { d: "M0 4 9 0V8Z" })),
    ...links.map((link) => arrow(link, byId.get(link.upper), byId.get(link.lower))),
    ...modes.map((mode) => box(mode, worksheet)),
  );
}

/**
 * Marks the selected mode, which is the drawing's one stop for Tab, and the path by which severity reaches it.
 * @param {Element} parent
 * @param {Placed} mode
 */
export function markSelected(parent, mode) {
  const path = [mode.id, ...(mode.carried?.path ?? [])];
  const steps = new Set(path.slice(1).map((upper, at) => `${path[at]} ${upper}`));
  for (const link of parent.querySelectorAll(".net-link"))
    link.classList.toggle("net-path", steps.has(link.dataset.ends));
  for (const each of parent.querySelectorAll(".net-mode")) {
    each.setAttribute("aria-pressed", each.dataset.key === mode.id);
    each.setAttribute("tabindex", each.dataset.key === mode.id ? 0 : -1);
  }
}

/**
 * @param {Net} net
 * @param {Placed} from
 * @param {string} key Left and right follow links; up and down stay in the layer.
 * @returns {Placed | undefined}
 */
export function neighbourAt({ modes, links }, from, key) {
  const linked = (lower, upper) => links.some((link) => link.lower === lower.id && link.upper === upper.id);
  const test = {
    ArrowLeft: (mode) => linked(from, mode),
    ArrowRight: (mode) => linked(mode, from),
    ArrowUp: (mode) => mode.layer === from.layer && mode.height < from.height,
    ArrowDown: (mode) => mode.layer === from.layer && mode.height > from.height,
  }[key];
  const distance = (mode) => Math.abs(mode.height - from.height);
  return test && modes.filter(test).sort((one, other) => distance(one) - distance(other))[0];
}
