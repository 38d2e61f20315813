/** The active row's mode in the failure net, in the grid's Chain tab. */
import { api } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { reloader } from "../lib/following.js";
import { addToChain, redrawChain } from "../worksheet/review/chain.js";
import { sheet } from "../worksheet/sheet.js";
import { neighbours } from "./parts.js";

const SETTLE_MS = 400;
/** @type {{id: string, found: import("./parts.js").Neighbourhood | null}} */
let held = { id: "", found: null };
let wanted = "";
let stale = false;
let timer = 0;

/** @type {import("./parts.js").Host} */
const host = {
  worksheet: sheet.id,
  get canEdit() {
    return sheet.canEdit;
  },
  write: async (method, path, body) => {
    await sheet.write(method, path, body);
    await load();
  },
  show: (mode) => mode.worksheet === sheet.id && sheet.goTo(mode.row, "failure_mode"),
  apply: ({ fix }) => sheet.edit([fix]),
};

const load = reloader(async () => {
  const id = wanted;
  stale = false;
  // A row that was just typed may not have reached the server; its change will ask again.
  const unknown = (error) => (error.status === 404 ? null : Promise.reject(error));
  held = { id, found: await api("GET", `worksheets/${sheet.id}/net/modes/${id}/`).catch(unknown) };
  redrawChain();
});

sheet.on("change", ({ action, operations }) => {
  const alone = held.found && !held.found.links.length && action !== "change.undo";
  if (alone && !operations.some(({ type, id }) => type === "mode_link" || id === held.id)) return;
  timer ||= setTimeout(() => {
    [timer, stale] = [0, true];
    redrawChain();
  }, SETTLE_MS);
});

addToChain(
  (row) => {
    if (!row.failure_mode || !row.mode_id) return null;
    if (stale || wanted !== row.mode_id) {
      wanted = row.mode_id;
      load();
    }
    if (held.id !== row.mode_id || !held.found) return null;
    const whole = h("a", { href: `${location.pathname}net/?mode=${row.mode_id}` }, gettext("Failure net"));
    return h("section", { class: "chain-net" }, h("h3", {}, whole), neighbours(host, held.found));
  },
  { last: true },
);
