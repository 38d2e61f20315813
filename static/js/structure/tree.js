/** The page of the item tree or the function tree: an outline to edit, and its diagram. */
import { uuid7 } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { fill, h } from "../lib/dom.js";
import { applyChange, TableEditor } from "../lib/table-editor.js";
import { drawDiagram, saveDiagram } from "./diagram.js";
import {
  base,
  complain,
  figure,
  follow,
  matcher,
  outline,
  page,
  part,
  searchBox,
  tool,
  travel,
  write,
} from "./shared.js";
import { askMerge, askParent, showUses } from "./tree-dialogs.js";

const isItems = page.tab === "items";
const records = new Map();
const folded = new Set();
/** Lines that were inserted and have no name yet, so that typing need not wait for the server. */
const inserted = new Map();
let lines = [];
let linesById = new Map();
/** Whether the outline must be built again, which an edited cell does not call for. */
let reshaped = true;

const grouped = (text) => String(text ?? "").replace(/^\d+/, (whole) => BigInt(whole).toLocaleString("en"));
const asTyped = (text) => text;
const itemColumns = () => [
  { key: "part_number", label: gettext("Part number"), width: 160 },
  { key: "quantity", label: gettext("Quantity"), kind: "number", width: 84 },
  { key: "failure_rate", label: gettext("Failure rate"), kind: "number", width: 120, parse: asTyped },
  { key: "failure_rate_unit", label: gettext("Unit of the rate"), kind: "choice", choices: page.units, width: 150 },
  {
    key: "unit_cost",
    label: gettext("Unit cost"),
    kind: "number",
    width: 140,
    parse: asTyped,
    text: (item) => grouped(item.unit_cost),
  },
];

/** Commands run one at a time, so that a key held down moves a line step by step. */
let queue = Promise.resolve();
const inTurn = (run) => () => {
  const chosen = table.selectedOnceSaved();
  queue = queue.then(async () => run(await chosen)).catch(complain);
};
const idsOf = (chosen) => chosen.map(({ id }) => id);
const step = (name) => inTurn((chosen) => chosen.length && move(chosen, { step: name }));
const commands = {
  indent: step("indent"),
  outdent: step("outdent"),
  up: step("up"),
  down: step("down"),
  open: inTurn(([item]) => item && location.assign(`/items/${item.id}/`)),
  remove: inTurn(remove),
  undo: inTurn(() => travel("undo")),
  redo: inTurn(() => travel("redo")),
  moveTo: inTurn((chosen) => chosen.length && askParent(chosen, lines, (parent) => move(chosen, { parent }))),
  merge: inTurn((chosen) => chosen.length && askMerge(chosen, lines, (into) => merge(chosen, into))),
};

const table = new TableEditor(part("outline"), {
  label: isItems ? gettext("Item tree") : gettext("Function tree"),
  columns: [{ key: "name", label: isItems ? gettext("Item") : gettext("Function") }, ...(isItems ? itemColumns() : [])],
  outline: true,
  readOnly: !page.can_edit,
  placeholder: isItems ? gettext("Type the name of a new item") : gettext("Type the name of a new function"),
  save: (edits, key) => write(`${page.tab}/edits/`, { edits }, key),
  create: (made, key) =>
    write(`${page.tab}/`, { records: made.map((each) => ({ ...placeOf(each.id), ...each })) }, key),
  drop: page.can_edit && ((chosen, target, where) => move(chosen, { [where]: target.id }).catch(complain)),
  instantKeys: {
    "Alt+ArrowUp": () => table.active && fold(table.active, true),
    "Alt+ArrowDown": () => table.active && fold(table.active, false),
    "Ctrl+F": () => search.focus(),
    ...(isItems && { "Ctrl+I": commands.open }),
    ...(page.can_edit && {
      "Ctrl+Enter": () => insert(false),
      "Ctrl+Shift+Enter": () => insert(true),
      "Alt+Shift+ArrowRight": commands.indent,
      "Alt+Shift+ArrowLeft": commands.outdent,
      "Ctrl+]": commands.indent,
      "Ctrl+[": commands.outdent,
      "Alt+Shift+ArrowUp": commands.up,
      "Alt+Shift+ArrowDown": commands.down,
      "Ctrl+Delete": commands.remove,
      "Ctrl+Z": commands.undo,
      "Ctrl+Y": commands.redo,
      "Ctrl+Shift+Z": commands.redo,
    }),
  },
});

