/** The History tab of a worksheet: draws its entries, restores from them, and exports them. */
import { api } from "../lib/api.js";
import { cancelButton, notify, openDialog } from "../lib/dialog.js";
import { fill, h, pageData } from "../lib/dom.js";
import { JobPanel } from "../lib/jobs.js";
import { cellLine, isWhole, refusal, restoreButton, restoreValue, what, when } from "./entries.js";

const { worksheet, entries } = pageData("history-data");
const list = document.getElementById("history");
const editable = "editable" in list.dataset;
const home = `/worksheets/${worksheet}/`;

/** Asks first, since this page has no undo key. A refusal shows in the dialog. */
async function restore(question, write) {
  const submit = () => write().catch((error) => Promise.reject(new Error(refusal(error))));
  const buttons = [cancelButton(), { label: gettext("Restore"), value: true, style: "primary" }];
  if (await openDialog({ title: gettext("Restore"), body: question, buttons, submit })) location.reload();
}

function valueButton(row, cell) {
  const shown = { ...cell, old_text: cell.current_text, new_text: cell.old_text };
  const question = cellLine(
    { ...shown, note: cell.route === "shared" && gettext("Every row that shares it changes too.") },
    {},
  );
  return restoreButton(gettext("Restore"), "", () =>
    restore(question, () => restoreValue(api, worksheet, row.id, cell)),
  );
}

function rowBlock(row) {
  const field = row.cells.length === 1 ? `&field=${row.cells[0].field}` : "";
  const name = row.number
    ? h("a", { href: `${home}?row=${row.id}${field}#history` }, fill(gettext("Row %(number)s"), { number: row.number }))
    : h("b", {}, gettext("Deleted row"));
  const whole = isWhole(row);
  const told = row.event_label && row.number;
  const cells = row.cells.map((cell) =>
    cellLine(cell, { whole, button: editable && cell.restorable && valueButton(row, cell) }),
  );
  return h(
    "div",
    { class: "history-row" },
    h("p", {}, name, told && h("span", { class: "tag-label" }, row.event_label), h("span", {}, row.title)),
    h("div", { class: whole ? "history-held" : "" }, cells),
  );
}

function entryBlock(entry) {
  const { number, rows_added: added, rows_deleted: deleted } = entry;
  const address = `${home}history/${number}/`;
  const question = h("p", {}, gettext("This brings back all that the change deleted, where it was."));
  const undo = () => restore(question, () => api("POST", `worksheets/${worksheet}/undo/`, { change: number }));
  const count = (style, message, rows) =>
    rows > 0 && h("span", { class: `tag-label ${style}` }, fill(message, { rows }));
  return h(
    "article",
    { class: "history-change", "data-change": number },
    h("header", {}, h("b", {}, entry.author.name), when(entry), h("a", { href: address }, `#${number}`)),
    h(
      "div",
      {},
      h(
        "h2",
        {},
        what(entry),
        count("tag-success", gettext("Rows added: %(rows)s"), added),
        count("tag-danger", gettext("Rows deleted: %(rows)s"), deleted),
        editable && entry.restorable && restoreButton(gettext("Restore what was deleted"), "", undo),
      ),
      entry.settings.map(({ label, old, new: now }) => cellLine({ label, old_text: old, new_text: now }, {})),
      entry.rows.map(rowBlock),
      entry.more && h("a", { href: address }, gettext("Show every row of this change")),
    ),
  );
}

function offerExports(filters) {
  const panel = new JobPanel();
  filters.after(panel.element);
  for (const button of filters.querySelectorAll("[data-history-format]")) {
    button.addEventListener("click", async () => {
      const chosen = Object.fromEntries([...new FormData(filters)].filter(([, value]) => value));
      button.disabled = true;
      try {
        const asked = { ...chosen, format: button.dataset.historyFormat };
        const { job } = await api("POST", `worksheets/${worksheet}/history/exports/`, asked);
        const { url, name } = await panel.follow(job, gettext("Writing the file…"));
        h("a", { href: url, download: name }).click();
      } catch (error) {
        notify(error.message, { error: !error.cancelled });
      }
      button.disabled = false;
    });
  }
}

list.append(...entries.map(entryBlock));
const filters = document.getElementById("history-filters");
if (filters) offerExports(filters);
