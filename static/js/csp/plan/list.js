/** The list of spares plans. */
import { pageData } from "../../lib/dom.js";
import { planList } from "../../lib/plan-list.js";
import { touchesSources } from "./sources.js";

planList("csp-plans", pageData("plan-data"), (change) => change.action.startsWith("csp") || touchesSources(change));
