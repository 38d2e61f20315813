/** The dashboard as a meeting holds it. */
import { drawReport, releaseCharts } from "../reports/drawing.js";
import { follow } from "./meeting.js";
import { page } from "./page.js";

page.on("drawing", releaseCharts);
page.on("drawn", (part) => drawReport(part));
drawReport(document);
follow(true);
