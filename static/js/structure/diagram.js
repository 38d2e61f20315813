/** A tree drawn from left to right, which keeps names level and fits a portrait page. */
import { fill, h } from "../lib/dom.js";
import { figure, page } from "./shared.js";

const MOST_BOXES = 2000;
const FONT = 'Pretendard, "Malgun Gothic", sans-serif';
const SIZE = { text: 210, padding: 10, line: 17, across: 40, down: 8, margin: 16, lines: 6 };
const FILLS = ["#2451c6", "#eaf0ff"];
const ruler = document.createElement("canvas").getContext("2d");

/** Styles are attributes, so that the saved file looks the same. */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const widthOf = (text) => ruler.measureText(text).width;

/** Breaks between words, and inside one only where it is too long for a line. */
function wrap(text) {
  const lines = [""];
  for (const word of text.slice(0, 600).split(/\s+/)) {
    const pieces = widthOf(word) > SIZE.text ? [...word] : [word];
    pieces.forEach((piece, at) => {
      const longer = `${lines.at(-1)}${at ? "" : " "}${piece}`.trim();
      if (widthOf(longer) > SIZE.text) lines.push(piece);
      else lines[lines.length - 1] = longer;
    });
  }
  return lines.length > SIZE.lines ? [...lines.slice(0, SIZE.lines - 1), "…"] : lines;
}

/** Each box's place. A parent stands midway along its parts. */
function layOut(nodes) {
  ruler.font = `13px ${FONT}`;
  const boxes = new Map();
  const widths = [];
  for (const node of nodes) {
    const lines = wrap(node.name);
    if (node.folded) lines.push(`+${node.children.length}`);
    boxes.set(node.id, { node, lines, parts: [], height: lines.length * SIZE.line + 12 });
    boxes.get(node.parent)?.parts.push(boxes.get(node.id));
    widths[node.depth] = Math.max(
      widths[node.depth] ?? 60,
      ...lines.map((line) => Math.ceil(widthOf(line)) + 2 * SIZE.padding + 4),
    );
  }
  const span = (box) =>
    (box.span = Math.max(box.height + SIZE.down, (box.inner = box.parts.reduce((sum, each) => sum + span(each), 0))));
  const place = (box, x, top) => {
    Object.assign(box, { x, width: widths[box.node.depth], y: top + box.span / 2 });
    box.parts.reduce((at, each) => place(each, x + box.width + SIZE.across, at), top + (box.span - box.inner) / 2);
    return top + box.span;
  };
  const tops = [...boxes.values()].filter(({ node }) => !node.depth);
  tops.forEach(span);
  const bottom = tops.reduce(
    (at, box) => place(box, SIZE.margin, at) + SIZE.down,
    SIZE.margin + (page.marking ? 20 : 0),
  );
  const width = widths.reduce((sum, each) => sum + each + SIZE.across, 2 * SIZE.margin - SIZE.across);
  return {
    boxes: [...boxes.values()],
    width: Math.max(width, widthOf(page.marking) + 2 * SIZE.margin),
    height: bottom + SIZE.down,
  };
}

function drawBox({ node, lines, x, y, width, height }, fold) {
  const top = y - height / 2;
  const text = (line, at) => svg("text", { x: x + SIZE.padding, y: top + 19 + at * SIZE.line }, line);
  const box = svg(
    "g",
    { fill: node.depth ? "#1b2230" : "#fff", cursor: node.children.length ? "pointer" : "default" },
    svg("title", {}, node.name),
    svg("rect", { x, y: top, width, height, rx: 6, fill: FILLS[node.depth] ?? "#fff", stroke: "#8a93a3" }),
    ...lines.map(text),
  );
  box.addEventListener("click", () => fold(node));
  return box;
}

/**
 * @param {HTMLElement} host
 * @param {any[]} nodes In outline order.
 * @param {(node: any) => void} fold
 */
export function drawDiagram(host, nodes, fold) {
  if (!nodes.length) return host.replaceChildren();
  if (nodes.length > MOST_BOXES) {
    const message = gettext("A diagram has at most %(most)s boxes. Fold the tree, or search it.");
    return host.replaceChildren(h("p", { class: "blank" }, fill(message, { most: figure(MOST_BOXES) })));
  }
  const { boxes, width, height } = layOut(nodes);
  const elbows = boxes.flatMap((box) =>
    box.parts.map(({ x, y }) => `M${box.x + box.width} ${box.y}h${SIZE.across / 2}V${y}H${x}`),
  );
  const size = { width, height, viewBox: `0 0 ${width} ${height}` };
  host.replaceChildren(
    svg(
      "svg",
      { ...size, role: "img", "aria-label": gettext("Diagram"), "font-family": FONT, "font-size": 13 },
      svg("rect", { width, height, fill: "#fff" }),
      svg("text", { x: SIZE.margin, y: 22, fill: "#b42318" }, page.marking),
      svg("path", { d: elbows.join(""), fill: "none", stroke: "#8a93a3" }),
      ...boxes.map((box) => drawBox(box, fold)),
    ),
  );
}

/** @param {HTMLElement} host */
export function saveDiagram(host, name) {
  const drawn = host.querySelector("svg");
  if (!drawn) return;
  const href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(drawn)], { type: "image/svg+xml" }));
  h("a", { href, download: `${name}.svg` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
