/** A project's meetings. */
import "./reporting.js";

import { api } from "../lib/api.js";
import { pageData } from "../lib/dom.js";
import { Live } from "../lib/live.js";
import { meetingFields, openForm } from "./form.js";
import { commands, page, redraw } from "./page.js";

const data = pageData("meeting-data");
const meetings = `projects/${data.project}/meetings/`;

commands({
  create: () =>
    openForm({
      title: gettext("Prepare a meeting"),
      lead: gettext("Its agenda is drafted for you, and the last meeting's attendees are listed."),
      fields: meetingFields(data.start),
      button: gettext("Draft the agenda"),
      submit: async (values, { key }) => location.assign(`/meetings/${(await api("POST", meetings, values, { key })).id}/`),
    }),
  restore: ({ change }) => api("POST", `${meetings}restore/`, { change: Number(change) }),
});
page.on("data", ({ start }) => Object.assign(data, { start }));
new Live(data.project, data.revision).on("change", ({ action }) => action.startsWith("meeting.") && redraw());
