/** A round's page: the ballot until the reveal, then the results, with the facilitator's controls. */
import { cancelButton, notify, openDialog } from "../lib/dialog.js";
import { fill, h, icon } from "../lib/dom.js";
import { arrange } from "../lib/following.js";
import { Ballot } from "./ballot.js";
import { agree, Result } from "./result.js";
import { refill, state } from "./state.js";

const part = (name) => document.getElementById(`round-${name}`);
const ballot = new Ballot();
const results = new Map(state.questions.map(({ id }) => [id, new Result(id)]));
const cancelled = h(
  "section",
  { class: "card blank" },
  icon("ban"),
  h("h2", {}, gettext("This round was cancelled")),
  h("p", {}, gettext("Its votes were discarded unseen, and the worksheet was not changed.")),
);

function update() {
  const stage = state.round.state;
  if (stage === "voting") ballot.update();
  else for (const question of state.questions) results.get(question.id).update(question);
  const main = { voting: [ballot.element], cancelled: [cancelled] }[stage];
  arrange(part("main"), main ?? state.questions.toSorted(byDisagreement).map(({ id }) => results.get(id).element));
  part("share").hidden = stage !== "voting";
  part("progress").hidden = stage === "cancelled";
  refill(part("people"), [state.voters, state.questions], people);
  refill(part("summary"), [stage, state.questions], summary);
  refill(part("controls"), [stage, state.can_facilitate, undisputed().length], controls);
}

function byDisagreement(a, b) {
  const weight = ({ spread }) => (spread ? spread.needs_discussion * 1000 + spread.highest - spread.lowest : -1);
  return weight(b) - weight(a) || a.number - b.number;
}

/** The questions that are still asked, and how many of them each voter has answered. */
function turnout() {
  const asked = state.questions.filter((each) => each.rows.length || state.round.state !== "voting");
  const count = (id) => asked.filter((each) => each.voted.includes(id)).length;
  const voters = state.voters.map(({ id, name }) => ({ name, count: count(id), done: count(id) === asked.length }));
  return { asked, voters };
}

function people() {
  const { asked, voters } = turnout();
  return voters.map(({ name, count, done }) => {
    const mark = icon(done ? "circle-check" : "circle-dashed");
    return h(
      "li",
      { class: done && "is-done" },
      mark,
      h("span", {}, name),
      h("small", {}, `${count} / ${asked.length}`),
    );
  });
}

function summary() {
  const { asked, voters } = turnout();
  const counts = {
    done: voters.filter((each) => each.done).length,
    voters: voters.length,
    agreed: asked.filter((each) => each.agreed).length,
    asked: asked.length,
  };
  const words = {
    voting: gettext("%(done)s of %(voters)s have finished. Votes stay hidden until the reveal."),
    revealed: gettext("Revealed. Agreed so far: %(agreed)s of %(asked)s."),
    closed: gettext("Closed. Agreed: %(agreed)s of %(asked)s."),
  };
  return [fill(words[state.round.state] ?? "", counts)];
}

function undisputed() {
  return state.questions.filter(
    ({ spread, agreed, rows }) => spread && !spread.needs_discussion && !agreed && rows.length,
  );
}

function controls() {
  if (!state.can_facilitate) return [];
  const button = (label, run, style = "") => {
    const onclick = () => run(label).catch((error) => notify(error.message, { error: true }));
    return h("button", { type: "button", class: `btn ${style}`, onclick }, label);
  };
  const count = undisputed().length;
  const stages = {
    voting: [button(gettext("Reveal the votes"), reveal, "btn-primary"), button(gettext("Cancel the round"), cancel)],
    revealed: [
      count > 0 && button(fill(gettext("Accept undisputed medians (%(count)s)"), { count }), acceptMedians),
      button(gettext("Close the round"), close),
    ],
  };
  return stages[state.round.state] ?? [];
}

/** Takes a step, after asking if there is a `warning`. */
async function step(name, label, warning) {
  const buttons = [
    { ...cancelButton(), label: gettext("Not yet") },
    { label, value: true, style: "primary" },
  ];
  if (warning && !(await openDialog({ title: label, body: h("p", {}, warning), buttons }))) return;
  await state.write("POST", `rounds/${state.round.id}/${name}/`);
}

function reveal(label) {
  const names = turnout()
    .voters.flatMap(({ name, done }) => (done ? [] : [name]))
    .join(", ");
  return step(
    "reveal",
    label,
    names && fill(gettext("Not finished: %(names)s. Nobody can vote after the reveal."), { names }),
  );
}

function cancel(label) {
  return step("cancel", label, gettext("The votes will be discarded unseen."));
}

function close(label) {
  const count = state.questions.filter((each) => !each.agreed && each.rows.length).length;
  return step(
    "close",
    label,
    count && fill(gettext("Questions with no agreed value: %(count)s. Their cells stay as they are."), { count }),
  );
}

async function acceptMedians() {
  const untouched = undisputed().filter(({ id }) => !results.get(id).touched);
  if (untouched.length) await agree(untouched.map(({ id, spread }) => ({ question: id, value: spread.proposed })));
  if (undisputed().some(({ id }) => results.get(id).touched))
    notify(gettext("Questions that you have begun to fill in were left for you to write."));
}

state.on("change", update);
state.live.on("status", (status) => {
  part("offline").hidden = status !== "offline";
  if (status === "removed" || status === "signed-out") location.reload();
});
update();
document.getElementById(location.hash.slice(1))?.scrollIntoView();
