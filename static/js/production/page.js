/** What the production pages share: their data, their routes, and small parts. */
import { api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { h, pageData } from "../lib/dom.js";
import { reloader } from "../lib/following.js";
import { Live } from "../lib/live.js";

export const data = pageData("production-data");
export const { labels } = data;
export const COUNTS = ["line_defects", "corrective_requests", "field_failures", "complaints"];
export const byId = (id) => document.getElementById(id);
export const get = (path) => api("GET", `projects/${data.project}/production/${path}`);
export const post = (path, body, key) => api("POST", `projects/${data.project}/production/${path}`, body, { key });
export const complain = (error) => notify(error.message, { error: true });

/**
 * Runs `load` now, and after every change that an assessment can depend on.
 * @param {() => Promise<unknown>} load
 * @returns {() => Promise<void>} Runs it again.
 */
export function follow(load) {
  const reload = reloader(load);
  const bearing = /^(production_.*|mode|effect|cause|row|item|link|worksheet|.*scale.*)$/;
  let timer = 0;
  new Live(data.project, data.revision).on("change", ({ action, operations }) => {
    if (!action.startsWith("production.") && !operations.some(({ type }) => bearing.test(type))) return;
    // A team that is typing in a worksheet must not have the whole sheet assessed at each keystroke.
    timer ||= setTimeout(() => {
      timer = 0;
      reload();
    }, 700);
  });
  reload();
  return reload;
}

export const nameOf = (row) => [row.item, row.failure_mode, row.cause].filter(Boolean).join(" · ");
export const rowLink = (row, text = row.reference) => h("a", { href: `/production-rows/${row.id}/` }, text);
export const gridLink = (tie) =>
  h("a", { href: `/worksheets/${tie.worksheet}/?row=${tie.row}&field=occurrence` }, tie.name);
export const badge = (risk) => (risk ? h("span", { class: `ap ap-${risk}` }, risk) : "");
export const button = (label, onclick, style = "") =>
  data.canEdit && h("button", { type: "button", class: `btn btn-sm ${style}`, onclick }, label);

/**
 * @param {[string, (record: any) => any, string?][]} columns Each a label, its cell, and a class.
 * @param {any[]} records
 * @param {string} none What to say where there are no records.
 */
export function listOf(columns, records, none) {
  if (!records.length) return h("p", { class: "production-none" }, none);
  const head = columns.map(([label, , style]) => h("th", { scope: "col", class: style }, label));
  const lines = records.map((record) =>
    h(
      "tr",
      {},
      columns.map(([, cell, style]) => h("td", { class: style }, cell(record))),
    ),
  );
  return h("table", { class: "risk-table" }, h("thead", {}, h("tr", {}, head)), h("tbody", {}, lines));
}

byId("import")?.addEventListener("click", () => byId("importer").showModal());
