/** The list of growth plans. */
import { pageData } from "../lib/dom.js";
import { planList } from "../lib/plan-list.js";

planList("growth-plans", pageData("growth-data"), ({ action }) => action.startsWith("growth."));
