/** The Summary tab: settling differences, and following what colleagues do. */
import { api } from "../../lib/api.js";
import { notify } from "../../lib/dialog.js";
import { pageData } from "../../lib/dom.js";
import { Live } from "../../lib/live.js";
import { redrawer } from "../../lib/redrawing.js";
import { touchesSources } from "./sources.js";

const { project, revision, plan } = pageData("plan-data");
const summary = document.getElementById("summary");
const redraw = redrawer(summary);
const complain = (error) => notify(error.message, { error: true });

summary.addEventListener("click", async ({ target }) => {
  const { key, version, keep } = target.closest("button")?.dataset ?? {};
  if (!key && !version) return;
  try {
    const asked = key ? { keys: [key], keep: Boolean(keep) } : { version };
    const { revision: change } = await api("POST", `csp-plans/${plan}/differences/`, asked);
    const run = () => api("POST", `csp-plans/${plan}/candidates/undo/`, { change }).then(redraw, complain);
    const done = keep ? gettext("The plan keeps its figure.") : gettext("The plan now uses the project's figures.");
    notify(done, { action: { label: gettext("Undo"), run } });
  } catch (error) {
    complain(error);
  }
  redraw();
});
new Live(project, revision).on("change", (change) => (change.action.startsWith("csp") || touchesSources(change)) && redraw());
