/** Keeps the view in the page's address, so that it has a link, and remembers it for the user's next visit. */
import { notify } from "../../lib/dialog.js";
import { formatQuery, parseQuery } from "../model/query.js";

/** Browsers refuse to change the address many times a second, which dragging a column's edge would. */
const SETTLE_MS = 150;

/**
 * The view to open with. A link that names only rows keeps the user's own columns.
 * @param {import("../model/shelf.js").Shelf} shelf
 * @returns {import("../model/query.js").ViewState}
 */
export function openingView(shelf) {
  const remembered = parseQuery(shelf.get("view") ?? "");
  const linked = parseQuery(location.search);
  const { hidden, widths, wrap } = remembered;
  if (formatQuery({ ...linked, quick: [], filters: {}, sort: [] })) return linked;
  const namesRows = formatQuery(linked) || new URLSearchParams(location.search).has("row");
  return namesRows ? { ...linked, hidden, widths, wrap } : remembered;
}

/** @param {import("../app.js").App} app */
export async function keepAddress(app) {
  const { view, store, sync, shelf } = app;
  const asked = new URLSearchParams(location.search);
  const show = () =>
    history.replaceState(null, "", location.pathname + (view.query && `?${view.query}`) + location.hash);
  let timer;
  view.on("state", () => {
    if (!app.presence.following) shelf.put("view", view.query);
    clearTimeout(timer);
    timer = setTimeout(show, SETTLE_MS);
  });
  if (!location.search) show();
  if (!asked.has("row") && asked.has("field")) {
    if (!view.count) await sync.loaded;
    if (view.count) app.goTo(view.lines[0].row.id, asked.get("field"));
  }
  if (!asked.has("row")) return;
  if (!store.records.allRows && !(view.line(asked.get("row"))?.index >= 0)) await sync.loaded;
  if (!app.goTo(asked.get("row"), asked.get("field"), { middle: true })) {
    notify(gettext("The row that this link names is no longer in the worksheet."), { error: true });
  }
}
