/** Who attends a meeting. */
import { cancelButton, notify, openDialog } from "../lib/dialog.js";
import { fill, h } from "../lib/dom.js";
import { data, write } from "./meeting.js";
import { commands } from "./page.js";
import { showTable } from "./table.js";

const { labels } = data;
const editable = data.canEdit && !data.meeting.closed;
const attendance = [
  { value: true, label: pgettext("attendee", "Present") },
  { value: false, label: pgettext("attendee", "Absent") },
];

const records = showTable({
  path: "attendees",
  type: "meeting_attendee",
  label: gettext("Attendees"),
  placeholder: gettext("Type a name, or paste a list"),
  addable: editable,
  readOnly: !editable,
  columns: [
    { key: "name", label: labels.name },
    { key: "organisation", label: labels.organisation },
    { key: "title", label: labels.title },
    { key: "present", label: labels.present, kind: "choice", choices: attendance, width: 110 },
    {
      key: "user",
      label: pgettext("attendee", "Account"),
      width: 130,
      readOnly: true,
      text: ({ user, unmade }) => (unmade ? "" : user ? pgettext("attendee", "Member") : pgettext("attendee", "Guest")),
    },
  ],
  answer: (all) => {
    const present = all.filter((each) => each.present);
    const organisations = new Set(present.map((each) => each.organisation).filter(Boolean)).size;
    const counts = { present: present.length, all: all.length, organisations };
    if (!organisations) return fill(gettext("Present: %(present)s of %(all)s"), counts);
    return fill(gettext("Present: %(present)s of %(all)s · Organisations: %(organisations)s"), counts);
  },
});

commands({
  members: () => {
    const listed = new Set([...records.values()].map(({ user }) => user));
    const others = data.members.filter(({ id }) => !listed.has(id));
    if (!others.length) return notify(gettext("Every member of the project is listed."));
    const boxes = others.map(({ id }) => h("input", { type: "checkbox", class: "form-check-input", value: id, checked: true }));
    return openDialog({
      title: gettext("Add members"),
      body: h("div", { class: "mt-members" }, boxes.map((box, at) => h("label", { class: "form-check" }, box, others[at].name))),
      buttons: [cancelButton(), { label: gettext("Add"), value: true, style: "primary" }],
      submit: () => {
        const chosen = boxes.filter((box) => box.checked).map(({ value }) => ({ user: value }));
        return chosen.length && write("POST", "attendees/", { records: chosen });
      },
    });
  },
});
