/** The worksheet's columns, and what a row shows in each. */

/**
 * @typedef {import("./derive.js").Row} Row
 * @typedef {"item" | "function" | "mode" | "effect" | "cause"} Level
 * @typedef {{value: string, label: string, names: string[]}} Choice `names` are its labels in every language.
 * @typedef {object} Column
 * @property {string} key The field's name in the API.
 * @property {string} label
 * @property {string[]} [names] Its label in every language.
 * @property {string} heading The label, or a shorter one for a narrow column.
 * @property {"text" | "rating" | "choice" | "date" | "number" | "decimal" | "priority" | "flag"} kind
 * @property {Level | "action" | "row" | "derived"} holder The kind of record that holds the value.
 * @property {string} attribute The value's name in that record.
 * @property {Choice[] | null} choices
 * @property {boolean} [byLabel] Whether a choice is shown by its label, and not its code.
 * @property {number} [most] The largest value of a decimal.
 * @property {string} group
 * @property {number} width In pixels, on a screen 1366 wide.
 * @property {boolean} merges Whether neighbouring rows that share the record show it once.
 * @property {(row: Row) => number | null} [value] For a column that another script calculates.
 * @property {number} [decimals] How many such a value shows.
 * @property {(row: Row) => string} [explain] How such a value came about.
 */

/** @type {Level[]} From the top of the failure chain down. */
export const LEVELS = ["item", "function", "mode", "effect", "cause"];
/** The column that names each level. */
export const LEVEL_KEYS = {
  item: "item",
  function: "function",
  mode: "failure_mode",
  effect: "effect",
  cause: "cause",
};

/** By group, each column's width and short heading. The widths up to AP fill a window 1366 pixels wide. */
const LAYOUT = [
  [pgettext("column group", "Structure"), { item: [94], function: [116], failure_mode: [128] }],
  [
    pgettext("column group", "Effect and cause"),
    {
      effect: [130],
      severity: [34, "S"],
      category: [42, pgettext("short heading", "Cat.")],
      work_element: [96],
      element_type: [90],
      cause: [146],
      occurrence: [34, "O"],
    },
  ],
  [
    pgettext("column group", "Criticality (own λ and t are optional)"),
    {
      severity_class: [46, pgettext("short heading", "Class")],
      beta: [54, "β"],
      alpha: [54, "α"],
      rate_used: [76, "λp /10⁶ h"],
      time_used: [52, "t (h)"],
      cm: [88, "Cm /10⁶"],
      failure_rate: [96, pgettext("short heading", "Own λ /10⁶ h")],
      operating_time: [72, pgettext("short heading", "Own t (h)")],
    },
  ],
  [
    pgettext("column group", "Current controls"),
    {
      control_type: [40, "P/D"],
      prevention_control: [102, pgettext("short heading", "Prevention")],
      detection_control: [102, pgettext("short heading", "Detection")],
      detection: [34, "D"],
    },
  ],
  [
    pgettext("column group", "Risk"),
    {
      rpn: [52],
      ap: [42],
      action_required: [84, pgettext("short heading", "Action")],
      special_characteristic: [64, pgettext("short heading", "Special")],
    },
  ],
  [
    pgettext("column group", "Actions"),
    {
      action: [220],
      owner: [100, pgettext("short heading", "Owner")],
      due_date: [100],
      status: [164],
      evidence: [140],
    },
  ],
  [
    pgettext("column group", "After action"),
    {
      severity_after: [34, "S"],
      occurrence_after: [34, "O"],
      detection_after: [34, "D"],
      rpn_after: [52, "RPN"],
      ap_after: [42, "AP"],
    },
  ],
  [
    pgettext("column group", "Control plan"),
    {
      characteristic: [150],
      specification: [130],
      measurement: [160],
      sample_size: [96],
      sample_frequency: [130],
      reaction_plan: [170],
    },
  ],
];
const CUSTOM = { kind: "text", holder: "row", choices: null, width: 140, merges: false };

/**
 * @param {object[]} fields As the server describes them.
 * @param {{id: string, name: string}[]} custom
 * @returns {Column[]}
 */
export function makeColumns(fields, custom) {
  const standard = fields.map((field) => {
    const [group, sizes] = LAYOUT.find(([, each]) => field.key in each) ?? ["", {}];
    const [width = CUSTOM.width, heading = field.label] = sizes[field.key] ?? [];
    // Ratings stand in every row, so that each RPN can be read across.
    const ofMode = field.kind === "decimal"; // a Cm is shown once for its mode, so that nobody adds it twice
    const merges = ofMode || (LEVELS.includes(field.holder) && field.kind !== "rating");
    return { ...field, group, width, heading, merges };
  });
  const group = pgettext("column group", "Custom columns");
  const added = custom.map(({ id, name }) => ({ key: `custom:${id}`, attribute: id, label: name, heading: name }));
  return [...standard, ...added.map((column) => ({ ...CUSTOM, ...column, group }))];
}

/**
 * @param {Row} row
 * @param {Column} column
 */
export function valueOf(row, column) {
  if (column.value) return column.value(row);
  return column.holder === "row" ? (row.custom[column.attribute] ?? "") : row[column.key];
}

/**
 * A value as it is read, searched and copied.
 * @param {any} value
 * @param {Column} column
 * @returns {string}
 */
export function asText(value, column) {
  if (column.kind === "flag") return value ? pgettext("action", "Required") : "";
  if (column.byLabel) return column.choices.find((choice) => choice.value === value)?.label ?? value ?? "";
  if (column.decimals && value) return Number(value).toFixed(column.decimals);
  return String(value ?? "");
}

/** @type {(row: Row, column: Column) => string} */
export const textOf = (row, column) => asText(valueOf(row, column), column);

/**
 * Whether this is a rating after action that no action gives, and that only repeats the initial one.
 * @param {Row} row
 * @param {Column} column
 */
export function isInherited(row, column) {
  return column.holder === "action" && column.kind === "rating" && !row.rerated.includes(column.attribute);
}

/** @type {(row: Row, column: Column) => any} What an edit of the cell expects to replace. */
export const expectedOf = (row, column) => (isInherited(row, column) ? null : valueOf(row, column));

/**
 * Whether two rows lie on one branch down to `level`. An unnamed item or function joins only the rows of one mode.
 * @param {Row} a
 * @param {Row} b
 * @param {Level} level
 */
export function sameBranch(a, b, level) {
  const id = a[`${level}_id`];
  if (id !== b[`${level}_id`]) return false;
  if (level === "function" && a.item_id !== b.item_id) return false;
  return id !== null || ((level === "item" || level === "function") && a.mode_id === b.mode_id);
}

/**
 * Whether two neighbouring rows show one merged cell.
 * @param {Row} a
 * @param {Row} b
 * @param {Column} column
 */
export function merged(a, b, column) {
  const level = column.holder === "derived" ? "mode" : column.holder;
  return column.merges && a[column.key] === b[column.key] && sameBranch(a, b, level);
}
