/** In the grid: marks each occurrence that test or field evidence rules out, and offers the rating that it points to. */
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { reloader } from "../lib/following.js";
import { addToChain, redrawChain } from "../worksheet/review/chain.js";
import { sheet } from "../worksheet/sheet.js";
import { acceptLabel, evidenceOf } from "./wording.js";

const SETTLE_MS = 1500;
/** The cells of other records from which a production row takes a name or a figure. */
const BEARING = ["name", "alpha", "failure_rate", "failure_rate_unit", "design_life", "scale"];
/** @type {Map<string, any>} By cause, since rows that share one share its occurrence; else by row. */
let ties = new Map();
let timer = 0;

/** Compared here, so that the mark goes as soon as the rating is changed. */
function against(row) {
  const tie = ties.get(row.cause_id) ?? ties.get(row.id);
  return (
    Boolean(tie && row.occurrence) &&
    (row.occurrence < tie.supported.lowest_rank || row.occurrence > tie.supported.highest_rank) &&
    tie
  );
}

const headline = (tie) => fill(gettext("Production evidence points to O = %(rank)s"), { rank: tie.supported.rank });

function card(tie, accept) {
  const offer =
    sheet.canEdit &&
    h(
      "button",
      { type: "button", class: "btn btn-sm btn-primary", onclick: () => accept(tie.supported.rank) },
      acceptLabel(tie.supported.rank),
    );
  const link = h("a", { href: `/production-rows/${tie.production_row}/` }, tie.reference);
  return h(
    "div",
    { class: "suggestion", "data-evidence": true },
    h("b", {}, headline(tie)),
    h("p", {}, link, " ", evidenceOf(tie)),
    offer,
  );
}

const reload = reloader(async () => {
  const { results } = await api("GET", `worksheets/${sheet.id}/production-evidence/`);
  // Where several production rows test one cause, the worst evidence stands.
  ties = new Map(
    results.sort((a, b) => a.supported.estimate - b.supported.estimate).map((tie) => [tie.cause ?? tie.row, tie]),
  );
  sheet.refilter("contradicted");
  sheet.redraw();
  sheet.redrawHints();
  redrawChain();
});

sheet.addCellMark(
  (row, { key }) => key === "occurrence" && against(row) && { title: headline(against(row)), colour: "#c62828" },
);
sheet.addHint(
  (row, { field, typed, caret, accept }) =>
    field === "occurrence" && (caret || !typed) && against(row) && card(against(row), accept),
);
sheet.addQuickFilter("contradicted", {
  label: gettext("Contradicted by production evidence"),
  test: (row) => Boolean(against(row)),
});
addToChain(
  (row) => against(row) && card(against(row), (value) => sheet.edit([{ row: row.id, field: "occurrence", value }])),
);
sheet.on("change", ({ action, operations }) => {
  const bears = (operation) => operation.old && BEARING.some((name) => name in operation.old);
  if (!action.startsWith("production.") && !operations.some(bears)) return;
  timer ||= setTimeout(() => {
    timer = 0;
    reload();
  }, SETTLE_MS);
});
sheet.loaded.then(reload);
