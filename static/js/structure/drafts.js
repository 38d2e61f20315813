/** The page of drafted failure modes: reword, accept, dismiss or restore each, or many. */
import { api, uuid7 } from "../lib/api.js";
import { cancelButton, notify, openDialog } from "../lib/dialog.js";
import { fill, h, icon } from "../lib/dom.js";
import { arrange, readAll, reloader } from "../lib/following.js";
import { base, choiceBox, complain, figure, live, page, part, searchBox } from "./shared.js";

const PAGE = 200;
const FOLLOWED = ["item", "function", "link", "mode", "worksheet", "draft_decision"];
const path = `${base}/mode-drafts/`;
const link = new URLSearchParams(location.search).get("link");
const keyOf = (draft) => `${draft.link} ${draft.guideword}`;

/** Drafts by key. */
const chosen = new Map();
const reworded = new Map();
/** Each cell's rows by what they show, so that drawing again leaves alone those being typed in. */
let drawn = new Map();
let found = { count: 0, results: [] };
let limit = PAGE;
/** The worksheet that drafts go into, once one was chosen. */
let target = null;

function read(most) {
  const query = new URLSearchParams({ limit: most, search: search.value.slice(0, 200), ...(link && { link }) });
  if (shown.value !== "open") query.set(shown.value, "true");
  return api("GET", `${path}?${query}`);
}

const reload = reloader(async () => {
  found = await read(limit);
  if (found.count <= limit)
    for (const key of chosen.keys()) if (!found.results.some((draft) => keyOf(draft) === key)) chosen.delete(key);
  draw();
});

async function send(verb, drafts, more = {}, key = uuid7()) {
  const worded = (draft) => ({
    link: draft.link,
    guideword: draft.guideword,
    ...(verb === "accept" && { text: reworded.get(keyOf(draft)) }),
  });
  try {
    const { change } = await api("POST", `${path}${verb}/`, { drafts: drafts.map(worded), ...more }, { key });
    for (const draft of drafts) chosen.delete(keyOf(draft));
    return change;
  } catch (error) {
    if (error.status === 409) chosen.clear();
    throw error;
  } finally {
    reload();
  }
}

async function acceptInto(drafts, where) {
  const { scope, number } = await send("accept", drafts, where);
  target = { id: scope, name: where.name ?? target.name };
  const run = () => api("POST", `worksheets/${scope}/undo/`, { change: number }).then(reload, complain);
  const message = fill(gettext("Rows added to “%(name)s”: %(count)s"), {
    name: target.name,
    count: figure(drafts.length),
  });
  notify(message, { action: { label: gettext("Undo"), run } });
}

async function askWhere(drafts) {
  const sheets = (await readAll(`${base}/worksheets/`)).filter((sheet) => !sheet.archived);
  const name = h("input", {
    class: "form-control mt-2",
    maxlength: 200,
    value: sheets.length ? "" : "DFMEA",
    placeholder: gettext("Name of the new worksheet"),
    "aria-label": gettext("Name of the new worksheet"),
  });
  const toggle = () => (name.hidden = !(name.required = !list.value));
  const options = {
    ...Object.fromEntries(sheets.map((sheet) => [sheet.id, sheet.name])),
    "": gettext("A new worksheet…"),
  };
  const list = choiceBox(gettext("Worksheet"), options, toggle);
  if (target && target.id in options) list.value = target.id;
  toggle();
  await openDialog({
    title: fill(gettext("Accept drafts: %(count)s"), { count: figure(drafts.length) }),
    body: [h("p", {}, gettext("Each becomes a row at the end of this worksheet:")), list, name],
    buttons: [cancelButton(), { label: gettext("Add the rows"), value: true, style: "primary" }],
    submit() {
      if (list.value) target = { id: list.value, name: options[list.value] };
      return acceptInto(drafts, list.value ? { worksheet: list.value } : { name: name.value });
    },
  });
}

async function dismiss(drafts) {
  await send("dismiss", drafts);
  const run = () => send("restore", drafts).catch(complain);
  notify(fill(gettext("Drafts dismissed: %(count)s"), { count: figure(drafts.length) }), {
    action: { label: gettext("Undo"), run },
  });
}

const COMMANDS = {
  open: [
    [
      "check",
      gettext("Accept"),
      (drafts, one) => (one && target ? acceptInto(drafts, { worksheet: target.id }) : askWhere(drafts)),
    ],
    ["x", pgettext("draft", "Dismiss"), dismiss],
  ],
  dismissed: [["restore", gettext("Offer again"), (drafts) => send("restore", drafts)]],
};

/** @param {any} [draft] Without one, the buttons act on all that are chosen. */
function buttons(state, draft) {
  return (page.can_edit ? COMMANDS[state] : []).map(([name, label, run], at) => {
    const onclick = () => run(draft ? [draft] : [...chosen.values()], Boolean(draft)).catch(complain);
    const style = draft ? "tool" : `btn btn-sm ${at ? "" : "btn-primary"}`;
    return h("button", { type: "button", class: style, disabled: !draft && !chosen.size, onclick }, icon(name), label);
  });
}

