/** The Checks page of a worksheet, or of a project: the findings by rule, kept level with the team's edits. */
import { api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { fill, h, icon, pageData } from "../lib/dom.js";
import { Live } from "../lib/live.js";
import { applyLabel, applySeverity, redraw } from "../net/parts.js";
import { Pace } from "./pace.js";
import { waiverButtons, waiverNote } from "./parts.js";

/** Findings shown of each rule at first, and at most. The export has them all. */
const FIRST = 20;
const MOST = 500;
const data = pageData("checks-data");
const root = document.getElementById("checks");
const canEdit = root.dataset.canEdit === "true";
const owners = [data.worksheet && `worksheets/${data.worksheet}/`, `projects/${data.project}/`].filter(Boolean);
const live = new Live(data.project, data.revision);
const pace = new Pace(load, () => data.rows, live);
/** @type {Set<string>} The rules of which more than the first findings are shown. */
const widened = new Set();
let state = "standing";

live.on("change", ({ number, action }) => action.startsWith("comment.") || pace.after(number));
pace.now(data.revision);

async function load(since) {
  const asked = state;
  const lists = await Promise.all(owners.map((owner) => read(owner, `since=${since}&state=${asked}`)));
  if (asked === state) draw(lists);
  return Math.min(...lists.map((list) => list.revision));
}

async function read(owner, query) {
  const list = await api("GET", `${owner}findings/?${query}&per_rule=${FIRST}`);
  for (const rule of list.rules) {
    const more = widened.has(rule.rule) && `${owner}findings/?${query}&rule=${rule.rule}&limit=${MOST}`;
    rule.findings = (more ? await api("GET", more) : list).results.filter((each) => each.rule === rule.rule);
  }
  return { ...list, owner };
}

/** @type {import("./parts.js").Write} */
async function write(method, path, body) {
  const answer = await api(method, path, body);
  pace.now(answer.revision);
  return answer;
}

const countOf = (rule, which) => (which === "waived" ? rule.waived : rule.open + rule.lapsed);

function draw(lists) {
  const rules = lists.flatMap((list) => list.rules);
  const choice = (which, label) => {
    const onclick = () => {
      state = which;
      pace.now(live.revision);
    };
    const count = rules.reduce((sum, rule) => sum + countOf(rule, which), 0);
    const attributes = { type: "button", class: "tool", "data-key": which, "aria-pressed": `${state === which}` };
    return h("button", { ...attributes, onclick }, label, h("b", {}, count.toLocaleString()));
  };
  redraw(root.querySelector("[data-states]"), [
    choice("standing", gettext("To mend")),
    choice("waived", gettext("Waived")),
  ]);
  const cards = lists.map(({ rules, owner }) =>
    rules.filter((rule) => countOf(rule, state)).map((rule) => card(rule, owner)),
  );
  if (cards[1]?.length) cards[1].unshift(h("h2", { class: "checks-scope" }, gettext("In the whole project")));
  redraw(root.querySelector("[data-findings]"), cards.flat().length ? cards.flat() : [blank()]);
}

function blank() {
  const [name, title, text] =
    state === "waived"
      ? ["checklist", gettext("Nothing is waived"), gettext("A finding that may stand can be waived with a reason.")]
      : ["circle-check", gettext("Nothing to mend"), gettext("The checks run again after every edit.")];
  return h("div", { class: "card blank" }, icon(name), h("h2", {}, title), h("p", {}, text));
}

function card(rule, owner) {
  const count = countOf(rule, state);
  const rest = count - rule.findings.length;
  const widen = () => widened.add(rule.rule) && pace.now(live.revision);
  const more = widened.has(rule.rule)
    ? fill(gettext("%(count)s more are in the export."), { count: rest })
    : h(
        "button",
        { type: "button", class: "tool", onclick: widen },
        fill(gettext("and %(count)s more"), { count: rest }),
      );
  return h(
    "section",
    { class: "card", "data-rule": rule.rule },
    h(
      "header",
      { class: "card-header checks-rule" },
      h("h2", {}, rule.title),
      h("span", { class: `tag-label ${state === "waived" ? "" : "tag-warning"}` }, count.toLocaleString()),
      state !== "waived" && h("p", {}, rule.remedy),
    ),
    h(
      "ul",
      { class: "checks-list" },
      rule.findings.map((finding) => line(finding, owner)),
    ),
    rest > 0 && h("footer", { class: "card-footer" }, more),
  );
}

/** @param {import("./parts.js").Finding} finding */
function line(finding, owner) {
  const { key, number, item, failure_mode: mode, fix } = finding;
  const place = number ? fill(gettext("Row %(number)s"), { number }) : gettext("Go there");
  const onclick = () =>
    applySeverity(data.worksheet, fix, write).catch((error) => notify(error.message, { error: true }));
  const apply =
    fix &&
    finding.state !== "waived" &&
    h("button", { type: "button", class: "btn btn-sm btn-primary", onclick }, applyLabel(fix));
  const about = number && [item, mode].filter(Boolean).join(" · ");
  return h(
    "li",
    {},
    h("a", { href: finding.url, "data-key": key }, place),
    number && h("span", { class: "checks-about", title: about }, about),
    h("div", { class: "checks-message" }, finding.message, waiverNote(finding)),
    canEdit && h("div", { class: "checks-buttons" }, apply, waiverButtons(finding, owner, write)),
  );
}
