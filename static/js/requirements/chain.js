/** The trace read backwards: in the Chain tab, the requirements and failure definitions behind the active row. */
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { addToChain, redrawChain } from "../worksheet/review/chain.js";
import { sheet } from "../worksheet/sheet.js";

const MOST_SHOWN = 4;
const TYPES = ["requirement", "allocation", "definition", "function"];
const page = `/projects/${sheet.projectId}`;
/** @type {Map<string, {requirements: any[], definitions: any[]} | null>} By function; null until it has come. */
let traces = new Map();

async function load(id) {
  const into = traces.set(id, null);
  try {
    into.set(id, await api("GET", `functions/${id}/trace/`));
    redrawChain();
  } catch {
    into.delete(id); // the next redraw asks again
  }
}

function section(title, entries, href) {
  const line = (entry) =>
    h(
      "li",
      {},
      h(
        "a",
        { class: "chain-cell", href: href(entry), "data-key": entry.id },
        h("b", {}, entry.reference),
        " ",
        entry.text,
      ),
    );
  const rest = entries.length - MOST_SHOWN;
  return (
    entries.length > 0 &&
    h(
      "section",
      {},
      h("h3", {}, title, h("span", { class: "review-count" }, entries.length)),
      h("ul", { class: "chain-list" }, entries.slice(0, MOST_SHOWN).map(line)),
      rest > 0 && h("p", { class: "review-note" }, fill(gettext("and %(count)s more"), { count: rest })),
    )
  );
}

addToChain(({ function_id: id }) => {
  if (id && !traces.has(id)) load(id);
  const { requirements = [], definitions = [] } = traces.get(id) ?? {};
  if (!requirements.length && !definitions.length) return null;
  return h(
    "div",
    { "data-trace": true },
    section(gettext("Requirements"), requirements, (entry) => `${page}/trace/?requirement=${entry.id}`),
    section(gettext("Failure definitions"), definitions, (entry) => `${page}/definitions/?line=${entry.id}`),
  );
});

sheet.on("change", ({ operations }) => {
  if (!operations.some(({ type }) => TYPES.includes(type))) return;
  traces = new Map();
  redrawChain();
});
