/** Blind rating in the grid: opening a round, the call to vote, and the marks of agreed ratings. */
import { cancelButton, openDialog } from "../../lib/dialog.js";
import { fill, h, icon } from "../../lib/dom.js";
import { readAll, reloader } from "../../lib/following.js";
import { distribution } from "../../rounds/distribution.js";
import { sheet } from "../sheet.js";
import { addToChain, redrawChain } from "./chain.js";
import { addLinkedMark } from "./marks.js";

/** The id by which rows share each rating. */
const HOLDERS = { severity: "effect_id", occurrence: "cause_id", detection: "cause_id" };
const calls = document.getElementById("round-calls");
const dismissed = new Set();
/** The rounds that are not over. */
let active = [];
/** Agreed ratings by rating and subject. */
let agreements = new Map();

const loadRounds = reloader(async () => {
  active = await readAll(`worksheets/${sheet.id}/rounds/?state=voting&state=revealed`);
  showCalls();
  sheet.redraw();
});
const loadAgreements = reloader(async () => {
  const all = await readAll(`worksheets/${sheet.id}/agreed-ratings/`);
  agreements = new Map(all.map((each) => [each.rating + each.subject, each]));
  sheet.redraw();
  redrawChain();
});
sheet.on("change", ({ scope, action }) => {
  if (scope !== sheet.id) return;
  if (action === "round.agree") loadAgreements();
  else if (/^round\.(open|reveal|close|cancel)$/.test(action)) loadRounds();
});
loadRounds();
loadAgreements();

sheet.addCommand({
  label: gettext("Blind rating"),
  icon: "scale",
  toolbar: true,
  menu: true,
  pressed: () => active.length > 0,
  run: () => (sheet.canEdit && sheet.selectedRows.length ? offerRound() : location.assign(calls.dataset.list)),
});
sheet.addCommand({
  label: gettext("Show the votes on this rating"),
  icon: "chart-bar",
  keys: ["Alt+KeyV"],
  menu: true,
  enabled: () => Boolean(agreementAtCursor()),
  run: showVotes,
});
addLinkedMark("var(--success)", markTitle, showVotes);
addToChain((row, field) => {
  const title = markTitle(row, field);
  const button = { type: "button", class: "chain-cell tag-success", "data-key": "votes", onclick: showVotes };
  return title && h("button", button, icon("scale"), " ", title);
});

function agreementOf(row, field) {
  if (!row || !agreements.size || !(field in HOLDERS)) return undefined;
  const found = [agreements.get(field + row.id), agreements.get(field + row[HOLDERS[field]])];
  return found.find((each) => each?.agreed === row[field]);
}

function agreementAtCursor() {
  return agreementOf(sheet.row(sheet.cursor?.row), sheet.cursor?.field);
}

function markTitle(row, field) {
  const votes = agreementOf(row, field)?.votes.map((vote) => vote.value);
  return votes && fill(gettext("Agreed in a blind round. Votes: %(votes)s"), { votes: votes.join(", ") || "–" });
}

async function showVotes() {
  const { round, question, rating, agreed, votes, note } = agreementAtCursor();
  const title = fill(gettext("%(rating)s agreed at %(value)s"), { rating: sheet.column(rating).label, value: agreed });
  const body = [
    distribution(votes, Math.max(sheet.worksheet.scale, ...votes.map((vote) => vote.value)), agreed),
    h("p", { class: "round-note" }, note),
    h("a", { href: `/rounds/${round}/#question-${question}` }, gettext("Go to the round")),
  ];
  await openDialog({ title, body, wide: true, buttons: [{ label: gettext("Close"), value: null }] });
  sheet.focus();
}

function showCalls() {
  const call = (round) => {
    const voting = round.state === "voting";
    const words = voting ? gettext("%(name)s has opened the voting") : gettext("The votes are revealed");
    const dismiss = () => {
      dismissed.add(round.id + round.state);
      showCalls();
      sheet.focus();
    };
    return h(
      "div",
      { class: "round-call" },
      h("span", {}, h("b", {}, round.name), h("small", {}, fill(words, { name: round.facilitator_name }))),
      h(
        "a",
        { class: "btn btn-sm btn-primary", href: round.url },
        voting && sheet.role !== "viewer" ? gettext("Vote") : gettext("Go to the round"),
      ),
      h("button", { type: "button", class: "tool", "aria-label": gettext("Close"), onclick: dismiss }, icon("x")),
    );
  };
  calls.replaceChildren(
    ...active
      .filter(({ id, state }) => !dismissed.has(id + state))
      .slice(0, 3)
      .map(call),
  );
}

async function offerRound() {
  const rows = sheet.selectedRows;
  const atCursor = sheet.cursor?.field in HOLDERS ? sheet.cursor.field : "severity";
  const choice = (rating) => {
    const count = new Set(rows.map((row) => row[HOLDERS[rating]] ?? row.id)).size;
    const input = h("input", {
      type: "radio",
      class: "form-check-input",
      name: "rating",
      value: rating,
      checked: rating === atCursor,
    });
    const questions = h("small", { class: "text-secondary ms-2" }, fill(gettext("Questions: %(count)s"), { count }));
    return h(
      "label",
      { class: "form-check" },
      input,
      h("span", { class: "form-check-label" }, sheet.column(rating).label, " ", questions),
    );
  };
  const choices = h("div", { class: "round-choices", role: "radiogroup" }, Object.keys(HOLDERS).map(choice));
  const hint = gettext("Rows that share an effect or a cause become one question. A round holds up to %(most)s.");
  const body = [
    h(
      "p",
      {},
      fill(gettext("The team rates the selected rows (%(count)s) without seeing each other's votes."), {
        count: rows.length,
      }),
    ),
    choices,
    h("p", { class: "form-hint" }, fill(hint, { most: calls.dataset.most })),
    h("a", { href: calls.dataset.list }, gettext("All rounds of this worksheet")),
  ];
  const submit = async () => {
    const request = { rating: choices.querySelector(":checked").value, rows: rows.map((row) => row.id) };
    const { round } = await sheet.write("POST", `worksheets/${sheet.id}/rounds/`, request, { undoable: false });
    if (choices.isConnected) location.assign(round.url);
  };
  const buttons = [cancelButton(), { label: gettext("Open the round"), value: true, style: "primary" }];
  const closed = openDialog({ title: gettext("Blind rating"), body, buttons, submit });
  choices.querySelector(":checked").focus();
  await closed;
  sheet.focus();
}
