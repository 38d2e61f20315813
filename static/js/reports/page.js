/** Brings a report to life. */
import { drawReport } from "./drawing.js";
import { exportReport } from "./export.js";

for (const button of document.querySelectorAll("[data-report-export]")) {
  button.addEventListener("click", () => exportReport(button));
}

drawReport(document);
