/** One mode's place in the failure net, as the net's page and the grid's Chain tab both show it. */
import { notify } from "../lib/dialog.js";
import { fill, h, icon } from "../lib/dom.js";
import { pickMode } from "./picker.js";

/**
 * @typedef {{row: string, field: string, value: number, expected: number | null}} Fix
 * @typedef {{id: string, text: string, item: string, function: string, worksheet: string, worksheet_name: string,
 *   severity: number | null, url: string, carried?: {severity: number, path: string[]} | null, fix?: Fix | null}} Mode
 * @typedef {{id: string, lower: string, upper: string, relation: string, carries: boolean}} Link
 * @typedef {{mode: Mode, links: Link[], others: Mode[]}} Neighbourhood
 * @typedef {(method: string, path: string, body?: object) => Promise<unknown>} Write
 * @typedef {object} Host
 * @property {string} worksheet The id of the page's worksheet.
 * @property {boolean} canEdit
 * @property {Write} write
 * @property {(mode: Mode) => boolean} show Shows a mode in the page. Where it cannot, the mode's worksheet opens.
 * @property {(mode: Mode) => Promise<unknown>} apply Gives a mode the severity that is carried to it.
 */

/** @param {Fix} fix */
export const applyLabel = (fix) => fill(gettext("Apply S %(value)s"), fix);

/** @type {(worksheet: string, fix: Fix, write: Write) => Promise<unknown>} */
export const applySeverity = (worksheet, fix, write) =>
  write("POST", `worksheets/${worksheet}/edits/`, { edits: [fix] });

const complain = (error) => notify(error.message, { error: true });

/**
 * Replaces the content, and gives the focus to the new element that has the focused one's `data-key`.
 * @param {Element} parent
 * @param {Node[]} children
 */
export function redraw(parent, children) {
  const key = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  parent.replaceChildren(...children);
  if (key) parent.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

/**
 * Lets the user choose a mode to stand on one side of `mode`, and links the two.
 * @param {Host} host
 * @param {Mode} mode
 * @param {"upper" | "lower"} side
 */
export function addLink(host, mode, side) {
  const title = side === "upper" ? gettext("What does “%(text)s” lead to?") : gettext("What causes “%(text)s”?");
  const link = (other) =>
    host.write("POST", `worksheets/${host.worksheet}/net/links/`, { lower: mode.id, upper: mode.id, [side]: other.id });
  const text = mode.text.slice(0, 120);
  return pickMode(host.worksheet, { title: fill(title, { text }), mode: mode.id, side, submit: link });
}

/**
 * @param {Host} host
 * @param {Neighbourhood} neighbourhood
 * @returns {HTMLElement[]}
 */
export function neighbours(host, { mode, links, others }) {
  const byId = new Map(others.map((each) => [each.id, each]));
  const side = (end, title, label) => {
    const own = links.filter((link) => link[end] !== mode.id);
    const onclick = () => addLink(host, mode, end);
    const attributes = { type: "button", class: "tool", "data-key": `add ${end}`, "aria-label": label, title: label };
    const add = host.canEdit && h("button", { ...attributes, onclick }, icon("plus"));
    return h(
      "div",
      { class: "net-side", "data-side": end },
      h("div", { class: "net-side-title" }, title, add),
      h(
        "ul",
        {},
        own.map((link) => entry(host, link, byId.get(link[end]))),
      ),
    );
  };
  return [
    mode.carried && carried(host, mode, byId),
    side("upper", gettext("Leads to"), gettext("Link a mode that this one leads to")),
    side("lower", gettext("Caused by"), gettext("Link a mode that causes this one")),
  ].filter(Boolean);
}

function carried(host, mode, byId) {
  const path = mode.carried.path.flatMap((id) => [" → ", modeLink(host, byId.get(id), "path")]);
  const onclick = () => host.apply(mode).catch(complain);
  const attributes = { type: "button", class: "btn btn-sm btn-primary", "data-key": "apply", onclick };
  return h(
    "div",
    { class: `net-carried ${mode.fix ? "net-under" : ""}` },
    h("b", {}, fill(gettext("Carried S %(severity)s"), mode.carried)),
    path,
    mode.fix && h("p", {}, gettext("This mode's own rows rate lower.")),
    mode.fix && host.canEdit && h("button", attributes, applyLabel(mode.fix)),
  );
}

function modeLink(host, mode, place) {
  const onclick = (event) => host.show(mode) && event.preventDefault();
  return h("a", { href: mode.url, "data-key": `${place} ${mode.id}`, onclick }, mode.text || "–");
}

function entry(host, link, other) {
  const onclick = () => host.write("DELETE", `worksheets/${host.worksheet}/net/links/${link.id}/`).catch(complain);
  const label = fill(gettext("Unlink “%(text)s”"), other);
  const facts = [
    other.item,
    other.worksheet !== host.worksheet && other.worksheet_name,
    other.severity && `S ${other.severity}`,
  ];
  return h(
    "li",
    {},
    h(
      "div",
      {},
      modeLink(host, other, "link"),
      h("small", {}, facts.filter(Boolean).join(" · ")),
      !link.carries && h("small", {}, gettext("Another scale: severity is not carried")),
      link.relation === "reversed" && h("small", { class: "text-danger" }, gettext("Runs against the item tree")),
    ),
    host.canEdit &&
      h("button", { type: "button", class: "tool", title: label, "aria-label": label, onclick }, icon("x")),
  );
}
