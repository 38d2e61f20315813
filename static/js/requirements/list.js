/** The page of the requirements, and that of the failure definitions. */
import { api, uuid7 } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { fill, h, pageData } from "../lib/dom.js";
import { Live } from "../lib/live.js";
import { applyChange, TableEditor } from "../lib/table-editor.js";
import "./importing.js";
import { showPlans } from "./management.js";
import { pickFunctions } from "./picker.js";
import { goToLinked, Sifter } from "./sifting.js";

const WIDTHS = {
  reference: 110,
  source: 170,
  failure_class: 130,
  test_events: 170,
  category: 120,
  function: 170,
  functions: 300,
};

const data = pageData("list-data");
const route = `projects/${data.project}/${data.key}/`;
const many = data.key === "requirements";
const byId = (records) => new Map(records.map((record) => [record.id, record]));
const stores = { [data.type]: byId(data.records), allocation: byId(data.allocations), function: byId(data.functions) };
const live = new Live(data.project, data.revision);
/** The numbers of this page's own changes, for undo. */
const done = [];
/** @type {Map<string, string[]>} The functions of each requirement. */
let allocated = new Map();

const functionsOf = (record) =>
  ((many ? allocated.get(record.id) : [record.function]) ?? []).filter((id) => stores.function.has(id));
const namesOf = (record) =>
  functionsOf(record)
    .map((id) => stores.function.get(id).name)
    .join("; ");

async function write(end, body, key = uuid7()) {
  const answer = await api("POST", route + end, body, { key });
  if (answer.change) {
    if (end !== "undo/") done.push(answer.change.number);
    live.accept(answer.change);
  }
  enableButtons();
  return answer;
}

/** @param {(records: any[]) => Promise<unknown>} command */
const guarded = (command) => async (records) => {
  if (!data.canEdit) return;
  try {
    await command(records);
  } catch (error) {
    notify(error.message, { error: true });
  }
  table.focus();
};

const link = guarded(async (records) => {
  if (!records.length) return;
  const [first] = records;
  const several = fill(gettext("Selected lines: %(count)s"), { count: records.length });
  await pickFunctions({
    subject: records.length > 1 ? several : `${first.reference} ${first.text}`,
    functions: stores.function,
    linked: functionsOf(first).filter((id) => records.every((record) => functionsOf(record).includes(id))),
    many,
    save: (links) => write("links/", { ids: records.map(({ id }) => id), ...links }),
  });
});

async function takeBack(change) {
  if (!done.includes(change)) return;
  const [number] = done.splice(done.indexOf(change), 1);
  await write("undo/", { change: number });
}

const undo = guarded(() => takeBack(done.at(-1)));

const remove = guarded(async (records) => {
  if (!records.length) return;
  const { revision } = await write("delete/", { ids: records.map(({ id }) => id) });
  const action = { label: gettext("Undo"), run: guarded(() => takeBack(revision)) };
  notify(fill(gettext("Lines deleted: %(count)s"), { count: records.length }), { action });
});

function linkCell(record) {
  if (namesOf(record) || !data.canEdit) return null;
  const attributes = { type: "button", class: "cell-link", tabindex: -1, onclick: () => link([record]) };
  return h("button", attributes, `+ ${gettext("Link to a function")}`);
}

const table = new TableEditor(document.getElementById("table"), {
  label: data.title,
  lines: 2,
  columns: [
    ...data.columns.map(({ key, label, choices }) => ({
      key,
      label,
      width: WIDTHS[key],
      ...(choices.length && { kind: "choice", choices }),
    })),
    {
      ...data.link,
      width: WIDTHS[data.link.key],
      readOnly: true,
      text: namesOf,
      render: linkCell,
      open: (record) => link([record]),
    },
  ],
  readOnly: !data.canEdit,
  live,
  placeholder: gettext("New line"),
  save: (edits, key) => write("edits/", { edits }, key),
  create(records, key) {
    for (const { id } of records) sifter.keep(id);
    return write("", { records }, key);
  },
  keys: { "Ctrl+Delete": remove, "Ctrl+L": link, "Ctrl+Z": undo },
});

const sifter = new Sifter(
  many
    ? {
        incomplete: [gettext("With no text"), (record) => !record.text],
        unlinked: [gettext("With no function"), (record) => !functionsOf(record).length],
      }
    : {
        incomplete: [
          gettext("Lacking text, class or criteria"),
          (record) => !(record.text && record.failure_class && record.criteria),
        ],
      },
  draw,
);

function draw() {
  allocated = new Map();
  for (const { requirement, function: id } of stores.allocation.values()) {
    allocated.set(requirement, [...(allocated.get(requirement) ?? []), id]);
  }
  const order = (a, b) => (a.position === b.position ? (a.id < b.id ? -1 : 1) : a.position < b.position ? -1 : 1);
  const records = [...stores[data.type].values()].sort(order);
  document.getElementById("help").hidden = records.length > 0;
  table.setRecords(
    sifter.sift(records, (record) => table.columns.map((column) => table.textOf(record, column)).join("\n")),
  );
}

function enableButtons() {
  if (!data.canEdit) return;
  for (const id of ["link", "delete"]) document.getElementById(id).disabled = !table.selected.length;
  document.getElementById("undo").disabled = !done.length;
}

for (const [id, command] of Object.entries({ link, delete: remove, undo })) {
  document.getElementById(id)?.addEventListener("click", () => table.settled().then(() => command(table.selected)));
}
table.on("select", enableButtons);
live.on("change", (change) => {
  if (Object.entries(stores).filter(([type, records]) => applyChange(records, type, change)).length) draw();
});
draw();
goToLinked(table);
if (!many) showPlans(document.getElementById("plans"), data, live);
