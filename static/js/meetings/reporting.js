/** The Report button of an action item, wherever one is listed. */
import { api } from "../lib/api.js";
import { openForm } from "./form.js";
import { commands } from "./page.js";

commands({
  report: ({ id, meeting, text, status, result }) =>
    openForm({
      title: gettext("Report on an action item"),
      lead: text,
      fields: [
        {
          name: "status",
          label: gettext("Status"),
          value: status,
          options: [
            ["open", pgettext("action item", "Open")],
            ["done", pgettext("action item", "Done")],
            ["dropped", pgettext("action item", "Dropped")],
          ],
        },
        { name: "result", label: pgettext("action item", "Result"), value: result, rows: 3, most: 2000 },
      ],
      button: gettext("Save"),
      submit: async (_values, { changed, expected }) => {
        const edits = Object.entries(changed).map(([field, value]) => ({ id, field, value, expected: expected[field] }));
        if (edits.length) await api("POST", `meetings/${meeting}/action-items/edits/`, { edits });
      },
    }),
});
