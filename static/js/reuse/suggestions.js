/** Offers, while a cell is typed into, the texts that the user's projects have used in its column. */
import { api } from "../lib/api.js";
import { fill, pageData } from "../lib/dom.js";
import { sheet } from "../worksheet/sheet.js";

const FIELDS = new Set(pageData("suggested-fields"));
const LONGEST = 200;

sheet.suggestFrom(async ({ row, field, text }, signal) => {
  if (!FIELDS.has(field) || text.length > LONGEST) return [];
  const query = new URLSearchParams({ field, q: text });
  for (const key of ["item", "failure_mode"]) if (row?.[key] && row[key].length <= LONGEST) query.set(key, row[key]);
  const { results } = await api("GET", `suggestions/?${query}`, undefined, { signal });
  return results.map(({ text, uses, worksheets, origin }) => {
    let place = origin.worksheet_name;
    if (origin.worksheet === sheet.id) place = gettext("This worksheet");
    else if (origin.project !== sheet.projectId) place = `${origin.project_name} › ${place}`;
    const used = fill(ngettext("%(uses)s use", "%(uses)s uses", uses), { uses });
    return { text, notes: [worksheets > 1 ? `${place} +${worksheets - 1}` : place, used] };
  });
});
