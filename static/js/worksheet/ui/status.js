/** The totals under the grid, whether everything is saved, and what an empty grid says. */
import { fill, h, icon } from "../../lib/dom.js";
import { figure } from "../model/values.js";
import { withheldReason } from "./explain.js";
import { toolButton } from "./popover.js";

/** @typedef {import("../app.js").App} App */

/** Builds an element's children again only when the facts that they show have changed. */
function redrawing(element, facts, build) {
  let shown;
  return () => {
    if (shown === (shown = JSON.stringify(facts()))) return;
    element.replaceChildren(...build().filter(Boolean));
    element.hidden = !element.firstChild;
  };
}

const unreachable = ({ live, outbox }) => live.status === "offline" || outbox.stalled;

/** @param {App} app */
export function statusBar(app) {
  const { store, view, grid, outbox, live, refusals } = app;
  const totals = h("div", { class: "sheet-totals" });
  const saving = h("span", { class: "sheet-saving" });
  const facts = () => [store.totals, view.count, store.chosenTable?.name, store.worksheet.scale, store.records.allRows];
  grid.on(
    "draw",
    redrawing(totals, facts, () => totalsOf(app)),
  );
  const state = () => {
    if (unreachable(app) || live.status === "signed-out" || live.status === "removed")
      return ["cloud-off", gettext("Offline")];
    if (outbox.queue.length) return ["refresh", gettext("Saving…")];
    if (refusals.size) return ["alert-triangle", gettext("Not saved")];
    return ["cloud-check", app.access.canEdit ? gettext("Saved") : gettext("Up to date")];
  };
  const showSaving = redrawing(saving, state, () => [icon(state()[0]), state()[1]]);
  outbox.on("change", showSaving);
  refusals.on("change", showSaving);
  live.on("status", showSaving);
  showSaving();
  return h("div", { class: "sheet-status" }, totals, saving);
}

function totalsOf({ store, view }) {
  if (!store.records.allRows) return [h("span", {}, gettext("Loading the rows…"))];
  const { totals, table } = store;
  const part = (name, title, ...content) => h("span", { "data-total": name, title }, ...content);
  const number = (value) => h("b", {}, figure(value));
  const counts = { count: figure(totals.rows), shown: figure(view.count) };
  const rows = view.filtered
    ? gettext("%(shown)s of %(count)s rows")
    : ngettext("%(count)s row", "%(count)s rows", totals.rows);
  const unrated = totals.rows - totals.rated_rows;
  const link = (name, label, count) => {
    const button = toolButton(null, fill(label, { count: figure(count) }), () => view.update({ quick: [name] }));
    return count > 0 && part(name, null, button);
  };
  const beforeAndAfter = gettext("Before and after action, over the whole worksheet");
  const level = (name) => [
    h("i", { class: `ap ap-${name}` }, name),
    number(totals.ap[name]),
    `→ ${figure(totals.ap_after[name])}`,
  ];
  return [
    part("rows", null, fill(rows, counts)),
    link("unrated", gettext("%(count)s unrated"), unrated),
    part("rpn", beforeAndAfter, "RPN", number(totals.rpn_sum), "→", number(totals.rpn_sum_after)),
    totals.rpn_index !== null &&
      part(
        "index",
        gettext("(1 − RPN after / RPN before) × 100"),
        gettext("RPN index"),
        h("b", {}, `${totals.rpn_index.toFixed(1)} %`),
      ),
    ...(table ? ["H", "M", "L"].map((name) => part(name, beforeAndAfter, level(name))) : []),
    link("needs-action", gettext("%(count)s without the required action"), totals.lacking_action),
    table
      ? part("table", gettext("AP table"), table.name)
      : part("table", withheldReason(store), withheldReason(store)),
  ];
}

/** @param {App} app */
export function connectionBanner(app) {
  const { live, outbox } = app;
  const element = h("p", { class: "sheet-banner", role: "status" });
  const facts = () => [live.status, outbox.stalled, outbox.signedOut, outbox.queue.length];
  const show = redrawing(element, facts, () => {
    const count = outbox.queue.length;
    const waiting = ngettext("%(count)s edit is waiting.", "%(count)s edits are waiting.", count);
    const say = (...content) => [
      icon("cloud-off"),
      h("span", {}, ...content, count > 0 && ` ${fill(waiting, { count })}`),
    ];
    if (live.status === "removed") return say(gettext("You are no longer a member of this project."));
    if (live.status === "signed-out" || (outbox.stalled && outbox.signedOut)) {
      const link = h("a", { href: location.pathname, target: "_blank" }, gettext("Sign in again"));
      return say(gettext("You are signed out. Your edits are kept on this computer."), " ", link);
    }
    if (!unreachable(app)) return [];
    return say(gettext("The connection is lost. You can go on: your edits are kept, and sent when it returns."));
  });
  live.on("status", show);
  outbox.on("change", show);
  show();
  return element;
}

/** @param {App} app */
export function emptyState({ store, view, grid, access, config }) {
  const element = h("div", { class: "blank sheet-empty" });
  const facts = () => [view.count > 0, store.totals.rows > 0, store.records.allRows, access.canEdit];
  const build = () => {
    if (view.count || !store.records.allRows) return [];
    if (store.totals.rows) {
      const onclick = () => view.update({ quick: [], filters: {} });
      const clear = h("button", { type: "button", class: "btn", onclick }, gettext("Clear the filters"));
      return [icon("filter-off"), h("h2", {}, gettext("No row matches the filters")), clear];
    }
    const title = [icon("table"), h("h2", {}, gettext("This worksheet has no rows yet"))];
    if (!access.canEdit) return title;
    const how = gettext(
      "Type an item's name in the first cell and go on with Tab, or copy rows in Excel and paste them with Ctrl+V.",
    );
    const link = h(
      "a",
      { class: "btn", href: config.urls.worksheets },
      icon("file-import"),
      gettext("Import a file instead"),
    );
    return [...title, h("p", {}, how), link];
  };
  grid.on("draw", redrawing(element, facts, build));
  return element;
}
