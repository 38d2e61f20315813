/** A dialog in which one of the project's failure modes is chosen, by typing and arrow keys or by a click. */
import { api } from "../lib/api.js";
import { cancelButton, openDialog } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { reloader } from "../lib/following.js";

/**
 * @param {string} worksheet
 * @param {object} options
 * @param {string} options.title
 * @param {string} [options.mode] The mode that is to be linked; the likeliest partners are then offered first.
 * @param {"upper" | "lower"} [options.side] Where the chosen mode will stand.
 * @param {(chosen: import("./parts.js").Mode) => unknown} [options.submit] If it throws, the dialog stays open.
 * @returns {Promise<import("./parts.js").Mode | null>}
 */
export async function pickMode(worksheet, { title, mode, side, submit }) {
  let offers = [];
  let index = 0;
  let loading;
  const list = h("ul", { id: "net-offers", class: "net-offers", role: "listbox", "aria-label": title });
  const label = gettext("Search modes and items");
  const input = h("input", {
    class: "form-control",
    role: "combobox",
    maxlength: 200,
    placeholder: label,
    "aria-label": label,
    "aria-controls": list.id,
    "aria-expanded": "true",
    oninput: () => (loading = load()),
    onkeydown: (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!step || event.isComposing || !offers.length) return;
      event.preventDefault();
      select((index + step + offers.length) % offers.length);
    },
  });

  function select(at) {
    index = at;
    for (const [place, option] of [...list.children].entries()) option.ariaSelected = String(place === at);
    input.setAttribute("aria-activedescendant", `net-offer-${at}`);
    list.children[at].scrollIntoView({ block: "nearest" });
  }

  const option = (offer, at) => {
    const onclick = () => {
      select(at);
      input.form.requestSubmit();
    };
    const place = [offer.item, offer.function, offer.worksheet !== worksheet && offer.worksheet_name];
    return h(
      "li",
      { id: `net-offer-${at}`, role: "option", onclick },
      h("div", {}, offer.text, h("small", {}, place.filter(Boolean).join(" · "))),
      reasons(offer, side).map((reason) => h("span", { class: "tag-label tag-accent" }, reason)),
      offer.severity && h("span", { class: "tag-label" }, `S ${offer.severity}`),
    );
  };
  const load = reloader(async () => {
    const query = new URLSearchParams({ q: input.value, ...(mode && { mode, side }) });
    offers = await api("GET", `worksheets/${worksheet}/net/offers/?${query}`);
    if (!offers.length) return list.replaceChildren(h("li", { role: "none" }, gettext("No failure mode matches.")));
    list.replaceChildren(...offers.map(option));
    select(0);
  });
  loading = load();

  const chosen = await openDialog({
    title,
    wide: true,
    body: [input, list],
    buttons: [
      cancelButton(),
      { label: mode ? gettext("Link them") : gettext("Choose this mode"), value: true, style: "primary" },
    ],
    submit: async () => {
      await loading;
      if (!offers[index]) throw new Error(gettext("No failure mode matches."));
      await submit?.(offers[index]);
    },
  });
  return chosen && offers[index];
}

function reasons({ relation, named }, side) {
  const upper = side === "upper";
  return [
    relation === "child" && (upper ? gettext("One level up") : gettext("One level down")),
    named && (upper ? gettext("Reads like its effect") : gettext("Reads like its cause")),
  ].filter(Boolean);
}