function about({ item, parent, part_number: number, function: fn, mark, modes }) {
  return [
    h("b", {}, item),
    h("span", { class: "text-secondary" }, ` ${[number, parent].filter(Boolean).join(" · ")}`),
    h("div", {}, fn, " ", mark === "essential" && h("span", { class: "tag-label tag-accent" }, gettext("Essential"))),
    modes.length
      ? h(
          "div",
          { class: "text-secondary" },
          fill(gettext("Has already: %(modes)s"), {
            modes: modes.slice(0, 8).join("; ") + (modes.length > 8 ? "…" : ""),
          }),
        )
      : h("div", { class: "field-error" }, gettext("No failure mode hangs on this cell yet.")),
  ];
}

function rowsOf(drafts) {
  const row = (draft, at) => {
    const key = keyOf(draft);
    const onchange = ({ target: box }) => {
      chosen[box.checked ? "set" : "delete"](key, draft);
      draw();
    };
    const oninput = (event) => reworded.set(key, event.target.value);
    const wording = {
      class: "draft-text",
      value: reworded.get(key) ?? draft.text,
      "aria-label": gettext("Failure mode"),
      oninput,
    };
    return h(
      "tr",
      {},
      h(
        "td",
        {},
        page.can_edit &&
          h("input", {
            type: "checkbox",
            class: "form-check-input",
            "data-key": key,
            "aria-label": draft.text,
            onchange,
          }),
      ),
      at === 0 && h("td", { rowspan: drafts.length, class: "draft-about" }, about(draft)),
      h("td", {}, page.can_edit && draft.state === "open" ? h("input", wording) : draft.text),
      h("td", { class: "text-nowrap" }, buttons(draft.state, draft)),
    );
  };
  return h("tbody", {}, drafts.map(row));
}

function draw() {
  const cells = new Map();
  for (const draft of found.results) cells.set(draft.link, [...(cells.get(draft.link) ?? []), draft]);
  drawn = new Map(
    [...cells.values()].map((drafts) => [JSON.stringify(drafts), drawn.get(JSON.stringify(drafts)) ?? rowsOf(drafts)]),
  );
  const table = part("drafts");
  arrange(table, [table.tHead, ...drawn.values()]);
  for (const box of table.querySelectorAll("[data-key]")) box.checked = chosen.has(box.dataset.key);
  if (part("all"))
    Object.assign(part("all"), {
      checked: chosen.size === found.count,
      indeterminate: chosen.size > 0 && chosen.size < found.count,
    });
  table.hidden = !found.count;
  part("empty").hidden = found.count > 0;
  const selected = chosen.size > 0 && fill(gettext("Drafts selected: %(count)s"), { count: figure(chosen.size) });
  many.replaceChildren(selected || "", ...buttons(shown.value === "dismissed" ? "dismissed" : "open"));
  const more = () => reload((limit = Math.min(limit + PAGE, page.most_drafts)));
  part("foot").replaceChildren(
    fill(gettext("Showing %(shown)s of %(all)s"), { shown: figure(found.results.length), all: figure(found.count) }),
    h(
      "button",
      { type: "button", class: "tool", hidden: found.count <= limit || limit >= page.most_drafts, onclick: more },
      gettext("Show more drafts"),
    ),
    target
      ? h(
          "a",
          { class: "ms-auto", href: `/worksheets/${target.id}/` },
          fill(gettext("Accepting into “%(name)s”"), target),
        )
      : "",
  );
}

function filter() {
  chosen.clear();
  limit = PAGE;
  reload();
}

const search = searchBox(gettext("Search"), filter);
const filters = {
  open: gettext("Marked cells"),
  uncovered: gettext("Marked, no failure mode"),
  essential: gettext("Essential"),
  dismissed: gettext("Dismissed drafts"),
};
const shown = choiceBox(gettext("Cells to show"), filters, filter);
const many = h("span", { class: "d-flex align-items-center gap-2 ms-auto" });
part("bar").append(
  search,
  shown,
  link ? h("a", { class: "tool", href: location.pathname }, icon("filter-off"), gettext("All cells")) : "",
  many,
);
part("all")?.addEventListener("change", async ({ target: { checked } }) => {
  try {
    const { results } = checked && found.count > limit ? await read(page.most_drafts) : found;
    chosen.clear();
    for (const draft of checked ? results : []) chosen.set(keyOf(draft), draft);
  } catch (error) {
    complain(error);
  }
  draw();
});
live.on(
  "change",
  ({ detail, operations }) => (detail.bulk || operations.some(({ type }) => FOLLOWED.includes(type))) && reload(),
);
reload();