/** Next to the nearest line that exists, since an inserted one may never get a name. */
function placeOf(id) {
  const { anchor, under } = inserted.get(id) ?? {};
  if (!anchor) return {};
  if (records.has(anchor)) return under ? { parent: anchor } : { after: anchor };
  return placeOf(anchor);
}

/** @param {boolean} under Whether it is a part of the cursor's line, and not its next sibling. */
function insert(under) {
  table.input.commit();
  const anchor = table.rows[table.cursor.row];
  table.focus();
  if (!anchor || (anchor.unmade && !table.saving.unmade.has(anchor.id))) return table.moveTo(table.cursor.row, 0);
  const id = uuid7();
  const line = { anchor: anchor.id, under, entered: false };
  inserted.set(id, line);
  if (under) folded.delete(anchor.id);
  show();
  table.select(id, "name");
  line.entered = true;
}

async function move(chosen, place) {
  const { change } = await write(`${page.tab}/move/`, { ids: idsOf(chosen), ...place });
  if (change) unfoldTo(chosen[0].id);
  table.view.reveal();
}

function unfoldTo(id) {
  for (let node = records.get(id); node; node = records.get(node.parent)) folded.delete(node.parent);
  show();
}

async function merge(chosen, into) {
  await write(`${page.tab}/merge/`, { ids: idsOf(chosen).filter((id) => id !== into), into });
  unfoldTo(into);
  table.select(into);
  notify(gettext("Merged."), { action: { label: gettext("Undo"), run: commands.undo } });
}

async function remove(chosen) {
  if (!chosen.length) return;
  try {
    const { change } = await write(`${page.tab}/delete/`, { ids: idsOf(chosen) });
    const count = figure(change.operations.filter(({ type }) => `${type}s` === page.tab).length);
    notify(fill(gettext("Lines deleted: %(count)s"), { count }), {
      action: { label: gettext("Undo"), run: commands.undo },
    });
  } catch (error) {
    if (error.body?.conflicts?.[0]?.reason !== "in_use") throw error;
    await showUses(error.body.conflicts);
  }
}

function fold(node, shut = !folded.has(node.id)) {
  if (!node.children.length) return;
  folded[shut ? "add" : "delete"](node.id);
  show();
}

function foldAll() {
  if (folded.size) folded.clear();
  else for (const line of lines) if (line.children.length) folded.add(line.id);
  show();
}

/** While searching, the matches and what stands above them; otherwise all that is not folded away. */
function visible() {
  const matches = search.value.trim() && matcher(search.value);
  if (!matches && !folded.size)
    return lines.map((line) => Object.assign(line, { folded: line.children.length ? false : undefined }));
  const walk = (node) => {
    const shut = !matches && folded.has(node.id);
    const below = shut ? [] : node.children.flatMap(walk);
    if (
      matches &&
      !below.length &&
      !matches(node) &&
      node.id !== table.input.session?.record.id &&
      !inserted.has(node.id)
    )
      return [];
    return [Object.assign(node, { folded: node.children.length ? shut : undefined }), ...below];
  };
  return lines.filter((line) => !line.depth).flatMap(walk);
}

function show() {
  const shown = visible();
  part("empty").hidden = records.size > 0;
  part("outline").classList.toggle("is-empty", !records.size);
  count.textContent = fill(gettext("Showing %(shown)s of %(all)s"), {
    shown: figure(shown.length),
    all: figure(records.size),
  });
  if (!part("diagram").hidden) drawDiagram(part("diagram"), shown, fold);
  const rows = [...shown];
  for (const [id, { anchor, under }] of inserted) {
    if (records.has(id)) continue;
    let at = rows.findIndex((row) => row.id === anchor);
    const { depth = 0 } = rows[at] ?? {};
    if (at < 0) at = rows.length - 1;
    while (rows[at + 1]?.depth > depth) at++;
    rows.splice(at + 1, 0, { id, unmade: true, depth: depth + under });
  }
  table.setRecords(rows);
}

