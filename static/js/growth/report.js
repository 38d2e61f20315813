/** Says when a plan's report has fallen behind. It is not redrawn under someone who is reading or presenting it. */
import { Live } from "../lib/live.js";

const banner = document.getElementById("behind");
const { project, plan, revision } = banner.dataset;

new Live(project, Number(revision)).on("change", ({ action, operations }) => {
  // An edit to a test result does not name its plan, so it counts for every plan.
  const ofOtherPlan = action.startsWith("growth.plan.") && !operations.some(({ id }) => id === plan);
  if (action.startsWith("growth.") && !ofOtherPlan) banner.hidden = false;
});
