/** The list of spares plans: duplicating, deleting and restoring. */
import { api } from "../../lib/api.js";
import { notify } from "../../lib/dialog.js";
import { pageData } from "../../lib/dom.js";
import { Live } from "../../lib/live.js";
import { redrawer, touchesSources } from "./redrawing.js";

const { project, revision } = pageData("plan-data");
const list = document.getElementById("plans");
const redraw = redrawer(list);
const complain = (error) => notify(error.message, { error: true });

/** @param {number} change */
const restore = (change) => api("POST", `projects/${project}/csp-plans/restore/`, { change }).then(redraw, complain);

/** @param {DOMStringMap} asked */
async function act({ copy, remove, restore: change }) {
  if (change) return restore(Number(change));
  if (copy) return location.assign(`/csp-plans/${(await api("POST", `csp-plans/${copy}/copy/`, {})).id}/`);
  const deletion = await api("DELETE", `csp-plans/${remove}/`);
  notify(gettext("The plan was deleted."), { action: { label: gettext("Undo"), run: () => restore(deletion.revision) } });
  return redraw();
}

list.addEventListener("click", async ({ target }) => {
  const button = target.closest("button");
  if (!button) return;
  button.disabled = true;
  await act(button.dataset).catch(complain);
  button.disabled = false;
});
new Live(project, revision).on("change", (change) => (change.action.startsWith("csp") || touchesSources(change)) && redraw());
