/** The cells that only some kinds of worksheet have, as apps/failures/rows.py and methods/criticality.py give them. */

/** @typedef {import("./derive.js").Row} Row */

const HOURS = { per_hour: 1, per_million_hours: 1e6, fit: 1e9 };

/** @type {(value: number) => number} To twelve digits, as the server keeps figures. */
export const rounded = (value) => Number(value.toPrecision(12));

/**
 * @param {object[]} fields As the server describes them.
 * @param {string} kind
 */
export function fieldsFor(fields, kind) {
  const shown = fields.filter(({ kinds }) => !kinds?.length || kinds.includes(kind));
  return shown.map((field) => ({ ...field, label: field.called?.[kind] ?? field.label }));
}

/**
 * @param {Row} row
 * @param {{key: string, kind: string, holder: string, attribute: string}[]} extras
 * @param {{mode?: object, cause?: object}} [records]
 */
export function addExtras(row, extras, records = {}) {
  for (const { key, kind, holder, attribute } of extras) {
    row[key] = records[holder]?.[attribute] ?? (kind === "decimal" ? null : "");
  }
}

/**
 * Completes a row of an FMECA that has its typed cells. Any other row is left alone.
 * @param {Row} row
 * @param {import("./records.js").Records} records
 */
export function addCriticality(row, { worksheet, tables }) {
  if (worksheet.kind !== "fmeca") return;
  row.rate_used = row.failure_rate ?? itemRate(tables.item.get(row.item_id));
  row.time_used = row.operating_time ?? worksheet.mission_time;
  const inputs = [row.beta, row.alpha, row.rate_used, row.time_used];
  row.cm = inputs.includes(null) ? null : rounded(inputs.reduce((product, each) => product * each));
}

/** @returns {number | null} Per million hours. */
function itemRate({ failure_rate: rate = null, failure_rate_unit: unit } = {}) {
  if (rate === null || !unit) return null;
  return rounded((unit === "mtbf_hours" ? 1 / rate : rate / HOURS[unit]) * 1e6);
}
