/** A project's list of plans: duplicating, deleting and restoring, and following what colleagues do. */
import { api } from "./api.js";
import { notify } from "./dialog.js";
import { Live } from "./live.js";
import { redrawer } from "./redrawing.js";

/**
 * Works the buttons of the element `#plans`.
 * @param {string} route Such as "growth-plans", under which both the pages and the REST routes are.
 * @param {{project: string, revision: number}} page
 * @param {(change: import("./live.js").Change) => boolean} matters Whether the list is to be drawn again.
 */
export function planList(route, { project, revision }, matters) {
  const list = document.getElementById("plans");
  const redraw = redrawer(list);
  const complain = (error) => notify(error.message, { error: true });
  const restore = (change) => api("POST", `projects/${project}/${route}/restore/`, { change }).then(redraw, complain);

  /** @param {DOMStringMap} asked */
  async function act({ copyPlan, deletePlan, restore: change }) {
    if (change) return restore(Number(change));
    if (copyPlan) return location.assign(`/${route}/${(await api("POST", `${route}/${copyPlan}/copy/`, {})).id}/`);
    const deletion = await api("DELETE", `${route}/${deletePlan}/`);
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
  new Live(project, revision).on("change", (change) => matters(change) && redraw());
}
