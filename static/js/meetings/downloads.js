/** The Documents menu of a meeting. The page may redraw it, so clicks are heard on the document. */
import { h } from "../lib/dom.js";
import { exportReport } from "../reports/export.js";

const home = h("div", { class: "export-progress" });
document.body.append(home);

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-documents] [data-document]");
  if (!button) return;
  const menu = button.closest("[data-documents]");
  const request = { ...button.dataset, language: menu.querySelector("select").value };
  exportReport(button, { route: menu.dataset.documents, request, home, label: gettext("Writing the file…") });
});
