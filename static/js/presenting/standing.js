/** The foot of a topic's slide: its decision, its votes and its action items. */
import { fill, h } from "../lib/dom.js";

const TAGS = { approve: "tag-success", amend: "tag-warning", defer: "", reject: "tag-danger" };

/**
 * @param {import("./deck.js").Topic} topic
 * @param {Record<string, string>} outcomes Their names.
 */
export function outcomeTag({ decision }, outcomes) {
  return decision && h("span", { class: `tag-label ${TAGS[decision.outcome]}` }, outcomes[decision.outcome]);
}

/**
 * @param {import("./deck.js").Topic} topic
 * @param {Record<string, string>} choices Their names.
 */
export function tallyOf({ tally }, choices) {
  return Object.entries(choices).map(([choice, name]) => h("span", { "data-tally": choice }, `${name} `, h("b", {}, tally[choice])));
}

/**
 * @param {import("./deck.js").Topic} topic
 * @param {import("./deck.js").Deck} deck
 * @param {{choices: Record<string, string>, outcomes: Record<string, string>}} names
 * @param {boolean} changed Whether what it shows has changed while it was on this screen.
 * @returns {HTMLElement[]}
 */
export function standingOf(topic, deck, { choices, outcomes }, changed) {
  const open = !topic.decision && !deck.closed;
  const lapsed = topic.votes.filter(({ counts }) => !counts).length;
  const counted = topic.votes.length - lapsed;
  const present = Math.max(deck.attendees.filter((each) => each.present).length, counted);
  const voting = topic.votes.length > 0 || (topic.binding && open);
  const items = deck.items.filter((item) => item.topic === topic.id).length;
  const remarks = [
    open && voting && fill(gettext("%(counted)s of %(present)s have voted"), { counted, present }),
    open && lapsed && fill(gettext("Votes on an earlier version, not counted: %(count)s"), { count: lapsed }),
    items && fill(gettext("Action items: %(count)s"), { count: items }),
    topic.decision?.note,
  ];
  return [
    outcomeTag(topic, outcomes),
    open && changed && h("span", { class: "tag-label tag-warning" }, gettext("Changed while shown")),
    ...(voting ? tallyOf(topic, choices) : []),
    h("span", { class: "slide-remark" }, remarks.filter(Boolean).join(" · ")),
  ].filter(Boolean);
}
