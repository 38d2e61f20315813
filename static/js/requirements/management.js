/** Each failure category's management plan, under the failure definitions. */
import { api } from "../lib/api.js";
import { cancelButton, openDialog } from "../lib/dialog.js";
import { fill, h, icon } from "../lib/dom.js";

/**
 * @param {HTMLElement} host
 * @param {{project: string, canEdit: boolean, categories: {value: string, label: string}[]}} data
 * @param {import("../lib/live.js").Live} live
 */
export function showPlans(host, { project, canEdit, categories }, live) {
  const route = `projects/${project}/management-plans/`;
  let plans = {};

  async function load() {
    try {
      ({ plans } = await api("GET", route));
      host.replaceChildren(...categories.map(section));
    } catch (error) {
      host.replaceChildren(h("p", { class: "field-error" }, error.message));
    }
  }

  function section({ value, label }) {
    const title = fill(gettext("Management plan: %(category)s"), { category: label });
    const button = { type: "button", class: "tool", "aria-label": title, onclick: () => edit(value, title) };
    return h(
      "section",
      {},
      h("h3", {}, `${value} · ${label}`, canEdit && h("button", button, icon("pencil"))),
      h(
        "ul",
        {},
        plans[value].map((plan) => h("li", {}, plan)),
      ),
    );
  }

  function edit(category, title) {
    let expected = plans[category];
    const box = h("textarea", { class: "form-control", rows: 7, "aria-label": title }, expected.join("\n"));
    const hint = gettext("One measure a line. They are offered as recommended actions for failures of this category.");
    async function submit(choice) {
      const wanted = choice === "restore" ? null : box.value.split("\n");
      try {
        const { change } = await api("PATCH", route, {
          plans: { [category]: wanted },
          expected: { [category]: expected },
        });
        if (change) live.accept(change);
      } catch (error) {
        const current = error.body?.conflicts?.[0]?.current;
        if (!current) throw error;
        expected = current;
        const message = gettext("Someone changed this first, to “%(text)s”. Save again to replace that.");
        throw new Error(fill(message, { text: current.join("; ") }), { cause: error });
      }
    }
    openDialog({
      title,
      body: [box, h("p", { class: "form-hint mt-2" }, hint)],
      buttons: [
        { label: gettext("Restore the built-in plan"), value: "restore" },
        cancelButton(),
        { label: gettext("Save"), value: "save", style: "primary" },
      ],
      submit,
    });
  }

  live.on("change", ({ action }) => action.startsWith("plans.") && load());
  load();
}
