/** The page of the relationship matrix: marking cells, filters, and the failure modes of the cell at the cursor. */
import { api, uuid7 } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { fill, h, icon } from "../lib/dom.js";
import { applyChange } from "../lib/table-editor.js";
import { markOf, MatrixGrid } from "./matrix-grid.js";
import {
  base,
  choiceBox,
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

const RETRY_MS = 2000;
const SETTLE_MS = 120;
const LABELS = { essential: gettext("Essential"), non_essential: gettext("Non-essential"), "": gettext("Not marked") };
const FILTERS = {
  marked: (cell) => cell.mark,
  essential: (cell) => cell.mark === "essential",
  uncovered: (cell) => cell.mark && !cell.modes,
  unmarked: (cell) => !cell.mark && cell.modes,
};

const tables = { item: new Map(), function: new Map(), link: new Map() };
/** Links by `keyOf`. */
let cells = new Map();
/** Marks that are shown and not yet stored. */
const pending = new Map();
let trees = null;
let queue = Promise.resolve();
let asking = 0;
/** The modes of the cell that the side panel last asked about. */
let listed = { link: null, modes: [] };

const keyOf = (item, fn) => `${item} ${fn}`;
const markable = (link) => link.item && link.function;

function cellAt(item, fn) {
  const key = keyOf(item.id, fn.id);
  const cell = cells.get(key);
  return pending.has(key) ? { modes: 0, ...cell, mark: pending.get(key).mark, pending: true } : cell;
}

const grid = new MatrixGrid({
  cellAt,
  describe: (item, fn) =>
    `${item.name}, ${fn.name}: ${LABELS[cellAt(item, fn)?.mark ?? ""]}, ${coverage(cellAt(item, fn))}`,
  moved: showCell,
  toggle,
});

const coverage = (cell) => fill(gettext("Failure modes: %(count)s"), { count: figure(cell?.modes ?? 0) });

function toggle() {
  const next = { "": "essential", essential: "non_essential", non_essential: "" };
  if (grid.active.every(Boolean)) mark(next[cellAt(...grid.active)?.mark ?? ""]);
}

/** @param {string} value For every selected cell. */
function mark(value) {
  if (!page.can_edit) return;
  const [items, functions] = grid.selected;
  const wanted = [];
  for (const item of items) {
    for (const fn of functions) {
      const expected = cellAt(item, fn)?.mark ?? "";
      if (expected !== value) wanted.push({ item: item.id, function: fn.id, mark: value, expected });
      if (wanted.length > page.most_marks) {
        return notify(fill(gettext("Mark at most %(most)s cells at a time."), { most: figure(page.most_marks) }), {
          error: true,
        });
      }
    }
  }
  if (!wanted.length) return;
  for (const cell of wanted) pending.set(keyOf(cell.item, cell.function), cell);
  grid.show(grid.items, grid.functions);
  queue = queue.then(() => send(wanted));
}

async function send(wanted) {
  for (let key = uuid7(), tries = 0; ; tries++) {
    try {
      await write("matrix/marks/", { cells: wanted }, key);
      break;
    } catch (error) {
      if (error.status || !tries) complain(error);
      if (error.status) break;
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
  for (const cell of wanted)
    if (pending.get(keyOf(cell.item, cell.function)) === cell) pending.delete(keyOf(cell.item, cell.function));
  grid.show(grid.items, grid.functions);
}

const goBack = (way) => () => (queue = queue.then(() => page.can_edit && travel(way)));

/** @param {KeyboardEvent} event By the key's place, since a Korean layout gives other letters. */
function onKey(event) {
  const plain = {
    KeyE: () => mark("essential"),
    KeyN: () => mark("non_essential"),
    Delete: () => mark(""),
    Backspace: () => mark(""),
    Space: toggle,
    Enter: () => part("cell").querySelector("a")?.click(),
  };
  const withCtrl = {
    KeyZ: goBack(event.shiftKey ? "redo" : "undo"),
    KeyY: goBack("redo"),
    KeyF: () => itemSearch.focus(),
  };
  const run = !event.altKey && (event.ctrlKey || event.metaKey ? withCtrl : plain)[event.code];
  if (!run) return;
  event.preventDefault();
  run();
}

function showCell() {
  const [item, fn] = grid.active;
  if (!item || !fn)
    return part("cell").replaceChildren(
      h("p", { class: "text-secondary" }, gettext("Nothing matches the search and the filter.")),
    );
  const cell = cellAt(item, fn);
  const modes = listed.link === cell?.id ? listed.modes : [];
  const line = ({ text, url, worksheet_name: sheet }) =>
    h("li", {}, h("a", { href: url }, text), h("small", {}, sheet));
  const parts = [
    h("small", {}, gettext("Item")),
    h(
      "h3",
      {},
      h("a", { href: `/items/${item.id}/` }, item.name),
      item.part_number && h("span", { class: "text-secondary fw-normal" }, ` ${item.part_number}`),
    ),
    h("small", {}, gettext("Function")),
    h("h3", {}, fn.name),
    h("p", {}, h("span", { class: `tag-label ${cell?.mark ? "tag-accent" : ""}` }, LABELS[cell?.mark ?? ""])),
    cell?.mark && !cell.modes && h("p", { class: "field-error" }, gettext("No failure mode hangs on this cell yet.")),
    !cell?.mark &&
      cell?.modes > 0 &&
      h("p", { class: "text-secondary" }, gettext("A worksheet uses this cell, but it is not marked.")),
    cell?.modes > 0 && h("h3", {}, coverage(cell)),
    modes.length > 0 && h("ul", {}, modes.map(line)),
    cell?.mark &&
      cell.id &&
      h(
        "a",
        { class: "btn btn-sm", href: `../mode-drafts/?link=${cell.id}` },
        icon("sparkles"),
        gettext("Drafts for this cell"),
      ),
  ];
  part("cell").replaceChildren(...parts.filter(Boolean));
  clearTimeout(asking);
  if (cell?.modes && listed.link !== cell.id) asking = setTimeout(() => listModes(cell.id).catch(complain), SETTLE_MS);
}

async function listModes(link) {
  listed = { link, modes: await api("GET", `links/${link}/modes/`) };
  showCell();
}

function withPaths(records) {
  const lines = outline(records);
  for (const line of lines) for (const child of line.children) child.path = `${line.path ?? line.name} › ${child.name}`;
  return lines.map((line) => Object.assign(line, { path: line.path ?? line.name }));
}

/** A filter chooses rows and columns when it is set, so that one does not vanish as its cell is marked. */
let kept = null;

function filter() {
  const wanted = FILTERS[shown.value];
  kept = wanted ? new Set([...cells.values()].filter(wanted).flatMap((cell) => [cell.item, cell.function])) : null;
  history.replaceState(null, "", wanted ? `?show=${shown.value}` : location.pathname);
  draw();
}

function draw() {
  if (!part("matrix").dataset.ready) return;
  trees ??= [tables.item, tables.function].map(withPaths);
  const empty = trees.some((tree) => !tree.length);
  part("empty").hidden = !empty;
  part("matrix").hidden = part("bar").hidden = part("foot").hidden = empty;
  const [items, functions] = [itemSearch, functionSearch].map((box, axis) => {
    const matches = matcher(box.value);
    return trees[axis].filter((node) => matches({ ...node, name: node.path }) && (!kept || kept.has(node.id)));
  });
  grid.show(items, functions);
  const counts = { marked: 0, uncovered: 0, unmarked: 0 };
  for (const cell of cells.values()) for (const name in counts) if (FILTERS[name](cell)) counts[name]++;
  const key = (cell, label, count) => h("span", { class: "mx-key" }, markOf(cell), `${label}: ${figure(count)}`);
  part("foot").replaceChildren(
    key({ mark: "essential", modes: 2 }, gettext("Marked, with failure modes"), counts.marked - counts.uncovered),
    key({ mark: "essential", modes: 0 }, gettext("Marked, no failure mode"), counts.uncovered),
    key({ mark: "", modes: 1 }, gettext("Used, not marked"), counts.unmarked),
    h(
      "span",
      { class: "ms-auto" },
      page.can_edit && gettext("E essential · N non-essential · Delete clears · Shift selects a range"),
    ),
  );
}

const itemSearch = searchBox(gettext("Search items"), draw);
const functionSearch = searchBox(gettext("Search functions"), draw);
const filters = {
  all: gettext("All cells"),
  marked: gettext("Marked cells"),
  essential: gettext("Essential"),
  uncovered: gettext("Marked, no failure mode"),
  unmarked: gettext("Used, not marked"),
};
const shown = choiceBox(gettext("Cells to show"), filters, filter);
const asked = new URLSearchParams(location.search);
if (Object.hasOwn(FILTERS, asked.get("show"))) shown.value = asked.get("show");
const markTool = (name, value, keys) =>
  tool(name, value ? LABELS[value] : gettext("Clear the mark"), () => mark(value), { keys, worded: Boolean(value) });
part("bar").append(
  itemSearch,
  functionSearch,
  shown,
  h(
    "span",
    { class: "structure-group" },
    page.can_edit && [
      markTool("circle-check", "essential", "E"),
      markTool("circle", "non_essential", "N"),
      markTool("x", "", "Delete"),
      tool("arrow-back-up", gettext("Undo"), goBack("undo"), { keys: "Ctrl+Z" }),
      tool("arrow-forward-up", gettext("Redo"), goBack("redo"), { keys: "Ctrl+Y" }),
    ],
  ),
  h(
    "a",
    { class: "btn btn-sm btn-primary ms-auto", href: "../mode-drafts/" },
    icon("sparkles"),
    gettext("Draft missing failure modes"),
  ),
);
part("matrix").prepend(grid.element);
grid.element.addEventListener("keydown", onKey);
addEventListener("beforeunload", (event) => pending.size && event.preventDefault());

/** Once the matrix is first drawn: the filter and the cell that the address names. */
function open() {
  part("matrix").dataset.ready = "true";
  filter();
  const place = [grid.items, grid.functions].map((nodes, axis) =>
    nodes.findIndex(({ id }) => id === asked.get(["item", "function"][axis])),
  );
  grid.moveTo(place);
  grid.element.focus();
}

const reload = follow(`${base}/matrix/`, {
  reset({ items, functions, cells: links }) {
    for (const [type, records] of Object.entries({ item: items, function: functions, link: links })) {
      tables[type] = new Map(records.map((record) => [record.id, record]));
    }
    cells = new Map(links.map((link) => [keyOf(link.item, link.function), link]));
    trees = null;
    listed = { link: null, modes: [] };
  },
  apply(change) {
    const links = change.operations.filter(({ type }) => type === "link").map(({ id }) => id);
    for (const link of links.map((id) => tables.link.get(id))) if (link) cells.delete(keyOf(link.item, link.function));
    applyChange(tables.link, "link", change);
    for (const link of links.map((id) => tables.link.get(id))) {
      if (link && markable(link)) cells.set(keyOf(link.item, link.function), { modes: 0, ...link });
    }
    const reshaped = ["item", "function"].filter((type) => applyChange(tables[type], type, change)).length > 0;
    if (reshaped) trees = null;
    const counted = ({ type, new: values }) =>
      ["mode", "worksheet"].includes(type) && (!values || ["link", "text", "archived"].some((name) => name in values));
    if (change.operations.some(counted)) queueMicrotask(reload);
    return reshaped || links.length > 0;
  },
  draw: () => (part("matrix").dataset.ready ? draw() : open()),
});
