/** One row's page: its test results, its action, and its tie to the DFMEA. */
import { fill, h } from "../lib/dom.js";
import { acceptRating, chooseTie, openForm, tieTo } from "./dialogs.js";
import { button, byId, complain, data, gridLink, labels, post } from "./page.js";
import { acceptLabel, evidenceOf } from "./wording.js";

const { row } = data;
const { tie } = row;
const LEVELS = [["", "–"], ...[1, 2, 3, 4, 5].map((level) => [level, String(level)])];
const then = (work) => () => work().then((done) => done && location.reload(), complain);

/** @param {string} title @param {Record<string, object>} wanted What is special about each field, by its key. */
function editCells(title, wanted) {
  const fields = Object.entries(wanted).map(([key, more]) => ({
    key,
    label: labels[key],
    value: key === "lives" ? row.lives.join(", ") : row[key],
    ...more,
  }));
  let sent = [];
  const send = async (values) => {
    sent = fields.filter(({ key, value }) => values[key] !== String(value ?? ""));
    if (sent.length)
      await post("rows/edits/", {
        edits: sent.map(({ key }) => ({ id: row.id, field: key, value: values[key], expected: row[key] })),
      });
  };
  return openForm(title, fields, send, ({ edits = {} }) =>
    Object.fromEntries(sent.map(({ key }, at) => [key, edits[at]?.value])),
  );
}

function verdict() {
  if (!tie) return [h("p", {}, gettext("Not tied to a DFMEA row, so its evidence reviews no rating."))];
  const how = {
    chosen: gettext("Tied by choice to"),
    name: gettext("Tied by name to"),
    source: gettext("Tied to its own row"),
  }[tie.by];
  const ranks = tie.supported && {
    now: tie.occurrence ?? "–",
    low: tie.supported.lowest_rank,
    high: tie.supported.highest_rank,
  };
  const said =
    ranks && `${evidenceOf(tie)} ${fill(gettext("O is %(now)s; the evidence allows %(low)s to %(high)s."), ranks)}`;
  return [
    h("p", {}, `${how}: `, gridLink(tie)),
    said && h("p", { class: tie.contradicted ? "text-danger" : "text-secondary" }, said),
  ];
}

const tools = [
  tie?.contradicted &&
    button(
      acceptLabel(tie.supported.rank),
      then(() => acceptRating(tie)),
      "btn-primary",
    ),
  button(
    gettext("Choose the DFMEA row"),
    then(() => chooseTie(row)),
  ),
  row.design_row &&
    button(
      gettext("Untie"),
      then(() => tieTo(row, null)),
    ),
];
byId("tie").replaceChildren(h("div", {}, verdict()), ...tools.filter(Boolean));

if (data.canEdit) {
  const tests = {
    lives: { hint: gettext("Hours to each failure, such as 650, 920, 1200."), wide: true },
    failure_free_hours: {},
    observed_hours: {},
  };
  const action = { action: { wide: true }, likelihood_after: { options: LEVELS }, effect_after: { options: LEVELS } };
  for (const [id, fields] of Object.entries({ tests, action }))
    byId(id).addEventListener(
      "click",
      then(() => editCells(byId(id).textContent.trim(), fields)),
    );
  byId("tests").hidden = row.kind !== "part";
}
