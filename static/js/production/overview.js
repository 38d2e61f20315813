/** Which rows are high risk now, and what moved. */
import { fill, h } from "../lib/dom.js";
import { addFromWorksheet } from "./dialogs.js";
import { STAGES, cellOf, drawMatrix, standing } from "./matrix.js";
import { badge, byId, data, follow, get, labels, listOf, nameOf, rowLink } from "./page.js";

const MOST_LISTED = 200;
const now = (row) => standing(row, "mass");
const moved = (row) => (row.risk ? now(row).likelihood - row.stages.design.likelihood : 0);
const weight = (row) => (row.risk ? 100 * "LMH".indexOf(row.risk) + now(row).likelihood * now(row).effect : -1);
const SIFTS = {
  high: [gettext("High risk now"), (row) => row.risk === "H"],
  unanswered: [gettext("High, with no action"), (row) => row.risk === "H" && !row.action],
  rose: [gettext("Rose since design"), (row) => moved(row) > 0],
};
const view = { stage: "", cell: null, only: null };
let [rows, missed, letters] = [[], [], []];

function show(change) {
  const focused = document.activeElement?.dataset.key;
  Object.assign(view, change);
  byId("empty").hidden = rows.length + missed.length > 0;
  byId("filled").hidden = !byId("empty").hidden;
  byId("figures").replaceChildren(...figures());
  byId("matrix").replaceChildren(...drawMatrix(rows, letters, view, show));
  byId("rows").replaceChildren(...list());
  if (focused) document.querySelector(`[data-key="${focused}"]`)?.focus();
}

function figures() {
  const parts = (label, count) => [h("span", {}, label), h("b", {}, count)];
  const sifts = Object.entries(SIFTS).map(([key, [label, test]]) => {
    const count = rows.filter(test).length;
    const onclick = () => show({ only: view.only === key ? null : key, cell: null });
    const style = count && key !== "rose" ? "card is-alarming" : "card";
    return h(
      "button",
      { type: "button", class: style, "data-key": key, "aria-pressed": String(view.only === key), onclick },
      parts(label, count),
    );
  });
  const link = (label, count) => h("a", { class: "card", href: "feedback/" }, parts(label, count));
  const contradicted = rows.filter((row) => row.tie?.contradicted);
  return [
    ...sifts,
    link(gettext("Ratings to review"), contradicted.length),
    link(gettext("Faults that match no row"), missed.length),
  ];
}

function list() {
  let [title, test] = SIFTS[view.only] ?? [gettext("All rows, the highest risk first"), () => true];
  if (view.cell) {
    const [likelihood, effect] = view.cell.split(",");
    title = fill(gettext("%(stage)s: likelihood %(likelihood)s, effect %(effect)s"), {
      stage: data.stages[view.stage],
      likelihood,
      effect,
    });
    test = (row) => cellOf(standing(row, view.stage)) === view.cell;
  }
  const found = rows.filter(test);
  const at = (stage) => (row) =>
    row.stages[stage] ? [badge(row.stages[stage].risk), ` ${row.stages[stage].likelihood}`] : "–";
  const columns = [
    [
      labels.failure_mode,
      (row) => [rowLink(row, `${row.reference} ${nameOf(row)}`), h("small", {}, row.notes[0] ?? row.action)],
    ],
    ...STAGES.map((stage) => [data.stages[stage], at(stage), "is-level"]),
  ];
  const all =
    (view.cell || view.only) &&
    h(
      "button",
      { type: "button", class: "tool ms-auto", onclick: () => show({ cell: null, only: null }) },
      gettext("Show all rows"),
    );
  const rest = found.length - MOST_LISTED;
  return [
    h(
      "div",
      { class: "production-bar" },
      h("h2", {}, title),
      all || h("small", { class: "ms-auto text-secondary" }, gettext("Risk and likelihood level")),
    ),
    listOf(columns, found.slice(0, MOST_LISTED), gettext("No row stands here.")),
    rest > 0 ? h("p", { class: "production-none" }, fill(gettext("and %(count)s more"), { count: rest })) : "",
  ];
}

const reload = follow(async () => {
  const [sheet, unmatched, settings] = await Promise.all(["rows/", "missed/", "settings/"].map(get));
  [rows, missed, letters] = [sheet.results.sort((a, b) => weight(b) - weight(a)), unmatched.results, settings.matrix];
  show({ stage: view.stage || (rows.some((row) => row.stages.mass) ? "mass" : "initial") });
});
byId("start")?.addEventListener("click", async () => (await addFromWorksheet()) && reload());
