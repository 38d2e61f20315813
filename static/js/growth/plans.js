/** The list of plans: duplicating, deleting and restoring, and following what colleagues do. */
import { ApiError, api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { pageData } from "../lib/dom.js";
import { reloader } from "../lib/following.js";
import { Live } from "../lib/live.js";

const { project, revision } = pageData("growth-data");
const list = document.getElementById("plans");
const complain = (error) => notify(error.message, { error: true });

const reload = reloader(async () => {
  const response = await fetch(location.pathname).catch(() => null);
  if (!response?.ok) throw new ApiError(response?.status ?? 0, null);
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("plans");
  if (fresh && fresh.innerHTML !== list.innerHTML) list.replaceChildren(...fresh.childNodes);
});

/** @param {number} change */
const restore = (change) => api("POST", `projects/${project}/growth-plans/restore/`, { change }).then(reload, complain);

/** @param {DOMStringMap} asked */
async function act({ copyPlan, deletePlan, restore: change }) {
  if (change) return restore(Number(change));
  if (copyPlan) return location.assign(`/growth-plans/${(await api("POST", `growth-plans/${copyPlan}/copy/`, {})).id}/`);
  const { revision: number } = await api("DELETE", `growth-plans/${deletePlan}/`);
  notify(gettext("The plan was deleted."), { action: { label: gettext("Undo"), run: () => restore(number) } });
  return reload();
}

list.addEventListener("click", async ({ target }) => {
  const button = target.closest("button");
  if (!button) return;
  button.disabled = true;
  await act(button.dataset).catch(complain);
  button.disabled = false;
});
new Live(project, revision).on("change", ({ action }) => action.startsWith("growth.") && reload());
