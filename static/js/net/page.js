/** The failure net's page: the drawing, and beside it the selected mode with its links. */
import { api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { fill, h, icon, pageData } from "../lib/dom.js";
import { reloader } from "../lib/following.js";
import { Live } from "../lib/live.js";
import { drawNet, markSelected, neighbourAt } from "./drawing.js";
import { addLink, applySeverity, neighbours, redraw } from "./parts.js";
import { pickMode } from "./picker.js";

const SETTLE_MS = 400;
const data = pageData("net-data");
const root = document.getElementById("net");
const [canvas, detail, note] = ["canvas", "detail", "note"].map((name) => root.querySelector(`[data-${name}]`));
const base = `worksheets/${data.worksheet}/`;
/** @type {import("./drawing.js").Net} */
let net = { modes: [], links: [], omitted: 0 };
let focus = new URLSearchParams(location.search).get("mode");
let selected = focus;
let timer = 0;

/** @type {import("./parts.js").Host} */
const host = {
  worksheet: data.worksheet,
  canEdit: root.dataset.canEdit === "true",
  write,
  show: ({ id }) => {
    if (placed(id)) select(id, true);
    else focusOn(id);
    return true;
  },
  apply: (mode) => applySeverity(mode.worksheet, mode.fix, write),
};

const placed = (id) => net.modes.find((mode) => mode.id === id);
const gone = (error) => ([400, 404].includes(error.status) ? null : Promise.reject(error));

const load = reloader(async () => {
  const found = await api("GET", `${base}net/${focus ? `?mode=${encodeURIComponent(focus)}` : ""}`).catch(gone);
  if (!found) return focus && void focusOn(null);
  await document.fonts.ready;
  net = found;
  draw();
});

const loadDetail = reloader(async () => {
  const found = selected && (await api("GET", `${base}net/modes/${selected}/`).catch(gone));
  detail.hidden = !found;
  if (found) redraw(detail, describe(found));
});

new Live(data.project, data.revision).on("change", () => {
  timer ||= setTimeout(() => {
    timer = 0;
    load();
  }, SETTLE_MS);
});
canvas.addEventListener(
  "click",
  ({ target }) => target.closest(".net-mode") && select(target.closest(".net-mode").dataset.key, true),
);
canvas.addEventListener("keydown", (event) => {
  if (!event.target.matches(".net-mode")) return;
  const next = neighbourAt(net, placed(selected), event.key);
  if (next) select(next.id, true);
  else if (["Enter", " "].includes(event.key)) detail.querySelector("a, button")?.focus();
  else return;
  event.preventDefault();
});
root.addEventListener("click", ({ target }) => {
  const name = target.closest("[data-do]")?.dataset.do;
  ({ link: startLink, find, whole: () => focusOn(null), print: () => print() })[name]?.();
});
load();

/** @type {import("./parts.js").Write} */
async function write(method, path, body) {
  const { change } = await api(method, path, body);
  const undo = () =>
    api("POST", `worksheets/${change.scope}/undo/`, { change: change.number }).then(load, (error) =>
      notify(error.message, { error: true }),
    );
  if (change)
    notify(change.action === "net.unlink" ? gettext("The link is removed.") : gettext("The change is saved."), {
      action: { label: gettext("Undo"), run: undo },
    });
  if (body?.lower && ![body.lower, body.upper].includes(selected)) selected = body.lower;
  if (body?.lower && (focus ? !placed(selected) : net.omitted)) await focusOn(selected);
  else await load();
}

async function startLink() {
  const mode = await pickMode(data.worksheet, { title: gettext("Which mode is the cause?") });
  if (mode) addLink(host, mode, "upper");
}

async function find() {
  const mode = await pickMode(data.worksheet, { title: gettext("Draw the net around which mode?") });
  if (mode) focusOn(mode.id);
}

/** @param {string | null} id */
function focusOn(id) {
  focus = id;
  selected = id ?? selected;
  history.replaceState(null, "", location.pathname + (id ? `?mode=${id}` : ""));
  return load();
}

function select(id, withFocus = false) {
  selected = id;
  if (id) markSelected(canvas, placed(id));
  if (withFocus) canvas.querySelector('[aria-pressed="true"]').focus();
  loadDetail();
}

function draw() {
  const under = net.modes.filter((mode) => mode.fix);
  const counts = {
    ...data,
    modes: net.modes.length,
    links: net.links.length,
    under: under.length,
    omitted: net.omitted,
  };
  note.textContent = [
    net.modes.length &&
      fill(gettext("Modes: %(modes)s · Links: %(links)s · Rated lower than what they cause: %(under)s"), counts),
    net.modes.length && net.omitted && fill(gettext("Farther modes not drawn: %(omitted)s"), counts),
  ]
    .filter(Boolean)
    .join(" · ");
  root.querySelector("[data-do=whole]").hidden = !focus;
  root.querySelector("[data-legend]").hidden = !net.modes.length;
  const hadFocus = canvas.contains(document.activeElement);
  canvas.replaceChildren(net.modes.length ? drawNet(net, data.worksheet) : blank(counts));
  select((placed(selected) ?? under[0] ?? net.modes[0])?.id, hadFocus && net.modes.length > 0);
}

function blank(counts) {
  const button = (name, label) => h("button", { type: "button", class: "btn btn-primary", "data-do": name }, label);
  const large = gettext(
    "It has %(omitted)s modes. At most %(mostModes)s modes and %(mostLinks)s links are drawn at once.",
  );
  const purpose = gettext(
    "A part's failure mode is often the cause of a mode one level up. Link them to see the whole chain, and to carry severity down it.",
  );
  const [title, text, action] = net.omitted
    ? [
        gettext("This net is drawn around one mode at a time"),
        fill(large, counts),
        button("find", gettext("Choose a mode")),
      ]
    : [gettext("No modes are linked yet"), purpose, host.canEdit && button("link", gettext("Link the first two"))];
  return h("div", { class: "blank" }, icon("sitemap"), h("h2", {}, title), h("p", {}, text), action);
}

/** @param {import("./parts.js").Neighbourhood} found */
function describe(found) {
  const { mode } = found;
  const place = [mode.item, mode.function, mode.worksheet !== data.worksheet && mode.worksheet_name];
  const onclick = () => focusOn(mode.id);
  return [
    h(
      "div",
      {},
      h("h2", {}, mode.text || "–"),
      h("small", {}, [...place, `S ${mode.severity ?? "–"}`].filter(Boolean).join(" · ")),
    ),
    ...neighbours(host, found),
    h(
      "div",
      { class: "net-buttons" },
      h("a", { class: "btn btn-sm", href: mode.url, "data-key": "row" }, icon("table"), gettext("Go to its row")),
      focus !== mode.id &&
        h(
          "button",
          { type: "button", class: "btn btn-sm", "data-key": "focus", onclick },
          icon("target"),
          gettext("Only its chain"),
        ),
    ),
  ];
}
