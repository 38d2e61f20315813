/** Keeps the criteria that were typed from being lost, by leaving the page or by a slip of the mouse. */
import { cancelButton, openDialog } from "../lib/dialog.js";
import { h } from "../lib/dom.js";

const form = document.getElementById("criteria");
let unsaved = "unsaved" in form.dataset;
form.addEventListener("input", () => (unsaved = true));
form.addEventListener("submit", () => (unsaved = false));
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

const reset = form.elements.namedItem("reset");
reset?.addEventListener("click", async (event) => {
  event.preventDefault();
  const title = reset.textContent.trim();
  const body = h("p", {}, gettext("The project's own words for this scale are removed. The change log keeps them."));
  const buttons = [cancelButton(), { label: title, value: true, style: "danger" }];
  if (await openDialog({ title, body, buttons })) form.requestSubmit(reset);
});
