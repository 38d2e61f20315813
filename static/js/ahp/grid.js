/** Adds weighted RPN and the two ranks to the grid, as apps/ahp/methods/weighted.py has them. */
import { fill, pageData } from "../lib/dom.js";
import { sheet } from "../worksheet/sheet.js";

const TIE = 1e-9;
const RANKED_MS = 50;

/** @type {{id: string, weights: number[]} | null} */
let applied = pageData("applied-weights");
/** @type {{classic: Map<number, number>, weighted: Map<number, number>} | null} Ranks by score. */
let ranks = null;
let loaded = false;
let timer = 0;

function score({ severity, occurrence, detection }) {
  const [s, o, d] = applied.weights;
  return s * severity + o * occurrence + d * detection;
}

/** Each distinct score is sorted once. */
function ranksOf(scores) {
  const counts = new Map();
  for (const each of scores) counts.set(each, (counts.get(each) ?? 0) + 1);
  const found = new Map();
  let [above, rank, last] = [0, 0, Infinity];
  for (const each of [...counts.keys()].sort((a, b) => b - a)) {
    if (last - each > TIE) rank = above + 1;
    found.set(each, rank);
    [above, last] = [above + counts.get(each), each];
  }
  return found;
}

/** The first rows alone would give wrong ranks. */
function rankOf(row, kind) {
  if (!row.rpn || !loaded) return null;
  if (!ranks) {
    const rated = sheet.rows.filter(({ rpn }) => rpn);
    ranks = { classic: ranksOf(rated.map(({ rpn }) => rpn)), weighted: ranksOf(rated.map(score)) };
  }
  return ranks[kind].get(kind === "classic" ? row.rpn : score(row)) ?? null;
}

function explainScore(row) {
  if (!row.rpn) return gettext("It is calculated once the row has S, O and D.");
  const [s, o, d] = applied.weights.map((weight) => Number(weight.toFixed(4)));
  return `${s} × S ${row.severity} + ${o} × O ${row.occurrence} + ${d} × D ${row.detection}`;
}

function explainRank(row) {
  if (!rankOf(row, "classic")) return gettext("It is calculated once the row has S, O and D.");
  const both = { classic: rankOf(row, "classic"), weighted: rankOf(row, "weighted") };
  return fill(gettext("Rank %(classic)s by RPN, and %(weighted)s by weighted RPN. Required action is unaffected."), both);
}

const COLUMNS = [
  {
    key: "rpn_rank",
    label: gettext("Rank by RPN"),
    width: 76,
    heading: gettext("RPN rank"),
    value: (row) => rankOf(row, "classic"),
    explain: explainRank,
  },
  {
    key: "weighted_rpn",
    label: gettext("Weighted RPN"),
    width: 100,
    value: (row) => (row.rpn ? Number(score(row).toFixed(4)) : null),
    explain: explainScore,
    get decimals() {
      return applied.weights.every((weight) => weight === Number(weight.toFixed(2))) ? 2 : 4;
    },
  },
  {
    key: "weighted_rank",
    label: gettext("Weighted rank"),
    width: 100,
    value: (row) => rankOf(row, "weighted"),
    explain: explainRank,
  },
];

function show() {
  ranks = null;
  sheet.setCalculatedColumns("weights", applied ? COLUMNS.map((each) => ({ ...each, group: gettext("Weights") })) : []);
}

sheet.on("rows", () => {
  ranks = null;
  // One edit can move the rank of any other row.
  clearTimeout(timer);
  if (applied) timer = setTimeout(() => sheet.redraw(), RANKED_MS);
});

sheet.on("change", ({ operations }) => {
  for (const { type, id, new: state } of operations) {
    if (type !== "weighting" || (id !== applied?.id && state?.worksheet !== sheet.id)) continue;
    applied = state && { id, weights: state.weights ?? applied.weights };
    show();
  }
});

if (applied) show();
sheet.loaded.then(() => {
  loaded = true;
  if (applied) show();
});
