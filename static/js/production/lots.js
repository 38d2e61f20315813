/** The lots, and the fault records found in them. */
import { uuid7 } from "../lib/api.js";
import { cancelButton, notify, openDialog } from "../lib/dialog.js";
import { fill, h } from "../lib/dom.js";
import { TableEditor } from "../lib/table-editor.js";
import { openForm, pickRow } from "./dialogs.js";
import { COUNTS, button, byId, complain, data, follow, get, labels, listOf, nameOf, post } from "./page.js";
import { figure } from "./wording.js";

const PAGE = 50;
const today = () => new Date().toLocaleDateString("sv");
let [lots, offset, shownLot] = [[], 0, undefined];

const table = new TableEditor(byId("table"), {
  label: gettext("Lots"),
  readOnly: !data.canEdit,
  columns: [
    { key: "name", label: labels.lot },
    { key: "date", label: labels.lot_date, width: 110 },
    { key: "units", label: labels.units, kind: "number", width: 90 },
    { key: "item", label: labels.lot_item },
    ...COUNTS.map((key) => ({
      key,
      label: labels[key],
      kind: "number",
      width: key === "corrective_requests" ? 190 : 110,
      readOnly: true,
    })),
  ],
  async save(edits, key) {
    const answer = await post("lots/edits/", { edits }, key);
    await reload();
    return answer;
  },
});

async function send(record) {
  const { replaced, unmatched } = await post("records/", { records: [record] });
  if (replaced) notify(gettext("The earlier record was replaced."));
  else if (unmatched) notify(gettext("No row has this name. The faults are listed under “Back to the DFMEA”."));
  reload();
}

const sendForm = (title, fields, check = (values) => values) =>
  openForm(
    title,
    fields,
    (values) => send(check(values)),
    (body) => body.records?.[0],
  );
const field = (key, more) => ({ key, label: labels[key], ...more });

function addLot() {
  const squashed = (name) => name.normalize("NFKC").toLowerCase().replace(/\s/g, "");
  return sendForm(
    gettext("Add a lot"),
    [field("lot"), field("lot_date", { type: "date", value: today() }), field("units"), field("lot_item")],
    (values) => {
      if (lots.some(({ name }) => squashed(name) === squashed(values.lot)))
        throw new Error(gettext("There is already a lot of this name."));
      return values;
    },
  );
}

async function addFault() {
  if (!lots.length) return addLot();
  const rows = (await get("rows/")).results.map((row) => [row.reference, `${row.reference} ${nameOf(row)}`]);
  return sendForm(gettext("Record faults"), [
    field("lot", { options: lots.map(({ name }) => [name, name]), value: table.active?.name }),
    field("date", { type: "date", value: today() }),
    field("row", { options: [["", gettext("None of these: name it below")], ...rows], wide: true }),
    field("item"),
    field("failure_mode"),
    ...COUNTS.map((key) => field(key)),
    // A number of its own, so that a second report on the same day adds to the first.
    field("record", {
      value: `F-${uuid7().slice(-8)}`,
      hint: gettext("A record with this number in this lot is replaced."),
      wide: true,
    }),
  ]);
}

function correct(fault) {
  const { lot_name: lot, record, date, row, item, failure_mode } = fault;
  const fields = COUNTS.map((key) => field(key, { value: fault[key] }));
  return sendForm(`${lot} · ${nameOf(fault)}`, fields, (counts) => ({
    lot,
    record,
    date,
    row,
    item,
    failure_mode,
    ...counts,
  }));
}

async function retie({ subject, item, failure_mode }) {
  const title = fill(gettext("Tie every record of “%(name)s” to"), { name: nameOf({ item, failure_mode }) });
  await pickRow(title, (await get("rows/")).results, (choice) =>
    post("missed/tie/", { subject, ...choice }).then(reload),
  );
}

/** @type {number[]} This page's deletions, for undo. */
const deletions = [];

async function undo() {
  const change = deletions.pop();
  byId("undo").disabled = !deletions.length;
  await post("lots/undo/", { change }).then(reload, (error) => {
    if (!error.status) remember(change);
    complain(error);
  });
}

function remember(change) {
  deletions.push(change);
  byId("undo").disabled = false;
}

function remove(path, records, question) {
  const submit = async () => {
    const { change } = await post(`${path}/delete/`, { ids: records.map(({ id }) => id) });
    if (change) remember(change.number);
    await reload();
  };
  return (
    records.length &&
    openDialog({
      title: gettext("Delete"),
      body: question,
      submit,
      buttons: [cancelButton(), { label: gettext("Delete"), value: true, style: "danger" }],
    })
  );
}

function removeLots(chosen) {
  const values = {
    lots: chosen.map(({ name }) => name).join(", "),
    count: chosen.reduce((sum, lot) => sum + lot.records, 0),
  };
  return remove(
    "lots",
    chosen,
    fill(gettext("Delete %(lots)s? Fault records that go too: %(count)s."), values),
  );
}

function faultList({ results, count }) {
  const counted = (key, at) => (fault) => [
    fault.previous && fault.previous[at] !== fault[key] && h("del", {}, fault.previous[at]),
    " ",
    fault[key],
  ];
  const tools = (fault) => [
    button(gettext("Correct"), () => correct(fault)),
    button(gettext("Tie"), () => retie(fault).catch(complain)),
    button(gettext("Delete"), () => remove("faults", [fault], gettext("Delete this fault record?"))),
  ];
  const columns = [
    [labels.lot, (fault) => fault.lot_name, "is-tight"],
    [labels.date, (fault) => fault.date, "is-tight"],
    [labels.record, (fault) => fault.record],
    [labels.failure_mode, (fault) => `${fault.row} ${nameOf(fault)}`],
    ...COUNTS.map((key, at) => [labels[key], counted(key, at), "is-number"]),
    ["", tools, "is-tight is-number"],
  ];
  const turn = (label, to) =>
    h(
      "button",
      { type: "button", class: "btn btn-sm", disabled: to < 0 || to >= count, onclick: () => showFrom(to) },
      label,
    );
  const pages = h(
    "div",
    { class: "production-bar" },
    turn("‹", offset - PAGE),
    `${offset + 1}–${offset + results.length} / ${figure(count)}`,
    turn("›", offset + PAGE),
  );
  return [listOf(columns, results, gettext("No fault records here.")), count > PAGE ? pages : ""];
}

const reload = follow(async () => {
  lots = (await get("lots/")).results.reverse();
  table.setRecords(lots);
  byId("totals").textContent = `${labels.units}: ${figure(lots.reduce((sum, lot) => sum + lot.units, 0))}`;
  const only = { lot: table.active && `&lot=${table.active.id}`, corrected: "&corrected=true" }[byId("show").value];
  byId("faults").replaceChildren(...faultList(await get(`faults/?limit=${PAGE}&offset=${offset}${only ?? ""}`)));
});

function showFrom(first) {
  offset = first;
  reload();
}

table.on("select", () => {
  if (shownLot !== (shownLot = table.active?.id) && byId("show").value === "lot") showFrom(0);
});
byId("show").addEventListener("change", () => showFrom(0));
byId("undo")?.addEventListener("click", undo);
byId("add-lot")?.addEventListener("click", addLot);
byId("add-fault")?.addEventListener("click", () => addFault().catch(complain));
byId("delete")?.addEventListener("click", () => table.selectedOnceSaved().then(removeLots));
