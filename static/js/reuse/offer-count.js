/** Says how many changes the foundation offers. Counting them compares two worksheets, so the page does not wait. */
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";

const link = document.querySelector("[data-offers-of]");
const { offers } = await api("GET", `worksheets/${link.dataset.offersOf}/foundation/`).catch(() => ({}));
if (offers) {
  const text = ngettext("%(offers)s change on offer", "%(offers)s changes on offer", offers);
  link.append(h("span", { class: "tag-label tag-warning" }, fill(text, { offers })));
}
