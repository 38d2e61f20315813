/** The toolbar, with a chip for each filter and sort in force. */
import { fill, h, icon } from "../../lib/dom.js";
import { describeFilter } from "./filter.js";
import { toolButton } from "./popover.js";
import { viewsButton } from "./views.js";

/** @param {import("../app.js").App} app */
export function toolbar(app) {
  const { commands, menus, view, grid, access } = app;
  /** @type {[HTMLButtonElement, import("../actions/commands.js").Command][]} */
  const buttons = [];
  const buttonFor = (command, words = false) => {
    const button = toolButton(command.icon, command.label, () => commands.run(command), { words, keys: command.keys });
    buttons.push([button, command]);
    return button;
  };
  const [undo, redo, remove, find, help] = ["undo", "redo", "delete", "find", "help"].map((id) =>
    buttonFor(commands.get(id)),
  );
  const opener = (name, label, open) => toolButton(name, label, open, { words: true });
  const add = opener("plus", gettext("Add"), (button) => menus.forAdding(button));
  const columns = opener("columns-3", gettext("Columns"), (button) => menus.forColumns(button));
  const filter = opener("filter", gettext("Filter"), (button) => menus.forFilters(button));
  const wrap = buttonFor({
    label: gettext("Wrap text"),
    icon: "text-wrap",
    run: () => view.update({ wrap: !view.state.wrap }),
    pressed: () => view.state.wrap,
  });
  const reapply = buttonFor(commands.get("reapply"), true);
  const editing = h("div", { class: "tool-group" }, undo, redo, add, remove);
  const readOnly = h("span", { class: "tag-label" }, icon("lock"), " ", gettext("Read-only"));
  const chips = h("div", { class: "sheet-chips" });
  const added = h("div", { class: "tool-group" });

  const showChips = () => chips.replaceChildren(...chipsOf(app), reapply);
  const update = () => {
    for (const [button, command] of buttons) {
      button.disabled = !commands.allows(command);
      if (command.pressed) button.ariaPressed = String(command.pressed());
      if (command.badge && button.dataset.badge !== command.badge()) button.dataset.badge = command.badge();
    }
    editing.hidden = !access.canEdit;
    readOnly.hidden = access.canEdit;
    readOnly.title = access.reason;
    reapply.hidden = !view.stale;
    const hidden = app.store.columns.length - view.columns.length;
    const label = hidden ? fill(gettext("%(count)s hidden"), { count: hidden }) : gettext("Columns");
    if (columns.lastChild.textContent !== label) columns.lastChild.textContent = label;
  };
  commands.on("add", (command) => {
    if (command.toolbar) added.append(buttonFor(command));
    grid.refresh();
  });
  view.on("state", showChips);
  view.on("lines", () => view.filtered && showChips());
  app.history.on("change", () => grid.refresh());
  grid.on("draw", update);
  showChips();

  const viewing = h("div", { class: "tool-group" }, viewsButton(app), filter, columns, wrap, find);
  const right = [app.presence.element, added, app.panel.button, help];
  return h(
    "div",
    { class: "sheet-toolbar", role: "toolbar", "aria-label": gettext("Worksheet") },
    editing,
    readOnly,
    viewing,
    chips,
    right,
  );
}

function chipsOf({ view, store }) {
  const { quick, filters, sort } = view.state;
  const chip = (name, label, remove) => {
    const button = toolButton("x", fill(gettext("Remove “%(label)s”"), { label }), remove);
    return h("span", { class: "sheet-chip", title: label }, icon(name), h("span", {}, label), button);
  };
  const quickChip = (name) =>
    chip("filter", view.quickFilters.get(name).label, () =>
      view.update({ quick: quick.filter((each) => each !== name) }),
    );
  const filterChip = (key) =>
    chip("filter", describeFilter(store.column(key), filters[key]), () => view.setFilter(key, null));
  const sortChip = (by) =>
    chip(by.descending ? "sort-descending" : "sort-ascending", store.column(by.key).label, () =>
      view.update({ sort: sort.filter((each) => each !== by) }),
    );
  return [
    ...quick.filter((name) => view.quickFilters.has(name)).map(quickChip),
    ...Object.keys(filters)
      .filter((key) => store.column(key))
      .map(filterChip),
    ...sort.filter(({ key }) => store.column(key)).map(sortChip),
  ];
}
