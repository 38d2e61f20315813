/** Findings in the grid: their count, their marks, their filter, and their words in the Chain tab. */
import { api } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { reloader } from "../lib/following.js";
import { applyLabel } from "../net/parts.js";
import { addToChain, redrawChain } from "../worksheet/review/chain.js";
import { addLinkedMark } from "../worksheet/review/marks.js";
import { sheet } from "../worksheet/sheet.js";
import { Pace } from "./pace.js";
import { waiverButtons, waiverNote } from "./parts.js";

const FILTER = "findings";
/** A change made in another worksheet matters here only through these records, or through the failure net. */
const PROJECT_WIDE = ["item", "mode_link"];
const owner = `worksheets/${sheet.id}/`;
let held = { revision: 0, open: null, linked: true, stamp: "" };
/** @type {Map<string, Record<string, string>>} The titles of the rules that a cell breaks, by row and field. */
let marks = new Map();
let filteredFor = "";
/** The findings of the row that the Chain tab shows, and the row that it is waiting for. */
let chain = { row: "", stamp: "", findings: [] };
let wanted = "";

const pace = new Pace(loadMarks, () => sheet.totals.rows, sheet.live);
const loadChain = reloader(async () => {
  const [row, { revision, stamp }] = [wanted, held];
  const { results } = await api("GET", `${owner}findings/?since=${revision}&state=all&row=${row}`);
  chain = { row, stamp, findings: results };
  redrawChain();
});

sheet.addQuickFilter(FILTER, { label: gettext("Has a finding"), test: (row) => marks.has(row.id) });
sheet.addCommand({
  label: gettext("Show only rows with a finding"),
  icon: "checklist",
  toolbar: true,
  badge: () => held.open?.toLocaleString() ?? "",
  pressed: () => sheet.filtersBy(FILTER),
  run: () => sheet.toggleQuickFilter(FILTER),
});
addLinkedMark(
  "var(--finding-mark)",
  (row, field) => marks.get(row.id)?.[field],
  () => sheet.showPanel("chain"),
);
addToChain(inChain);
sheet.on("cursor", () => setTimeout(refilter));

// Only once every row is there, so that checking never competes with opening.
sheet.loaded.then(() => {
  sheet.on("change", (change) => matters(change) && pace.after(change.number));
  pace.now(sheet.live.revision);
});

/** @param {import("../lib/live.js").Change} change */
function matters({ scope, action, operations }) {
  if (action.startsWith("comment.")) return false;
  if (!scope || scope === sheet.id || held.linked) return true;
  // A mode that is restored may bring back a link to this worksheet.
  return action === "change.undo" || operations.some(({ type }) => PROJECT_WIDE.includes(type));
}

async function loadMarks(since) {
  const answer = await api("GET", `${owner}findings/marks/?since=${since}${held.stamp && `&stamp=${held.stamp}`}`);
  if (!answer) return undefined;
  held = answer;
  if (answer.marks) {
    marks = new Map();
    for (const { title, field, rows } of answer.marks) {
      for (const row of rows) {
        const cells = marks.get(row) ?? marks.set(row, {}).get(row);
        cells[field] = cells[field] ? `${cells[field]}\n${title}` : title;
      }
    }
    sheet.redraw();
    redrawChain();
    refilter();
  }
  return answer.revision;
}

/** Waits while a cell is being typed into, since filtering could take its row away. */
function refilter() {
  if (filteredFor === held.stamp || sheet.editing) return;
  filteredFor = held.stamp;
  sheet.refilter(FILTER);
}

/** @type {import("./parts.js").Write} */
async function write(method, path, body) {
  pace.now((await sheet.write(method, path, body, { undoable: false })).revision);
}

/** @param {import("../worksheet/sheet.js").Row} row */
function inChain(row) {
  if (held.stamp && (chain.row !== row.id || chain.stamp !== held.stamp)) {
    wanted = row.id;
    loadChain();
  }
  if (chain.row !== row.id || !chain.findings.length) return null;
  const apply = ({ fix, state }) =>
    fix &&
    state !== "waived" &&
    h("button", { type: "button", class: "btn btn-sm", onclick: () => sheet.edit([fix]) }, applyLabel(fix));
  const entry = (finding) =>
    h(
      "li",
      { "data-state": finding.state },
      h("p", {}, finding.message),
      finding.state !== "waived" && h("p", { class: "review-note" }, finding.remedy),
      waiverNote(finding),
      sheet.canEdit && h("div", { class: "checks-buttons" }, apply(finding), waiverButtons(finding, owner, write)),
    );
  return h("ul", { class: "chain-findings", "aria-label": gettext("Findings") }, chain.findings.map(entry));
}
