/** The forms of the production pages. */
import { api } from "../lib/api.js";
import { cancelButton, notify, openDialog } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { data, get, nameOf, post } from "./page.js";

const MOST_OFFERED = 50;

/**
 * @typedef {object} Field
 * @property {string} key
 * @property {string} label
 * @property {any} [value]
 * @property {[any, string][]} [options]
 * @property {string} [type]
 * @property {string} [hint]
 * @property {boolean} [wide]
 * @property {boolean} [disabled]
 */

/**
 * @param {string} title
 * @param {Field[]} fields
 * @param {(values: Record<string, string>) => Promise<unknown>} send
 * @param {(body: any) => Record<string, string[]> | undefined} [errorsOf] Finds the fields' errors in a refusal.
 */
export function openForm(title, fields, send, errorsOf = (body) => body) {
  const parts = fields.map(({ key, label, value, options, type = "text", hint, wide, disabled }) => {
    const shared = { id: `field-${key}`, disabled, "aria-describedby": `error-${key}` };
    const control = options
      ? h(
          "select",
          { ...shared, class: "form-select" },
          options.map(([each, text]) => h("option", { value: each, selected: each === value }, text)),
        )
      : h("input", { ...shared, type, value, class: "form-control", autocomplete: "off" });
    const error = h("div", { class: "field-error", id: `error-${key}` });
    const caption = h("label", { class: "form-label", for: shared.id }, label);
    return {
      key,
      control,
      error,
      element: h(
        "div",
        { class: wide ? "field is-wide" : "field" },
        caption,
        control,
        error,
        hint && h("div", { class: "form-hint" }, hint),
      ),
    };
  });
  const submit = async () => {
    try {
      await send(Object.fromEntries(parts.map(({ key, control }) => [key, control.value.trim()])));
    } catch (error) {
      const errors = errorsOf(error.body ?? {}) ?? {};
      for (const part of parts) part.error.textContent = errors[part.key] ?? "";
      throw parts.some(({ key }) => errors[key])
        ? new Error(gettext("Nothing was saved. Mend the marked fields."))
        : error;
    }
  };
  const body = h(
    "div",
    { class: "production-form" },
    parts.map(({ element }) => element),
  );
  return openDialog({
    title,
    body,
    wide: true,
    submit,
    buttons: [cancelButton(), { label: gettext("Save"), value: true, style: "primary" }],
  });
}

/** @param {string[]} kinds @returns {[string, string][]} */
export const worksheetsOf = (...kinds) =>
  data.worksheets.filter(({ kind }) => kinds.includes(kind)).map(({ id, name }) => [id, name]);

export function addFromWorksheet() {
  const options = worksheetsOf("fmeca", "process");
  if (!options.length)
    return notify(
      gettext("This project has no FMECA or process FMEA yet. Make one under Worksheets, or type or import the rows."),
    );
  const hint = gettext("Rows that the sheet already has are not added again.");
  return openForm(
    gettext("Add from a worksheet"),
    [{ key: "worksheet", label: gettext("Worksheet"), options, hint, wide: true }],
    async (body) => {
      if (!(await post("rows/from-worksheet/", body)).change) notify(gettext("That worksheet has no further rows."));
    },
  );
}

/**
 * Lets the user search for a DFMEA row, or for one of the production rows given.
 * @param {string} title
 * @param {any[]} rows
 * @param {(choice: {row?: string, design_row?: string}) => Promise<unknown>} send
 */
export function pickRow(title, rows, send) {
  const list = h("div", { class: "production-picks", role: "radiogroup", "aria-label": title });
  const search = h("input", {
    type: "search",
    class: "form-control",
    placeholder: gettext("Search"),
    "aria-label": gettext("Search"),
    oninput: () => draw(),
  });
  const option = (key, id, name, where) =>
    h(
      "label",
      {},
      h("input", { type: "radio", name: "pick", value: id, "data-key": key }),
      name,
      h("small", {}, where),
    );
  async function draw() {
    const typed = search.value;
    const { results } = await get(`design-rows/?q=${encodeURIComponent(typed.slice(0, 200))}`);
    if (typed !== search.value) return;
    const own = rows
      .filter((row) => `${row.reference} ${nameOf(row)}`.toLowerCase().includes(typed.toLowerCase()))
      .slice(0, MOST_OFFERED);
    list.replaceChildren(
      ...own.map((row) => option("row", row.id, nameOf(row), row.reference)),
      ...results.map((row) => option("design_row", row.id, row.name, row.worksheet)),
    );
  }
  const submit = () => {
    const chosen = list.querySelector(":checked");
    if (!chosen) throw new Error(gettext("Choose a row from the list."));
    return send({ [chosen.dataset.key]: chosen.value });
  };
  draw();
  return openDialog({
    title,
    body: [search, list],
    wide: true,
    submit,
    buttons: [cancelButton(), { label: gettext("Tie"), value: true, style: "primary" }],
  });
}

/** @param {any} row @param {string | null} value A DFMEA row's id; null to go by name again. */
export const tieTo = (row, value) =>
  post("rows/edits/", { edits: [{ id: row.id, field: "design_row", value, expected: row.design_row }] });
export const chooseTie = (row) =>
  pickRow(gettext("Choose the DFMEA row"), [], (choice) => tieTo(row, choice.design_row));

/** Gives the tied row the occurrence that the evidence points to, unless someone has changed it meanwhile. */
export function acceptRating({ worksheet, row, supported, occurrence }) {
  return api("POST", `worksheets/${worksheet}/edits/`, {
    edits: [{ row, field: "occurrence", value: supported.rank, expected: occurrence }],
  });
}
