/** One incident in a form, for those who record them as they happen. */
import { uuid7 } from "../../lib/api.js";
import { cancelButton, openDialog } from "../../lib/dialog.js";
import { fill, h } from "../../lib/dom.js";
import { data, write } from "./page.js";

const FIELDS = ["item", "description", "cause", "remedy", "date", "reference", "count", "note"];

/** @param {string} name */
function controlFor(name) {
  const shared = { name, id: `incident-${name}`, "aria-describedby": `incident-${name}-error`, class: "form-control" };
  if (name === "description" || name === "note") return h("textarea", { ...shared, rows: name === "note" ? 1 : 2 });
  if (name in data.choices) {
    const options = [["", "–"], ...data.choices[name]].map(([value, label]) => h("option", { value }, label));
    return h("select", { ...shared, class: "form-select" }, options);
  }
  const own = { item: { list: "incident-items", required: true }, date: { type: "date" } }[name];
  return h("input", { ...shared, autocomplete: "off", ...own });
}

/**
 * @param {any} record Null for a new one.
 * @param {string[]} candidates Their names.
 */
export function openIncident(record, candidates) {
  const id = record?.id ?? uuid7();
  const seen = { ...(record ?? { count: 1 }) };
  const controls = Object.fromEntries(FIELDS.map((name) => [name, controlFor(name)]));
  const fields = FIELDS.map((name) => {
    controls[name].value = seen[name] ?? "";
    const label = h("label", { class: "form-label", for: controls[name].id }, data.labels[name]);
    const error = h("div", { class: "field-error", id: `incident-${name}-error` });
    return h("div", { class: "field" }, label, controls[name], error);
  });
  const mark = (name, message = "") => {
    controls[name].nextElementSibling.textContent = message;
    controls[name].ariaInvalid = String(Boolean(message));
  };

  async function submit() {
    const typed = FIELDS.map((field) => ({ id, field, value: controls[field].value, expected: seen[field] }));
    const edits = typed.filter(({ value, expected }) => value !== String(expected ?? ""));
    const values = Object.fromEntries(typed.map(({ field, value }) => [field, value]));
    for (const name of FIELDS) mark(name);
    try {
      if (!record) await write("incidents/", { records: [{ id, ...values }] });
      else if (edits.length) await write("incidents/edits/", { edits });
    } catch (error) {
      const { records, edits: refused, conflicts = [] } = error.body ?? {};
      for (const name of FIELDS) mark(name, records?.[0]?.[name]?.[0]);
      edits.forEach(({ field }, at) => refused?.[at] && mark(field, refused[at].value?.[0]));
      for (const { field, current, reason } of conflicts) {
        if (reason !== "changed") continue;
        // Having been shown, the colleague's value may be replaced by saving again.
        seen[field] = current;
        const text = data.choices[field]?.find(([value]) => value === current)?.[1] ?? current ?? "";
        mark(field, fill(gettext("Someone changed this first, to “%(text)s”."), { text }));
      }
      const wrong = Object.values(controls).find((control) => control.ariaInvalid === "true");
      wrong?.focus();
      throw wrong ? new Error(gettext("Mend the marked fields, then save again.")) : error;
    }
  }

  const names = candidates.map((value) => h("option", { value }));
  return openDialog({
    title: record ? gettext("Edit the incident") : gettext("Record an incident"),
    body: [h("div", { class: "he-form" }, fields), h("datalist", { id: "incident-items" }, names)],
    buttons: [cancelButton(), { label: gettext("Save"), value: true, style: "primary" }],
    submit,
  });
}
