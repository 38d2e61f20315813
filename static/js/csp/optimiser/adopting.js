/** Makes a run's stock one of the stage 1 lists. */
import { api } from "../../lib/api.js";
import { cancelButton, notify, openDialog } from "../../lib/dialog.js";
import { fill, h } from "../../lib/dom.js";

/** @typedef {{key: string, label: string, state: string, open: boolean, lines: number, version: string}} List */

/** @param {List} list */
function effect({ open, state, lines }) {
  if (!open) return state;
  return lines ? fill(ngettext("replaces its %(count)s line", "replaces its %(count)s lines", lines), { count: lines }) : gettext("still empty");
}

/** @param {{plan: string, run: string, lists: List[]}} seen As the page showed it, whatever colleagues do meanwhile. */
export async function adopt({ plan, run, lists }) {
  const first = lists.find((each) => each.open);
  if (!first) {
    notify(gettext("Neither stage 1 list is a draft, so neither can be replaced."), { error: true });
    return;
  }
  const option = (list) => {
    const input = h("input", { type: "radio", name: "stage", value: list.key, checked: list === first, disabled: !list.open });
    return h("label", {}, input, list.label, h("span", { class: "text-secondary" }, effect(list)));
  };
  const kept = gettext("Overrides stay, and so do the quantities of items that lack a price or a failure rate.");
  const body = h("div", { class: "run-lists" }, lists.map(option), h("p", { class: "form-hint" }, kept));
  const submit = async () => {
    const { key, label, version } = lists.find((each) => each.key === body.querySelector(":checked").value);
    const { revision } = await api("POST", `csp-runs/${run}/adopt/`, { stage: key, version });
    const undo = () => api("POST", `csp-plans/${plan}/stages/${key}/undo/`, { change: revision });
    const action = { label: gettext("Undo"), run: () => undo().catch((error) => notify(error.message, { error: true })) };
    notify(fill(gettext("Adopted as “%(list)s”."), { list: label }), { action });
  };
  const buttons = [cancelButton(), { label: gettext("Adopt this stock"), value: true, style: "primary" }];
  await openDialog({ title: gettext("Adopt as a stage 1 list"), body, buttons, submit });
}
