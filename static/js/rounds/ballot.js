/** Voting, one question at a time. */
import { fill, h, icon } from "../lib/dom.js";
import { chainList, page, refill, state } from "./state.js";

export class Ballot {
  #index = Math.max(
    state.questions.findIndex((each) => each.rows.length && !each.my_vote),
    0,
  );
  #showsCurrent = false;
  /** @type {Map<string, {value: number | null}>} Votes on their way, by question. */
  #pending = new Map();
  /** @type {Map<string, string>} Why a vote was not saved, by question. */
  #errors = new Map();
  #sending = Promise.resolve();
  #steps = state.questions.map(({ number }, index) =>
    h("button", { type: "button", onclick: () => this.#go(index) }, number),
  );
  #title = h("h2");
  #chain = h("div");
  #current = h("button", { type: "button", class: "tool", onclick: () => this.#toggleCurrent() });
  #withdraw = h(
    "button",
    { type: "button", class: "tool", onclick: () => this.#vote(null) },
    gettext("Withdraw my vote"),
  );
  /** For a screen that the room can see, such as the facilitator's. */
  #conceal = h("input", { type: "checkbox", class: "form-check-input m-0", onchange: () => this.update() });
  #status = h("span", { role: "status" });
  #ranks = Array.from({ length: state.round.scale }, (_, index) => this.#rankButton(index + 1));
  #back = h(
    "button",
    { type: "button", class: "btn", onclick: () => this.#go(this.#index - 1) },
    icon("chevron-left"),
    gettext("Previous"),
  );
  #next = h(
    "button",
    { type: "button", class: "btn", onclick: () => this.#go(this.#index + 1) },
    gettext("Next"),
    icon("chevron-right"),
  );

  constructor() {
    const steps = h("nav", { class: "ballot-steps", "aria-label": gettext("Questions of the round") }, this.#steps);
    const conceal = h(
      "label",
      { class: "tool ballot-conceal" },
      this.#conceal,
      gettext("Hide my votes on this screen"),
    );
    const tools = h("div", { class: "ballot-tools" }, this.#current, this.#withdraw, conceal);
    const question = h("div", {}, steps, this.#title, this.#chain, tools);
    const style = `ballot-ranks ${page.criteria.length ? "" : "is-plain"}`;
    const ranks = h("div", { class: style, role: "group", "aria-label": page.labels[state.round.rating] }, this.#ranks);
    this.element = h(
      "section",
      { class: "card ballot" },
      question,
      ranks,
      h("footer", {}, this.#back, this.#status, this.#next),
    );
    addEventListener("keydown", (event) => this.#press(event));
    addEventListener("beforeunload", (event) => this.#pending.size && event.preventDefault());
  }

  get #question() {
    return state.questions[this.#index];
  }

  #voteOn({ id, my_vote }) {
    return this.#pending.has(id) ? this.#pending.get(id).value : my_vote;
  }

  update() {
    const question = this.#question;
    const mine = this.#voteOn(question);
    const place = { number: question.number, count: state.questions.length };
    this.#title.textContent = fill(gettext("Question %(number)s of %(count)s"), place);
    refill(this.#chain, question.chain, () => [chainList(question)]);
    state.questions.forEach((each, index) => {
      const style = [
        this.#voteOn(each) && "is-done",
        !each.rows.length && "is-gone",
        this.#errors.has(each.id) && "is-failed",
      ];
      this.#steps[index].className = style.filter(Boolean).join(" ");
      this.#steps[index].ariaCurrent = String(each === question);
    });
    this.#ranks.forEach((button, index) => {
      button.ariaPressed = String(mine === index + 1 && !this.#conceal.checked);
      button.disabled = !state.can_vote || !question.rows.length;
    });
    const current = fill(gettext("Current rating: %(value)s"), { value: question.current ?? "–" });
    const label = this.#showsCurrent ? current : gettext("Show the current rating");
    refill(this.#current, label, () => [icon(this.#showsCurrent ? "eye-off" : "eye"), label]);
    this.#withdraw.hidden = !mine || !state.can_vote;
    this.#status.textContent = this.#errors.get(question.id) ?? this.#describe(question, mine);
    this.#status.className = this.#errors.has(question.id) ? "text-danger" : "";
    this.#back.disabled = !this.#index;
    this.#next.disabled = question === state.questions.at(-1);
    this.#next.classList.toggle("btn-primary", Boolean(mine) && !this.#next.disabled);
  }

  #describe(question, mine) {
    if (!question.rows.length) return gettext("The rows of this question have been deleted.");
    if (!state.can_vote) return gettext("You can watch this round, but not vote in it.");
    if (this.#pending.has(question.id)) return gettext("Sending…");
    if (!mine) return gettext("Choose a rating.");
    const finished = state.questions.every((each) => each.my_vote || !each.rows.length);
    const words = finished ? gettext("Saved: %(value)s. You have rated them all.") : gettext("Saved: %(value)s");
    return fill(words, { value: this.#conceal.checked ? "●" : mine });
  }

  #rankButton(rank) {
    const criterion = page.criteria[rank - 1];
    const words = criterion && h("span", {}, h("strong", {}, criterion.name), " ", h("small", {}, criterion.text));
    return h("button", { type: "button", "data-rank": rank, onclick: () => this.#vote(rank) }, h("b", {}, rank), words);
  }

  /** One request at a time, so that the last tap is the one that stands. */
  #vote(value) {
    const { id } = this.#question;
    const vote = { value };
    this.#pending.set(id, vote);
    this.#errors.delete(id);
    this.update();
    this.#sending = this.#sending.then(async () => {
      if (this.#pending.get(id) !== vote) return;
      const failure = await state.write("PUT", `questions/${id}/vote/`, vote).catch((error) => error);
      if (this.#pending.get(id) !== vote) return;
      this.#pending.delete(id);
      if (failure)
        this.#errors.set(id, fill(gettext("Your vote was not saved. %(reason)s"), { reason: failure.message }));
      this.update();
    });
  }

  #toggleCurrent() {
    this.#showsCurrent = !this.#showsCurrent;
    this.update();
  }

  #go(index) {
    if (!state.questions[index]) return;
    this.#index = index;
    this.#showsCurrent = false;
    this.update();
    scrollTo({ top: 0, behavior: "instant" });
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const busy = event.ctrlKey || event.altKey || event.metaKey || event.target.closest("dialog, #round-link");
    if (busy || !this.element.isConnected) return;
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step) this.#go(this.#index + step);
    else if (/^\d$/.test(event.key)) this.#ranks[(Number(event.key) || 10) - 1]?.click();
  }
}
