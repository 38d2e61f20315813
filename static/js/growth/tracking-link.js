/** Chooses the DFMEA failure mode that test results belong to. */
import { api } from "../lib/api.js";
import { cancelButton, openDialog } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { reloader } from "../lib/following.js";

/**
 * @param {string} plan
 * @param {boolean} linked Whether there is a link to take away.
 * @param {(mode: string | null) => Promise<unknown>} save
 */
export function pickMode(plan, linked, save) {
  const title = gettext("Link to the DFMEA");
  const list = h("div", { class: "tracking-picks", role: "radiogroup", "aria-label": title });
  const choice = ({ id, name, worksheet }, _at, all) =>
    h(
      "label",
      {},
      h("input", { type: "radio", name: "mode", value: id, checked: all.length === 1 }),
      name,
      h("small", {}, worksheet),
    );
  const find = reloader(async () => {
    const { results } = await api("GET", `growth-plans/${plan}/failure-modes/?q=${encodeURIComponent(search.value)}`);
    const none = h("p", { class: "tracking-quiet" }, gettext("No failure mode of a DFMEA or an FMECA matches."));
    list.replaceChildren(...(results.length ? results.map(choice) : [none]));
  });
  const label = gettext("Search by item or failure mode");
  const search = h("input", {
    type: "search",
    class: "form-control",
    maxlength: 200,
    placeholder: label,
    "aria-label": label,
  });
  let found = find();
  search.addEventListener("input", () => (found = find()));
  return openDialog({
    title,
    body: [search, list],
    wide: true,
    buttons: [
      cancelButton(),
      ...(linked ? [{ label: gettext("Remove the link"), value: "remove" }] : []),
      { label: pgettext("growth result", "Link"), value: "link", style: "primary" },
    ],
    async submit(pressed) {
      await found;
      const mode = pressed === "link" ? list.querySelector(":checked")?.value : null;
      if (mode === undefined) throw new Error(gettext("Choose a failure mode."));
      await save(mode);
    },
  });
}
