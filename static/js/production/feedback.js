/** What the evidence says to the DFMEA: ratings that it rules out, and faults that nobody foresaw. */
import { notify } from "../lib/dialog.js";
import { fill, h } from "../lib/dom.js";
import { acceptRating, chooseTie, openForm, pickRow, worksheetsOf } from "./dialogs.js";
import { button, byId, complain, follow, get, gridLink, labels, listOf, nameOf, post, rowLink } from "./page.js";
import { acceptLabel, evidenceOf, figure } from "./wording.js";

const MOST_LISTED = 300;
/** @param {() => Promise<unknown>} work @returns {() => Promise<void>} */
const then = (work) => () => Promise.resolve(work()).catch(complain).then(reload);

function place(id, columns, records, none) {
  const count = records.length - MOST_LISTED;
  const rest = count > 0 ? h("p", { class: "production-none" }, fill(gettext("and %(count)s more"), { count })) : "";
  byId(id).replaceChildren(listOf(columns, records.slice(0, MOST_LISTED), none), rest);
}

function addAsMode({ subject }) {
  const options = worksheetsOf("design");
  if (!options.length) return notify(gettext("This project has no DFMEA yet."));
  const hint = gettext(
    "It gets a new last row, for the team to complete. A production row is added too, which needs a failure rate.",
  );
  return openForm(
    gettext("Add to the DFMEA"),
    [{ key: "worksheet", label: gettext("Worksheet"), options, hint, wide: true }],
    (body) => post("missed/add/", { subject, ...body }),
  );
}

function standing({ candidates, design_rows: known }) {
  if (candidates.length) return h("span", { class: "tag-label" }, gettext("Several rows have this name"));
  return known.length
    ? h("span", { class: "tag-label" }, gettext("In the DFMEA, with no production row"))
    : h("span", { class: "tag-label tag-danger" }, gettext("The DFMEA missed it"));
}

const reload = follow(async () => {
  const [{ results: rows }, { results: missed }] = await Promise.all(["rows/", "missed/"].map(get));
  const reviews = [
    [gettext("Row in the worksheet"), ({ tie }) => gridLink(tie)],
    [gettext("Test and field evidence"), (row) => [Object.assign(rowLink(row), { className: "link-in-text" }), " ", evidenceOf(row.tie)]],
    [gettext("O now"), ({ tie }) => tie.occurrence, "is-number"],
    [
      "",
      ({ tie }) =>
        button(
          acceptLabel(tie.supported.rank),
          then(() => acceptRating(tie)),
          "btn-primary",
        ) || `→ ${tie.supported.rank}`,
      "is-tight is-number",
    ],
  ];
  place(
    "reviews",
    reviews,
    rows.filter(({ tie }) => tie?.contradicted),
    gettext("The evidence contradicts no rating."),
  );
  const tie = ({ subject }) =>
    pickRow(gettext("Tie to a mode"), rows, (choice) => post("missed/tie/", { subject, ...choice }));
  const tools = (fault) => [
    button(
      gettext("Tie to a mode"),
      then(() => tie(fault)),
    ),
    !fault.design_rows.length &&
      button(
        gettext("Add to the DFMEA"),
        then(() => addAsMode(fault)),
      ),
  ];
  const unmatched = [
    [labels.failure_mode, nameOf],
    ["", standing],
    [gettext("Faults"), (fault) => figure(fault.faults), "is-number"],
    ["", tools, "is-tight is-number"],
  ];
  byId("no-rows").hidden = rows.length > 0;
  place("missed", unmatched, missed, gettext("Every recorded fault belongs to a row."));
  const untied = [
    [labels.failure_mode, (row) => rowLink(row, `${row.reference} ${nameOf(row)}`)],
    [
      "",
      (row) =>
        button(
          gettext("Choose the DFMEA row"),
          then(() => chooseTie(row)),
        ),
      "is-tight is-number",
    ],
  ];
  place(
    "untied",
    untied,
    rows.filter((row) => !row.tie && (row.stages.mass || row.initial?.exposure)),
    gettext("There are none."),
  );
});
