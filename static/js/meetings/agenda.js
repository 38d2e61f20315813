/** The agenda: choosing, ordering and editing topics, votes and decisions, and closing the meeting. */
import "./figures.js";
import "./reporting.js";

import { cancelButton, notify, openDialog } from "../lib/dialog.js";
import { fill, h } from "../lib/dom.js";
import { effectOf } from "./effects.js";
import { openForm } from "./form.js";
import { addActionItem, data, offerUndo, write } from "./meeting.js";
import { commands, complain, redraw } from "./page.js";

/** @param {string} id */
function show(id) {
  history.replaceState(null, "", `?topic=${id}`);
  return redraw();
}

/** @param {object} [topic] */
const topicFields = (topic = {}) => [
  { name: "title", label: pgettext("topic", "Title"), value: topic.title, placeholder: topic.name, most: 200 },
  { name: "presenter", label: gettext("Presented by"), value: topic.presenter, most: 150, suggestions: data.attendees },
  { name: "notes", label: gettext("Notes for the minutes"), value: topic.notes, rows: 6, most: 10_000 },
];

/** Each move starts from the order that the one before left, however quickly the keys are pressed. */
let moving = Promise.resolve();

/** @param {number} by */
function move(by) {
  const { id } = data.topic;
  moving = moving
    .then(async () => {
      const expected = data.order;
      const from = expected.indexOf(id);
      if (from < 0 || !expected[from + by]) return;
      history.replaceState(null, "", `?topic=${id}`);
      await write("POST", "topics/order/", { order: expected.toSpliced(from, 1).toSpliced(from + by, 0, id), expected });
    })
    .catch(complain)
    .then(redraw);
  return moving;
}

/** @param {{attendee: string, choice: string | null}[]} votes */
const vote = (votes) => write("POST", `topics/${data.topic.id}/votes/`, { votes, version: binding(data.topic) });

/** The other kinds only inform, and their lists may move on while the room talks. */
const binding = (topic) => (topic.binding ? topic.version : undefined);

/** An owner should know beforehand that a release may take the place of other people's signatures. */
function signatures() {
  const text = gettext("It awaits %(names)s. Unless they vote for it themselves, only an owner can approve it, signing in their place.");
  return data.awaited.length > 0 && fill(text, { names: data.awaited.join(", ") });
}

/** The version is the one on the screen when the dialog opens, whatever is drawn behind it later. */
function decide({ outcome }) {
  const { topic } = data;
  const verbs = {
    approve: pgettext("meeting", "Approve"),
    amend: pgettext("meeting", "Amend"),
    defer: pgettext("meeting", "Defer"),
    reject: pgettext("meeting", "Reject"),
  };
  return openForm({
    title: `${verbs[outcome]}: ${topic.name}`,
    lead: [effectOf(topic.kind, outcome), outcome === "approve" && signatures()].filter(Boolean).join(" "),
    fields: [{ name: "note", label: gettext("Reason or condition"), rows: 3, most: 2000 }],
    button: verbs[outcome],
    submit: ({ note }, { key }) => write("POST", `topics/${topic.id}/decision/`, { outcome, note, version: binding(topic) }, key),
  });
}

function close() {
  const { version, undecided } = data;
  return openDialog({
    title: gettext("Close the meeting"),
    body: h("div", {}, [
      h("p", {}, gettext("Its agenda, figures, votes and decisions are frozen as they stand. This cannot be undone.")),
      undecided.length > 0 && h("p", {}, gettext("Still undecided, and so on the next agenda:")),
      undecided.length > 0 && h("ul", {}, undecided.map((name) => h("li", {}, name))),
    ]),
    buttons: [cancelButton(), { label: gettext("Close the meeting"), value: true, style: "primary" }],
    submit: () => write("POST", "close/", { version }).then(() => location.reload()),
  });
}

commands({
  add: async () => {
    const kind = { name: "kind", label: pgettext("topic", "Shows"), value: "other", options: data.kinds };
    const made = await openForm({
      title: gettext("Add a topic"),
      fields: [...topicFields(), kind],
      button: gettext("Add"),
      submit: (values, { key }) => write("POST", "topics/", values, key),
    });
    if (made) await show(made.id);
  },
  draft: async () => {
    const { length: count } = (await write("POST", "topics/draft/")).added;
    const added = fill(ngettext("%(count)s topic was added.", "%(count)s topics were added.", count), { count });
    notify(count ? added : gettext("The agenda already has everything that waits."));
  },
  edit: () => {
    const { topic } = data;
    return openForm({
      title: topic.name,
      fields: topicFields(topic),
      button: gettext("Save"),
      wide: true,
      submit: (_values, { changed, expected }) => write("PATCH", `topics/${topic.id}/`, { ...changed, expected }),
    });
  },
  move: ({ by }) => move(Number(by)),
  remove: async () => offerUndo(gettext("The topic was removed."), await write("DELETE", `topics/${data.topic.id}/`)),
  vote: ({ attendee, choice }) => vote([{ attendee, choice: choice || null }]),
  unanimous: () => {
    const silent = document.querySelectorAll(".mt-votes [role=group]:not(:has([aria-pressed=true])) > :first-child");
    return silent.length && vote([...silent].map(({ dataset: { attendee } }) => ({ attendee, choice: "for" })));
  },
  decide,
  undecide: () => write("DELETE", `topics/${data.topic.id}/decision/`),
  item: () => addActionItem(data.topic.id),
  close,
  delete: () =>
    openDialog({
      title: gettext("Delete this meeting?"),
      body: h("p", {}, gettext("It can be restored from the list of meetings.")),
      buttons: [cancelButton(), { label: gettext("Delete"), value: true, style: "danger" }],
      submit: () => write("DELETE", ""),
    }),
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-topic]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  show(link.dataset.topic);
});

document.addEventListener("keydown", (event) => {
  const by = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!by || !data.topic || event.target.closest("dialog, select")) return;
  const link = event.target.closest("a[data-topic]");
  if (event.altKey && document.getElementById("move-up")) move(by);
  else if (link) {
    const next = document.getElementById(`topic-${data.order[data.order.indexOf(link.dataset.topic) + by]}`);
    next?.focus();
    next?.click();
  } else return;
  event.preventDefault();
});
