/** What follows from a row's ratings, as apps/failures/rows.py and methods/ have it. A test holds the two together. */

/**
 * @typedef {Record<string, any>} Row A flat row, as `GET worksheets/{id}/rows/` gives it. It is replaced, never changed.
 * @typedef {{key: string, name: string, scale: number, cells: string, action_severity: number | null}} Table An AP
 *   table: a letter for each rating, and the severity from which action is required whatever the AP.
 */

const RATINGS = ["severity", "occurrence", "detection"];
const NO_ACTION = { text: "", owner: "", due_date: null, status: "", evidence: "" };

/** @type {(table: Table | null, severity: number | null) => boolean} */
export const isSevere = (table, severity) => severity >= (table?.action_severity ?? Infinity);

/** @type {(action: {status: string}) => boolean} */
export const isLive = (action) => action.status !== "not_implemented";

/**
 * @param {Table | null} table
 * @returns {"H" | "M" | "L" | null}
 */
export function priority(table, severity, occurrence, detection) {
  if (!table || !severity || !occurrence || !detection) return null;
  return table.cells[((severity - 1) * table.scale + occurrence - 1) * table.scale + detection - 1];
}

/**
 * Completes a row that has its ratings and its actions.
 * @param {Row} row
 * @param {Table | null} table
 */
export function addFigures(row, table) {
  const { severity, occurrence, detection, actions } = row;
  const planned = [severity, occurrence, detection];
  const achieved = [severity, occurrence, detection];
  const rerated = [];
  for (let at = 0; at < RATINGS.length; at++) {
    for (const action of actions) {
      const rating = action[RATINGS[at]];
      if (!rating || !isLive(action)) continue;
      planned[at] = rating;
      if (action.status === "completed") achieved[at] = rating;
      if (rerated.at(-1) !== RATINGS[at]) rerated.push(RATINGS[at]);
    }
  }
  const last = actions.at(-1) ?? NO_ACTION;
  row.rpn = severity * occurrence * detection || null;
  row.ap = priority(table, severity, occurrence, detection);
  row.action_required = isSevere(table, severity) ? true : row.ap && row.ap === "H";
  row.action = last.text;
  row.owner = last.owner;
  row.due_date = last.due_date;
  row.status = last.status;
  row.evidence = last.evidence;
  row.severity_after = planned[0];
  row.occurrence_after = planned[1];
  row.detection_after = planned[2];
  row.rpn_after = planned[0] * planned[1] * planned[2] || null;
  row.ap_after = priority(table, planned[0], planned[1], planned[2]);
  row.rpn_achieved = achieved[0] * achieved[1] * achieved[2] || null;
  row.ap_achieved = priority(table, achieved[0], achieved[1], achieved[2]);
  row.rerated = rerated;
  return row;
}

/**
 * A row with nothing in it. Every key is named, so that all rows have one shape in memory.
 * @param {string} id
 * @returns {Row}
 */
export function emptyRow(id) {
  // prettier-ignore
  return {
    id, position: "", item_id: null, function_id: null, mode_id: id, effect_id: null, cause_id: null,
    item: "", function: "", failure_mode: "", category: "", effect: "", cause: "",
    control_type: "", prevention_control: "", detection_control: "",
    severity: null, occurrence: null, detection: null, rpn: null, ap: null, action_required: null,
    action: "", owner: "", due_date: null, status: "", evidence: "",
    severity_after: null, occurrence_after: null, detection_after: null, rpn_after: null, ap_after: null,
    rpn_achieved: null, ap_achieved: null, rerated: [], actions: [], custom: {},
  };
}

/** @type {(row: Row) => boolean} Whether the row requires action and has none that stands. */
export const lacksAction = (row) =>
  Boolean(row.action_required) && !row.actions.some((each) => isLive(each) && each.text);

/** @type {(row: Row) => boolean} */
export const lacksCompletion = (row) =>
  lacksAction(row) ||
  (Boolean(row.action_required) && row.actions.some((each) => isLive(each) && each.text && each.status !== "completed"));

/** @type {(row: Row) => boolean} */
export const lacksRerating = (row) =>
  Boolean(row.action_required) &&
  !row.actions.some((each) => each.status === "completed" && (each.severity || each.occurrence || each.detection));

/** @type {(action: {due_date: string | null, status: string}, date: string) => boolean} */
export const isOverdue = (action, date) =>
  Boolean(action.due_date) && action.due_date < date && isLive(action) && action.status !== "completed";

/**
 * The least that O alone, and D alone, must fall for the AP to be lower.
 * @param {Table} table
 * @returns {{rating: "O" | "D", from: number, to: number, priority: string}[]} The smaller change first.
 */
export function waysDown(table, severity, occurrence, detection) {
  const rank = (level) => "LMH".indexOf(level);
  const now = rank(priority(table, severity, occurrence, detection));
  const search = (rating, from, priorityAt) => {
    for (let to = from - 1; to >= 1; to--) {
      if (rank(priorityAt(to)) < now) return [{ rating, from, to, priority: priorityAt(to) }];
    }
    return [];
  };
  return [
    ...search("O", occurrence, (to) => priority(table, severity, to, detection)),
    ...search("D", detection, (to) => priority(table, severity, occurrence, to)),
  ].sort((a, b) => a.from - a.to - (b.from - b.to));
}

/** A worksheet's totals, kept as rows come and go. Sums and AP counts cover the rows that have S, O and D. */
export class Totals {
  rows = 0;
  rated_rows = 0;
  rpn_sum = 0;
  rpn_sum_after = 0;
  action_required = 0;
  lacking_action = 0;
  ap = { H: 0, M: 0, L: 0 };
  ap_after = { H: 0, M: 0, L: 0 };

  /**
   * @param {Row} row
   * @param {1 | -1} sign
   */
  count(row, sign) {
    this.rows += sign;
    if (row.action_required) this.action_required += sign;
    if (lacksAction(row)) this.lacking_action += sign;
    if (!row.rpn) return;
    this.rated_rows += sign;
    this.rpn_sum += sign * row.rpn;
    this.rpn_sum_after += sign * row.rpn_after;
    if (row.ap) this.ap[row.ap] += sign;
    if (row.ap_after) this.ap_after[row.ap_after] += sign;
  }

  get rpn_index() {
    return this.rpn_sum ? (1 - this.rpn_sum_after / this.rpn_sum) * 100 : null;
  }
}