function showDiagram(drawn) {
  part("diagram").hidden = !drawn;
  part("outline").hidden = editing.hidden = hint.hidden = drawn;
  drawing.hidden = !drawn;
  views.forEach((button, at) => (button.ariaPressed = String(Boolean(at) === drawn)));
  history.replaceState(null, "", drawn ? "?view=diagram" : location.pathname);
  if (!drawn) table.focus();
}

const search = searchBox(gettext("Search"), show);
search.addEventListener("keydown", (event) => event.key === "Enter" && !event.isComposing && table.focus());
const count = h("span", { class: "ms-auto" });
const hint = h(
  "span",
  {},
  page.can_edit &&
    gettext(
      "Ctrl+Enter adds a line · Alt+Shift+arrows indent and move · drag a line by its grip · Ctrl+Delete deletes",
    ),
);
const views = [
  ["list-tree", gettext("Outline")],
  ["sitemap", gettext("Diagram")],
].map(([name, label], at) => tool(name, label, () => [showDiagram(Boolean(at)), show()], { worded: true }));
const editing = h(
  "span",
  { class: "structure-group" },
  page.can_edit && [
    tool("plus", gettext("Add line"), () => insert(false), { keys: "Ctrl+Enter", worded: true }),
    tool("row-insert-bottom", gettext("Add under"), () => insert(true), { keys: "Ctrl+Shift+Enter", worded: true }),
    tool("indent-decrease", gettext("Outdent"), commands.outdent, { keys: "Alt+Shift+←" }),
    tool("indent-increase", gettext("Indent"), commands.indent, { keys: "Alt+Shift+→" }),
    tool("arrow-up", gettext("Move up"), commands.up, { keys: "Alt+Shift+↑" }),
    tool("arrow-down", gettext("Move down"), commands.down, { keys: "Alt+Shift+↓" }),
    tool("route", gettext("Move to…"), commands.moveTo, { worded: true }),
    tool("git-merge", gettext("Merge…"), commands.merge, { worded: true }),
    tool("trash", gettext("Delete"), commands.remove, { keys: "Ctrl+Delete" }),
    tool("arrow-back-up", gettext("Undo"), commands.undo, { keys: "Ctrl+Z" }),
    tool("arrow-forward-up", gettext("Redo"), commands.redo, { keys: "Ctrl+Y" }),
  ],
);
const drawing = h(
  "span",
  { class: "structure-group" },
  tool("printer", gettext("Print"), () => print(), { worded: true }),
  tool("download", "SVG", () => saveDiagram(part("diagram"), `${page.name} - ${table.options.label}`), {
    worded: true,
  }),
);
search.classList.add("ms-auto");
const story = isItems ? [tool("book", gettext("Item page"), commands.open, { keys: "Ctrl+I", worded: true })] : [];
part("bar").append(...views, ...story, editing, drawing, search, tool("hierarchy", gettext("Fold or unfold all"), foldAll));
part("foot").append(hint, count);
table.on("fold", fold);
// An inserted line that is left empty goes away.
table.on("select", () => {
  const here = table.rows[table.cursor.row]?.id;
  const left = (id) => id !== here && !records.has(id) && !table.saving.unmade.has(id) && inserted.get(id).entered;
  if ([...inserted.keys()].filter((id) => left(id) && inserted.delete(id)).length) queueMicrotask(show);
});
const asked = new URLSearchParams(location.search);
showDiagram(asked.get("view") === "diagram");
follow(`${base}/${page.tab}/`, {
  reset({ results }) {
    reshaped = true;
    records.clear();
    for (const record of results) records.set(record.id, record);
  },
  apply(change) {
    // One that was made and is now deleted must not come back as an empty line.
    for (const { id, new: values } of change.operations) if (!values) inserted.delete(id);
    const type = page.tab.slice(0, -1);
    const own = change.operations.filter((operation) => operation.type === type);
    reshaped ||= own.some(({ new: values }) => !values || "parent" in values || "position" in values);
    for (const { id, new: values } of reshaped ? [] : own) Object.assign(linesById.get(id) ?? {}, values);
    return applyChange(records, type, change);
  },
  draw() {
    if (reshaped) {
      lines = outline(records);
      linesById = new Map(lines.map((line) => [line.id, line]));
      reshaped = false;
    }
    show();
    if (!("ready" in part("outline").dataset) && records.has(asked.get("item"))) table.select(asked.get("item"));
    part("outline").dataset.ready = "";
  },
});
