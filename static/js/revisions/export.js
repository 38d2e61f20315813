/** The Export menus of a revision and of a comparison. */
import { exportReport } from "../reports/export.js";

for (const button of document.querySelectorAll("[data-write]")) {
  const { write: route, ...request } = button.dataset;
  const home = button.closest("header");
  button.addEventListener("click", () => exportReport(button, { route, request, home, label: gettext("Writing the file…") }));
}
