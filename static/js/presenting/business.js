/**
 * Votes, decisions, action items and the closing, from a slide.
 *
 * Each is sent with the version that was on the screen when it was begun, so the server refuses it after a change.
 */
import { api, uuid7 } from "../lib/api.js";
import { cancelButton, notify, openDialog } from "../lib/dialog.js";
import { fill, h } from "../lib/dom.js";
import { effectOf } from "../meetings/effects.js";
import { askBallots } from "./ballots.js";
import { askForm, field } from "./form.js";
import { tallyOf } from "./standing.js";

/**
 * @param {string} kind Of a topic.
 * @param {string} outcome
 */
function warningOf(kind, outcome) {
  const releases = kind === "revision" && outcome === "approve";
  const signs = releases && gettext("An owner who records this signs in place of any reviewer who has not voted for it.");
  return [effectOf(kind, outcome), signs].filter(Boolean).join(" ");
}

export class Business {
  #deck;
  #page;
  #path;
  /** Votes are sent in the order in which they were pressed. */
  #voting = Promise.resolve();

  /**
   * @param {import("./deck.js").Deck} deck
   * @param {{meeting: string, user: string, can_edit: boolean, members: string[], choices: Record<string, string>}} page
   */
  constructor(deck, page) {
    this.#deck = deck;
    this.#page = page;
    this.#path = `meetings/${page.meeting}`;
  }

  /** This user, if they are on the list. */
  get attendee() {
    return this.#deck.attendees.find(({ user }) => user === this.#page.user);
  }

  /**
   * @param {import("./deck.js").Topic} topic
   * @returns {string | undefined} This user's choice, where it still counts.
   */
  voteOn(topic) {
    return topic.votes.find(({ attendee, counts }) => counts && attendee === this.attendee?.id)?.choice;
  }

  /**
   * @param {import("./deck.js").Topic} topic
   * @param {string | null} choice
   */
  vote(topic, choice) {
    const send = () => this.#cast(topic, [{ choice }]);
    return (this.#voting = this.#voting.then(send, send));
  }

  /** @param {import("./deck.js").Slide} slide */
  showVotes({ title, topic }) {
    const editable = this.#page.can_edit && !topic.decision && !this.#deck.closed;
    const submit = editable ? (votes) => this.#cast(topic, votes) : null;
    return askBallots({ title, topic, attendees: this.#deck.attendees, ...this.#page, submit });
  }

  /** @param {import("./deck.js").Slide} slide */
  decide({ title, topic }) {
    const verbs = {
      approve: pgettext("slide", "Approve"),
      amend: pgettext("slide", "Amend"),
      defer: pgettext("slide", "Defer"),
      reject: pgettext("slide", "Reject"),
    };
    const effect = h("p", { class: "form-hint", role: "status" });
    const onchange = ({ target }) => (effect.textContent = warningOf(topic.kind, target.value));
    // None is chosen beforehand, so that a stray Enter decides nothing.
    const options = Object.entries(verbs).map(([value, label]) =>
      h("label", {}, h("input", { type: "radio", class: "form-check-input", name: "outcome", value, required: true }), label),
    );
    const body = [
      h("p", { class: "slide-options" }, tallyOf(topic, this.#page.choices)),
      h("div", { class: "slide-options", role: "radiogroup", "aria-label": pgettext("slide", "Decision"), onchange }, options),
      effect,
      field(pgettext("slide", "Reason or conditions"), "textarea", { name: "note", rows: 3, maxlength: 2000 }),
    ];
    const key = uuid7();
    const submit = (values) => this.#write(`topics/${topic.id}/decision/`, { ...values, version: topic.version }, key);
    return askForm({ title, body, label: gettext("Record the decision"), submit });
  }

  /** @param {import("./deck.js").Slide} slide */
  async addItem({ title, topic }) {
    const names = new Set([...this.#page.members, ...this.#deck.attendees.flatMap(({ name, organisation }) => [name, organisation])]);
    const body = [
      topic && h("p", { class: "form-hint" }, title),
      field(pgettext("slide", "What is to be done"), "input", { name: "text", required: true, maxlength: 2000 }),
      field(pgettext("slide", "Who"), "input", { name: "owner", list: "owners", maxlength: 150 }),
      h("datalist", { id: "owners" }, [...names].filter(Boolean).map((value) => h("option", { value }))),
      field(pgettext("slide", "By when"), "input", { name: "due_date", type: "date", min: "1970-01-01", max: "2200-12-31" }),
    ];
    const key = uuid7();
    const submit = (values) => this.#write("action-items/", { records: [{ ...values, topic: topic?.id ?? null }] }, key);
    const label = gettext("Add an action item");
    if (await askForm({ title: label, body, label, submit })) notify(gettext("The action item is added."));
  }

  close() {
    const { version, slides } = this.#deck;
    const count = slides.filter(({ topic }) => topic?.binding && !topic.decision).length;
    const label = gettext("Close the meeting");
    const body = [
      h("p", {}, gettext("The figures, votes and decisions are frozen as presented. This cannot be taken back.")),
      count > 0 && h("p", { class: "banner" }, fill(gettext("Stages and revisions still undecided: %(count)s"), { count })),
    ].filter(Boolean);
    const key = uuid7();
    const buttons = [cancelButton(), { label, value: true, style: "primary" }];
    return openDialog({ title: label, body, buttons, submit: () => this.#write("close/", { version }, key) });
  }

  async #cast(topic, votes) {
    await api("POST", `${this.#path}/topics/${topic.id}/votes/`, { votes, ...(topic.binding && { version: topic.version }) });
    await this.#deck.read({ votesOnly: true });
  }

  async #write(route, body, key) {
    await api("POST", `${this.#path}/${route}`, body, { key });
    await this.#deck.read();
  }
}
