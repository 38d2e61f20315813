/** A meeting's action items. */
import { fill, h } from "../lib/dom.js";
import { addActionItem, data } from "./meeting.js";
import { commands } from "./page.js";
import { showTable } from "./table.js";

const { labels, canEdit, canReview } = data;
const isLate = ({ status, due_date: due }) => status === "open" && Boolean(due) && due < data.today;
/** What was asked is fixed by the closing. How it stands is its owner's to report. */
const fixed = () => data.meeting.closed || !canEdit;
const others = ({ assignee }) => !canEdit && assignee !== data.user;

showTable({
  path: "action-items",
  type: "meeting_action_item",
  label: gettext("Action items"),
  placeholder: gettext("What is to be done"),
  addable: !fixed(),
  readOnly: !canReview,
  lines: 2,
  columns: [
    { key: "text", label: labels.text, readOnly: fixed },
    { key: "owner", label: labels.owner, width: 130, readOnly: fixed },
    {
      key: "due_date",
      label: labels.due_date,
      width: 110,
      readOnly: fixed,
      render: (item) => h("span", { class: isLate(item) && "mt-late", title: isLate(item) && gettext("Overdue") }, item.due_date),
    },
    { key: "status", label: labels.status, kind: "choice", choices: data.statuses, width: 90, readOnly: others },
    { key: "result", label: labels.result, width: 220, readOnly: others },
    { key: "topic", label: pgettext("meeting", "Topic"), kind: "choice", choices: data.topics, width: 200, readOnly: fixed },
  ],
  answer: (all) => {
    const counts = { open: all.filter(({ status }) => status === "open").length, all: all.length, late: all.filter(isLate).length };
    return fill(gettext("Open: %(open)s of %(all)s · Overdue: %(late)s"), counts);
  },
});

commands({ item: () => addActionItem(null) });
