/** Who has voted how. An editor records a show of hands here, for guests and for those without a screen. */
import { cancelButton, openDialog } from "../lib/dialog.js";
import { h } from "../lib/dom.js";

/**
 * @param {object} options
 * @param {string} options.title
 * @param {import("./deck.js").Topic} options.topic
 * @param {import("./deck.js").Attendee[]} options.attendees
 * @param {string} options.user
 * @param {Record<string, string>} options.choices Their names.
 * @param {((votes: {attendee: string, choice: string | null}[]) => Promise<unknown>) | null} options.submit
 */
export function askBallots({ title, topic, attendees, user, choices, submit }) {
  const names = { ...choices, "": pgettext("slide", "No vote") };
  const lines = attendees.flatMap((attendee) => {
    const vote = topic.votes.find((each) => each.counts && each.attendee === attendee.id);
    if (!attendee.present && !vote) return [];
    const was = vote?.choice ?? "";
    const fixed = !submit || !attendee.present || (vote?.own && attendee.user !== user);
    const inputs = Object.entries(names).map(([value, label]) =>
      h("label", {}, h("input", { type: "radio", class: "form-check-input", name: attendee.id, value, checked: value === was }), label),
    );
    const who = h("span", {}, h("b", {}, attendee.name), " ", attendee.organisation);
    const cast = [vote?.own && h("span", { class: "tag-label" }, gettext("From their own screen")), h("b", {}, names[was])];
    const role = fixed ? "group" : "radiogroup";
    const element = h("div", { class: "slide-ballot", role, "aria-label": attendee.name }, who, fixed ? cast : inputs);
    return [{ id: attendee.id, was, element, now: () => element.querySelector(":checked")?.value ?? was }];
  });
  const list = h("div", { class: "slide-ballots", tabindex: submit ? null : 0 }, lines.map(({ element }) => element));
  if (!submit) return openDialog({ title, body: list, buttons: [{ label: gettext("Close"), value: null }], wide: true });

  const onclick = () => {
    for (const input of lines.filter(({ now }) => !now()).map(({ element }) => element.querySelector("[value=for]"))) {
      if (input) input.checked = true;
    }
  };
  const rest = h("p", {}, h("button", { type: "button", class: "btn btn-sm", onclick }, gettext("All the others are for")));
  const send = () => {
    const votes = lines.filter(({ was, now }) => now() !== was).map(({ id, now }) => ({ attendee: id, choice: now() || null }));
    return votes.length && submit(votes);
  };
  const buttons = [cancelButton(), { label: gettext("Record the votes"), value: true, style: "primary" }];
  return openDialog({ title, body: [rest, list], buttons, submit: send, wide: true });
}
