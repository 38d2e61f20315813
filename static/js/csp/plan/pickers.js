/** Dialogs that bring the project's items, and the intervals of its actions, into a plan. */
import { api } from "../../lib/api.js";
import { cancelButton, notify, openDialog } from "../../lib/dialog.js";
import { fill, h } from "../../lib/dom.js";
import { readAll, reloader } from "../../lib/following.js";
import { figure, grouped } from "./columns.js";

const MOST_SHOWN = 200;
const quiet = (text) => h("p", { class: "plan-quiet" }, text);
const more = (count) => count > MOST_SHOWN && quiet(gettext("The first 200 are shown. Search to find the others."));

function searchBox(label, oninput) {
  const onkeydown = (event) => event.key === "Enter" && event.preventDefault();
  const attributes = { type: "search", class: "form-control", maxlength: 200, placeholder: label, "aria-label": label };
  return h("input", { ...attributes, oninput, onkeydown });
}

/**
 * @param {string} plan
 * @param {(items: string[]) => Promise<unknown>} add
 */
export async function pickItems(plan, add) {
  const items = await readAll(`csp-plans/${plan}/candidates/items/`);
  if (!items.length) return notify(gettext("The project has no item that this plan lacks."));
  // An assembly and its parts would count the same failures twice.
  const chosen = new Set(items.filter(({ assembly }) => !assembly).map(({ id }) => id));
  const [list, count] = [h("div", { class: "plan-picks" }), h("span")];
  const search = searchBox(gettext("Search"), () => draw());
  const found = () => {
    const words = search.value.trim().toLowerCase();
    return items.filter((item) => `${item.name} ${item.part_number}`.toLowerCase().includes(words));
  };
  const choose = (some, on) => {
    for (const { id } of some) chosen[on ? "add" : "delete"](id);
    count.textContent = fill(gettext("%(chosen)s of %(count)s chosen"), { chosen: chosen.size, count: items.length });
    all.checked = found().every(({ id }) => chosen.has(id));
  };
  const box = (checked, onchange) => h("input", { type: "checkbox", class: "form-check-input m-0", checked, onchange });
  const all = box(false, () => (choose(found(), all.checked), draw()));

  function line(item) {
    const facts = [`× ${item.per_system}`, grouped(item.unit_price), item.failure_rate !== null && `λ ${figure(item.failure_rate)}`];
    facts.push(item.criticality !== null && `Cr ${figure(item.criticality)}`);
    return h(
      "label",
      {},
      box(chosen.has(item.id), ({ target }) => choose([item], target.checked)),
      h("span", { class: "plan-pick" }, `${item.name} ${item.part_number} `, item.assembly && h("span", { class: "tag-label" }, gettext("Assembly"))),
      h("span", { class: "plan-quiet" }, facts.filter(Boolean).join(" · ")),
    );
  }

  function draw() {
    list.replaceChildren(...[...found().slice(0, MOST_SHOWN).map(line), more(found().length)].filter(Boolean));
    choose([], true);
  }

  draw();
  return openDialog({
    title: gettext("Add the project's items"),
    body: [search, list, h("label", { class: "d-flex align-items-center gap-2 m-2" }, all, count)],
    buttons: [cancelButton(), { label: gettext("Add"), value: true, style: "primary" }],
    submit: () => chosen.size && add([...chosen]),
    wide: true,
  });
}

/**
 * @param {string} plan
 * @param {any} selected The candidate under the cursor, if any.
 * @param {(tie: object) => Promise<unknown>} tie
 */
export function pickActions(plan, selected, tie) {
  const [list, problem] = [h("div", { class: "plan-picks" }), h("p", { class: "field-error", role: "alert" })];
  const search = searchBox(gettext("Search all actions"), () => reload());

  function button(label, asked) {
    const onclick = async () => {
      problem.textContent = "";
      await tie(asked).catch((error) => (problem.textContent = error.message));
      await reload();
      search.focus();
    };
    return h("button", { type: "button", class: "btn btn-sm", title: label, onclick }, label);
  }

  function line({ id, text, url, item, item_name: name, hours, months, candidates }) {
    const spans = [hours && `${figure(hours)} h`, months && fill(gettext("%(count)s months"), { count: figure(months) })];
    const interval = spans.filter(Boolean).join(" / ") || gettext("No interval is stated. Tie it, then type one.");
    const use = (target) => fill(gettext("Use for %(name)s"), { name: target });
    const other = selected && (!item || selected.item !== item) && !candidates.some((each) => each.id === selected.id);
    return h(
      "div",
      {},
      h("span", { class: "plan-pick" }, h("a", { href: url }, text), h("small", {}, [name, interval].filter(Boolean).join(" · "))),
      item && !candidates.length && button(use(name), { action: id }),
      other && button(use(selected.name), { action: id, candidate: selected.id }),
      candidates.map((each) => button(fill(gettext("Untie %(name)s"), each), { action: null, candidate: each.id, expected: id })),
    );
  }

  const reload = reloader(async () => {
    const query = new URLSearchParams({ search: search.value.trim(), limit: MOST_SHOWN });
    const { results, count } = await api("GET", `csp-plans/${plan}/candidates/actions/?${query}`);
    const none = !count && quiet(gettext("No action was found. Those such as “Replace the seal every 500 h” appear here."));
    list.replaceChildren(...[...results.map(line), more(count), none].filter(Boolean));
  });
  reload();
  return openDialog({
    title: gettext("Intervals from DFMEA actions"),
    body: [quiet(gettext("A candidate takes the interval of the action that it is tied to, and is out of date when that changes.")), search, list, problem],
    buttons: [{ label: gettext("Close"), value: null }],
    wide: true,
  });
}
