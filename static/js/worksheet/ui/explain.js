/** Puts a rating or a calculated figure into words. */
import { fill } from "../../lib/dom.js";
import { isSevere, lacksAction, waysDown } from "../model/derive.js";

/**
 * @typedef {import("../model/derive.js").Row} Row
 * @typedef {import("../model/columns.js").Column} Column
 */

/** @param {import("../model/store.js").Store} store */
export function withheldReason({ chosenTable, worksheet }) {
  if (!chosenTable) return gettext("AP and required action are withheld: the chosen AP table no longer exists.");
  const reason = gettext(
    "AP and required action are withheld: the AP table is for 1-%(fits)s ratings, and this scale is 1-%(top)s.",
  );
  return fill(reason, { fits: chosenTable.scale, top: worksheet.scale });
}

/**
 * @param {import("../app.js").App} app
 * @param {Column} column
 * @returns {{rank: number, name: string, text: string}[]} Empty where the scale has none.
 */
export function criteriaOf({ config, store }, column) {
  const criteria = config.criteria[column.attribute] ?? [];
  return criteria.length === store.worksheet.scale ? criteria : [];
}

/**
 * @param {import("../app.js").App} app
 * @param {Row} row
 * @param {Column} column
 * @returns {string} Empty for a cell that speaks for itself.
 */
export function explain(app, row, column) {
  if (column.explain) return column.explain(row);
  const { table, worksheet } = app.store;
  const value = row[column.key];
  if (column.kind === "rating") {
    if (!value) return fill(gettext("Not rated. Type a number from 1 to %(top)s."), { top: worksheet.scale });
    const criterion = criteriaOf(app, column).find(({ rank }) => rank === value);
    return [criterion?.name, criterion?.text].filter(Boolean).join(": ");
  }
  if (column.kind === "decimal") return explainCriticality(row, column);
  if (column.holder !== "derived") return "";
  if (column.kind !== "number" && !table) return withheldReason(app.store);
  if (column.kind === "flag") return whyRequired(row, table);
  if (!value) return gettext("It is calculated once the row has S, O and D.");
  const suffix = column.key.endsWith("_after") ? "_after" : "";
  const [s, o, d] = ["severity", "occurrence", "detection"].map((name) => row[name + suffix]);
  if (column.kind === "number") return `S ${s} × O ${o} × D ${d}`;
  const given = fill(gettext("S %(s)s, O %(o)s and D %(d)s give %(ap)s in %(table)s."), {
    s,
    o,
    d,
    ap: value,
    table: table.name,
  });
  if (value === "L") return given;
  const ways = waysDown(table, s, o, d).map((way) => `${way.rating} ${way.from} → ${way.to} (${way.priority})`);
  if (!ways.length) return `${given} ${gettext("Neither O nor D alone can lower it.")}`;
  return `${given} ${fill(gettext("The smallest change that lowers it: %(ways)s."), { ways: ways.join(gettext(", or ")) })}`;
}

function explainCriticality(row, { key }) {
  if (key === "beta") return gettext("The chance, from 0 to 1, that this mode has the effect of its severity class.");
  if (key === "alpha") return gettext("This mode's share, from 0 to 1, of the item's failures.");
  if (key === "failure_rate" || key === "rate_used") {
    if (row.failure_rate !== null) return gettext("The mode's own rate counts, in place of the item's.");
    if (row.rate_used !== null) return gettext("The item's rate counts, since the mode gives none.");
    return gettext("Give the item a failure rate in the item tree, or this mode its own.");
  }
  if (key !== "cm") {
    if (row.operating_time !== null) return gettext("The mode's own time counts, in place of the mission time.");
    if (row.time_used !== null) return gettext("The worksheet's mission time counts, since the mode gives none.");
    return gettext("Give the worksheet a mission time in its settings, or this mode its own time.");
  }
  const inputs = { β: row.beta, α: row.alpha, λp: row.rate_used, t: row.time_used };
  const names = Object.keys(inputs).filter((name) => inputs[name] === null);
  if (names.length) return fill(gettext("Cm = β × α × λp × t. Missing: %(names)s."), { names: names.join(", ") });
  return `β ${row.beta} × α ${row.alpha} × λp ${row.rate_used} /10⁶ h × t ${row.time_used} h`;
}

function whyRequired(row, table) {
  if (row.action_required === null) return gettext("It is calculated once the row has S, O and D.");
  if (!row.action_required) {
    if (!table.action_severity) return gettext("No action is required: AP is not H.");
    return fill(gettext("No action is required: S is under %(action_severity)s, and AP is not H."), table);
  }
  const why = isSevere(table, row.severity)
    ? fill(gettext("Action is required, because S is %(action_severity)s or more."), table)
    : gettext("Action is required, because AP is H.");
  return lacksAction(row) ? `${why} ${gettext("None is recommended yet.")}` : why;
}
