/** Saved views: named query strings that the whole team sees. */
import { api } from "../../lib/api.js";
import { notify } from "../../lib/dialog.js";
import { fill, h } from "../../lib/dom.js";
import { formatQuery, parseQuery } from "../model/query.js";
import { closePopover, menuItem, openPopover, toolButton } from "./popover.js";
import { askForName } from "./questions.js";

/**
 * The toolbar's button, which names the saved view that is in use.
 * @param {import("../app.js").App} app
 */
export function viewsButton({ config, store, view, live, access, clipboard }) {
  const saved = new Map(config.views.map((each) => [each.id, each]));
  const inUse = ({ query }) => formatQuery(parseQuery(query)) === view.query;
  const button = toolButton("bookmark", gettext("Views"), open, { words: true });
  const label = () => (button.lastChild.textContent = [...saved.values()].find(inUse)?.name ?? gettext("Views"));

  live.on("change", ({ scope, operations }) => {
    if (scope !== store.worksheet.id) return;
    for (const { id, new: values } of operations.filter(({ type }) => type === "view")) {
      if (values) saved.set(id, { ...saved.get(id), ...values, id });
      else saved.delete(id);
      label();
    }
  });
  view.on("state", label);
  label();

  function open() {
    const copyLink = () => {
      clipboard.copyText(`${location.origin}${location.pathname}?${view.query || "filter="}`);
      notify(gettext("The link to this view is copied."));
    };
    openPopover(button, gettext("Views"), [
      menuItem({
        label: gettext("The whole worksheet"),
        icon: "table",
        checked: !view.query,
        run: () => (view.query = ""),
      }),
      [...saved.values()].sort((a, b) => a.name.localeCompare(b.name)).map(entry),
      h("hr"),
      access.canEdit && menuItem({ label: gettext("Save this view…"), icon: "device-floppy", run: save }),
      menuItem({ label: gettext("Copy a link to this view"), icon: "link", run: copyLink }),
    ]);
  }

  function entry(each) {
    const use = menuItem({
      label: each.name,
      icon: "bookmark",
      checked: inUse(each),
      run: () => (view.query = each.query),
    });
    const remove = toolButton("trash", fill(gettext("Delete the view “%(name)s”"), each), async () => {
      closePopover();
      const complain = (error) => notify(error.message, { error: true });
      const action = { label: gettext("Undo"), run: () => create(each.name, each.query).catch(complain) };
      const deleted = () => notify(fill(gettext("Deleted the view “%(name)s”."), each), { action });
      await api("DELETE", `views/${each.id}/`).then(deleted, complain);
    });
    return h("div", { class: "popover-entry" }, use, access.canEdit && remove);
  }

  function create(name, query) {
    return api("POST", `worksheets/${store.worksheet.id}/views/`, { name, query });
  }

  function save() {
    askForName(gettext("Save this view for the team"), gettext("Save"), "", (name) => create(name, view.query));
  }

  return button;
}
