/** The list of a file's sheets, and the choices for one of them. */
import { h } from "../lib/dom.js";
import { parseRows, select } from "./controls.js";

/** @typedef {((change: (choice: any, all: any) => void) => void) | null} Mend Null where nothing can be changed. */

/**
 * @param {any[]} sheets
 * @param {any} current
 * @param {(sheet: any) => void} open
 * @param {((sheet: any, include: boolean) => void) | null} include
 */
export function sheetTabs(sheets, current, open, include) {
  const tab = (sheet) =>
    h(
      "div",
      { class: "sheet-tab", "aria-current": sheet === current && "true" },
      h("input", {
        type: "checkbox",
        class: "form-check-input",
        id: `include-${sheet.index}`,
        checked: sheet.included,
        disabled: !include || !sheet.height,
        "aria-label": `${gettext("Import this sheet")}: ${sheet.sheet}`,
        onchange: (event) => include(sheet, event.target.checked),
      }),
      h("button", { id: `sheet-${sheet.index}`, title: sheet.reason, onclick: () => open(sheet) }, sheet.sheet),
    );
  return [...sheets].sort((a, b) => a.index - b.index).map(tab);
}

/**
 * @param {any} record
 * @param {any} sheet
 * @param {Mend} mend
 */
export function sheetSettings(record, sheet, mend) {
  const { reading } = sheet;
  const { options, preview, choices } = record;
  const fields = [];
  if (reading && reading.name !== null) {
    const onchange = (event) => mend((choice) => (choice.name = event.target.value));
    fields.push(labelled(gettext("Import under the name"), input("name", reading.name, { onchange }), "is-wide"));
  }
  if (reading) {
    fields.push(headerRows(reading.header_rows, mend));
    for (const { key, label, options: values } of options.settings) {
      const choose = (value) => mend((choice) => (choice.settings = { ...choice.settings, [key]: value }));
      fields.push(labelled(label, select(values, reading.settings[key], choose, { id: `setting-${key}` })));
    }
  }
  if (preview.encoding) {
    const found = options.encodings.find(({ value }) => value === preview.encoding)?.label ?? preview.encoding;
    const detect = { value: "", label: gettext("Automatic") + (choices.encoding ? "" : `: ${found}`) };
    const choose = (value) => mend((_, all) => (all.encoding = value));
    const menu = select([detect, ...options.encodings], choices.encoding, choose, { id: "encoding" });
    fields.push(labelled(gettext("Encoding"), menu, "is-wide"));
  }
  return fields.length > 0 && h("fieldset", { class: "sheet-settings", disabled: !mend }, fields);
}

/**
 * @param {number[]} rows
 * @param {Mend} mend
 */
function headerRows(rows, mend) {
  const error = h("span", { class: "field-error", role: "alert" });
  const onchange = (event) => {
    const typed = event.target.value.trim();
    const chosen = typed === "0" ? [] : parseRows(typed);
    const wrong = typed && !chosen;
    error.textContent = wrong ? gettext("Type row numbers such as 3 or 3-4, or 0 for no header.") : "";
    if (!wrong) mend((choice) => (choice.header_rows = chosen));
  };
  return labelled(gettext("Header rows"), [input("header-rows", rows.join(", ") || "0", { onchange }), error]);
}

function input(id, value, attributes) {
  return h("input", { id, value, class: "form-control form-control-sm", maxlength: 200, ...attributes });
}

function labelled(label, control, style) {
  return h("label", { class: style }, h("span", { class: "form-label" }, label), control);
}
