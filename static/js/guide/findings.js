/** Counts the open findings once the overview is on the screen, since that checks every worksheet. */
import { api } from "../lib/api.js";
import { fill, h, icon } from "../lib/dom.js";

const host = document.getElementById("open-findings");
/** Only a very large project has it. */
const ask = host.querySelector("button");

/** @param {{open: number, places: {name: string, open: number, url: string}[]}} findings */
function summary({ open, places }) {
  if (!open) return h("span", { class: "text-secondary" }, gettext("No open findings"));
  const label = [icon("alert-triangle"), " ", fill(gettext("Open findings: %(count)s"), { count: open })];
  if (places.length === 1) return h("a", { class: "tool", href: places[0].url }, label);
  const entry = (place) =>
    h("a", { class: "menu-item", href: place.url }, place.name, h("span", { class: "tag-label ms-auto" }, place.open));
  const list = h("div", { class: "menu-list" }, places.map(entry));
  return h("details", { class: "menu" }, h("summary", { class: "tool" }, label, icon("chevron-down")), list);
}

async function count() {
  if (ask) ask.disabled = true;
  try {
    host.replaceChildren(
      summary(await api("GET", `projects/${host.closest(".guide").dataset.project}/steps/findings/`)),
    );
  } catch {
    host.replaceChildren(h("span", { class: "text-secondary" }, gettext("The findings could not be counted.")));
  }
}

if (ask) ask.addEventListener("click", count);
else count();
// Going back may show the page as it was left, before the step was done.
addEventListener("pageshow", (event) => event.persisted && location.reload());
