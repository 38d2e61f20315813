/** Edits an AP table. The picture follows each key; the server says what is wrong, so the rules stand in one place. */
import { api } from "../lib/api.js";
import { cancelButton, notify, openDialog } from "../lib/dialog.js";
import { fill, h, icon, pageData } from "../lib/dom.js";
import { reloader } from "../lib/following.js";
import { RATINGS, bandLine, bandOf, holds, spansOf } from "./bands.js";
import { picture } from "./picture.js";

const MOST_REMARKS = 8;
const byId = (id) => document.getElementById(id);
const [form, body] = [byId("editor"), byId("bands")];
let saved = pageData("ap-table");
const { scale } = saved;
const path = `projects/${form.dataset.project}/ap-tables/${saved.key}/`;
let remarks = { errors: [], warnings: saved.warnings };

const bands = () => Array.from(body.rows, bandOf);
const draft = () => ({
  name: byId("name").value,
  action_severity: Number(byId("action_severity").value) || null,
  bands: bands(),
});
const tools = byId("save") && {
  copy: (line) => add(bandOf(line), line.nextSibling),
  remove(line) {
    (line.nextSibling ?? line.previousSibling)?.querySelector("input").focus();
    line.remove();
    changed();
  },
};
/** The draft as it was last saved, as JSON. */
let clean = "";
const unsaved = () => JSON.stringify(draft()) !== clean;

const check = reloader(async () => {
  remarks = await api("POST", "calc/ap-table-check/", { scale, bands: bands().slice(0, 1000) });
  draw();
});

function show(table) {
  saved = table;
  remarks = { errors: [], warnings: table.warnings };
  byId("name").value = table.name;
  byId("action_severity").value = table.action_severity ?? "";
  body.replaceChildren(...table.bands.map((band) => bandLine(band, scale, tools)));
  clean = JSON.stringify(draft());
  draw();
}

function changed() {
  byId("error").textContent = "";
  draw();
  check();
}

function add(band, before = null) {
  body.insertBefore(bandLine(band, scale, tools), before).querySelector("input").focus();
  changed();
}

/** A band for these ratings, or else for the first gap. */
function addFor(spans = remarks.errors.find(({ code }) => code === "gap")?.ratings) {
  const ranges = RATINGS.map((name, at) => [name, spans?.[at] ?? [1, 1]]);
  add({ ...Object.fromEntries(ranges), priority: "H" });
}

function draw() {
  const all = bands();
  const [spans, faulty] = [all.map(spansOf), new Set(remarks.errors.flatMap((each) => each.bands))];
  const active = document.activeElement.closest("#bands tr")?.sectionRowIndex;
  Array.from(body.rows).forEach((line, index) => {
    line.cells[0].textContent = index + 1;
    line.classList.toggle("is-faulty", faulty.has(index));
  });
  const look = (...rating) => {
    const covering = all.filter((_, index) => holds(spans[index], rating));
    if (!covering.length) return { letter: "?", style: "is-gap", title: gettext("No band covers it") };
    if (covering.length > 1) return { letter: "×", style: "is-overlap", title: gettext("Several bands cover it") };
    const reversed = remarks.warnings.some(({ ratings }) => holds(ratings, rating));
    const marks = [reversed && "is-reversed", covering[0] === all[active] && "is-active"].filter(Boolean);
    return { letter: covering[0].priority, style: [`ap-${covering[0].priority}`, ...marks].join(" ") };
  };
  byId("picture").replaceChildren(picture(scale, look));
  byId("remarks").replaceChildren(...remarkLines());
}

function remarkLines() {
  const { errors, warnings } = remarks;
  const found = errors.length ? errors : warnings;
  const heading = (style, name, text) => h("p", { class: style }, icon(name), " ", text);
  if (!found.length) return [heading("is-sound", "circle-check", gettext("Every rating has exactly one AP."))];
  const line = ({ code, message, ratings }) => {
    const onclick = () => addFor(ratings);
    const mend = tools && code === "gap" && h("button", { type: "button", class: "tool", onclick }, gettext("Cover it"));
    return h("li", {}, message, mend);
  };
  const more = found.length - MOST_REMARKS;
  return [
    errors.length
      ? heading("is-error", "alert-circle", gettext("The table cannot be saved like this."))
      : heading("is-warning", "alert-triangle", gettext("A worse rating gets a lower priority. You can still save.")),
    h("ul", {}, found.slice(0, MOST_REMARKS).map(line), more > 0 && h("li", {}, fill(gettext("And %(more)s more."), { more }))),
  ];
}

async function save(version = saved.version) {
  const sent = draft();
  try {
    saved = await api("PUT", path, { ...sent, version });
    clean = JSON.stringify(sent);
    notify(gettext("The AP table is saved."));
  } catch (error) {
    byId("error").textContent = error.message;
    if (error.body?.conflicts?.length) await settle(error.message);
  }
}

/** Puts a stale save to the user, with what the other version has that this page did not start from. */
async function settle(title) {
  const theirs = await api("GET", path);
  const words = (table) => [
    table.name,
    ruleText(table.action_severity),
    ...table.bands.map((band) => `${spansOf(band).map((span, at) => `${"SOD"[at]} ${span.join("–")}`).join(", ")}: ${band.priority}`),
  ];
  const only = (one, other, tag) => one.filter((text) => !other.includes(text)).map((text) => h("li", {}, h(tag, {}, text)));
  const [before, after] = [words(saved), words(theirs)];
  const buttons = [
    { label: gettext("Save mine over it"), value: "mine", style: "danger" },
    { label: gettext("Discard mine and load theirs"), value: "theirs" },
    cancelButton(),
  ];
  const choice = await openDialog({ title, body: h("ul", {}, only(before, after, "del"), only(after, before, "ins")), buttons, wide: true });
  if (choice) byId("error").textContent = "";
  if (choice === "theirs") show(theirs);
  if (choice === "mine") await save(theirs.version);
}

function ruleText(severity) {
  return severity ? fill(gettext("Where AP is H, or S ≥ %(severity)s"), { severity }) : gettext("Only where AP is H");
}

function remove() {
  const title = byId("delete").textContent.trim();
  const submit = async () => {
    await api("DELETE", path);
    clean = JSON.stringify(draft());
    location.assign(form.dataset.list);
  };
  const buttons = [cancelButton(), { label: title, value: true, style: "danger" }];
  openDialog({ title, body: h("p", {}, saved.name), buttons, submit });
}

async function use() {
  if (unsaved()) return notify(gettext("Save the table first."), { error: true });
  try {
    await api("PATCH", byId("user").value, { ap_table: saved.key });
    location.reload();
  } catch (error) {
    notify(error.message, { error: true });
  }
}

const severities = ["", ...Array.from({ length: scale }, (_, index) => scale - index)];
byId("action_severity").append(...severities.map((value) => h("option", { value }, ruleText(value))));
show(saved);
body.addEventListener("input", changed);
body.addEventListener("focusin", draw);
byId("picture").addEventListener("click", ({ target }) => {
  const rating = target.dataset.rating?.split(",").map(Number);
  const line = rating && body.rows[bands().findIndex((band) => holds(spansOf(band), rating))];
  line?.querySelector("select").focus();
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  save();
});
byId("add")?.addEventListener("click", () => addFor());
byId("delete")?.addEventListener("click", remove);
byId("use")?.addEventListener("click", use);
addEventListener("beforeunload", (event) => unsaved() && event.preventDefault());
