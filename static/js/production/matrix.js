/** The 5 x 5 matrix at one stage, with arrows from where its rows stood at the stage before. */
import { fill, h } from "../lib/dom.js";
import { data } from "./page.js";

const SVG = "http://www.w3.org/2000/svg";
const LEVELS = [1, 2, 3, 4, 5];
export const STAGES = Object.keys(data.stages);

/** Where a row stands at a stage. With nothing new at that stage, it stays where it was. */
export const standing = (row, stage) =>
  STAGES.slice(0, STAGES.indexOf(stage) + 1)
    .map((each) => row.stages[each])
    .findLast(Boolean);
export const cellOf = (at) => at && `${at.likelihood},${at.effect}`;

function arrows(rows, stage) {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", "0 0 500 500");
  svg.setAttribute("aria-hidden", "true");
  const before = STAGES[STAGES.indexOf(stage) - 1];
  const moves = new Map(
    rows.map((row) => [standing(row, before), standing(row, stage)]).map((move) => [move.map(cellOf).join(), move]),
  );
  let drawn = 0;
  for (const [from, to] of moves.values()) {
    if (!from || cellOf(from) === cellOf(to)) continue;
    // Beside the counts: rises on the right and falls on the left, each in a lane of its own.
    const aside = (to.likelihood >= from.likelihood ? 1 : -1) * (24 + 8 * (drawn++ % 3));
    const [[x1, y1], [x2, y2]] = [from, to].map((at) => [100 * at.effect - 50 + aside, 570 - 100 * at.likelihood]);
    const angle = Math.atan2(y1 - y2, x1 - x2);
    const barb = (turn) => `${x2 + 12 * Math.cos(angle + turn)} ${y2 + 12 * Math.sin(angle + turn)}`;
    svg
      .appendChild(document.createElementNS(SVG, "path"))
      .setAttribute("d", `M${x1} ${y1}L${x2} ${y2}M${barb(0.45)}L${x2} ${y2}L${barb(-0.45)}`);
  }
  return svg;
}

/**
 * @param {any[]} rows
 * @param {string[]} letters The project's matrix.
 * @param {{stage: string, cell: string | null}} view
 * @param {(change: object) => void} show
 * @returns {Node[]}
 */
export function drawMatrix(rows, letters, { stage, cell }, show) {
  const inCell = (row, key) => cellOf(standing(row, stage)) === key;
  const square = (likelihood, effect) => {
    const key = cellOf({ likelihood, effect });
    const [risk, count] = [letters[likelihood - 1][effect - 1], rows.filter((row) => inCell(row, key)).length];
    const title = fill(gettext("Likelihood %(likelihood)s, effect %(effect)s, risk %(risk)s. Rows: %(count)s"), {
      likelihood,
      effect,
      risk,
      count,
    });
    const onclick = () => show({ cell: cell === key ? null : key, only: null });
    return h(
      "button",
      {
        type: "button",
        class: `is-risk-${risk}`,
        "data-key": key,
        title,
        "aria-label": title,
        "aria-pressed": String(cell === key),
        onclick,
      },
      h("small", {}, risk),
      count || "",
    );
  };
  const tab = (each) =>
    h(
      "button",
      {
        type: "button",
        "data-key": each,
        "aria-pressed": String(each === stage),
        onclick: () => show({ stage: each, cell: null }),
      },
      data.stages[each],
    );
  const down = LEVELS.toReversed();
  const squares = down.flatMap((likelihood) => LEVELS.map((effect) => square(likelihood, effect)));
  return [
    h("div", { class: "risk-stages" }, STAGES.map(tab)),
    h(
      "div",
      { class: "risk-frame" },
      h("span", { class: "is-upright" }, gettext("Likelihood")),
      h(
        "div",
        { class: "is-levels" },
        down.map((level) => h("span", {}, level)),
      ),
      h("div", { class: "risk-cells" }, squares, arrows(cell ? rows.filter((row) => inCell(row, cell)) : rows, stage)),
      h(
        "div",
        { class: "is-levels is-under" },
        LEVELS.map((level) => h("span", {}, level)),
      ),
      h("span", { class: "is-under" }, data.labels.effect),
    ),
    h(
      "p",
      { class: "form-hint mb-0" },
      gettext(
        "Arrows come from the stage before. A row with nothing new stays where it was. Click a cell for its rows.",
      ),
    ),
  ];
}
