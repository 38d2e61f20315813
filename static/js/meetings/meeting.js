/** What the tabs of one meeting share: its data, its writes, and following colleagues. */
import { api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { pageData } from "../lib/dom.js";
import { Live } from "../lib/live.js";
import { meetingFields, openForm } from "./form.js";
import { commands, complain, page, redraw } from "./page.js";

const OWN_PAUSE_MS = 100;
/** While colleagues type in a worksheet, what the meeting shows of it is read no more often than this. */
const PROJECT_PAUSE_MS = 2000;

export const data = pageData("meeting-data");
export const live = new Live(data.project, data.revision);

/**
 * @param {string} method
 * @param {string} path Under the meeting.
 * @param {object} [body]
 * @param {string} [key]
 */
export async function write(method, path, body, key) {
  const answer = await api(method, `meetings/${data.meeting.id}/${path}`, body, { key });
  if (answer.change) live.accept(answer.change);
  return answer;
}

/**
 * @param {string} message
 * @param {{revision: number}} answer That of a removal or an import.
 */
export function offerUndo(message, { revision }) {
  const run = () => write("POST", "undo/", { change: revision }).catch(complain);
  notify(message, { action: { label: gettext("Undo"), run } });
}

/** @param {string | null} topic Its id. */
export const addActionItem = (topic) =>
  openForm({
    title: gettext("Add an action item"),
    fields: [
      { name: "text", label: gettext("What is to be done"), rows: 3, most: 2000, required: true },
      {
        name: "owner",
        label: pgettext("action item", "Owner"),
        most: 150,
        suggestions: [...(data.attendees ?? []), ...data.members.map(({ name }) => name)],
      },
      { name: "due_date", label: gettext("Due date"), type: "date" },
    ],
    button: gettext("Add"),
    submit: (values, { key }) => write("POST", "action-items/", { records: [{ ...values, topic }] }, key),
  });

/** @param {boolean} wholeProject Whether the page also shows what lies outside the meeting. */
export function follow(wholeProject) {
  const timers = new Map();
  live.on("change", ({ action, scope }) => {
    const own = scope === data.meeting.id;
    if (own && action === "meeting.delete") return location.assign(`/projects/${data.project}/meetings/`);
    if (!own && (!wholeProject || data.meeting.closed)) return;
    const pause = own ? OWN_PAUSE_MS : PROJECT_PAUSE_MS;
    if (!timers.has(pause)) timers.set(pause, setTimeout(() => timers.delete(pause) && redraw(), pause));
  });
}

/** An import ends on this page with its change in the address, which a reload should not offer again. */
function offerUndoOfImport() {
  const revision = Number(new URLSearchParams(location.search).get("imported"));
  if (!revision) return;
  history.replaceState(null, "", location.pathname);
  offerUndo(gettext("The file was imported."), { revision });
}

offerUndoOfImport();
page.on("data", (fresh) => Object.assign(data, fresh));
commands({
  import: () => document.getElementById("importer").showModal(),
  details: () =>
    openForm({
      title: gettext("Edit the details"),
      fields: meetingFields(data.meeting),
      button: gettext("Save"),
      submit: (_values, { changed, expected }) => write("PATCH", "", { ...changed, expected }),
    }),
});
