/** Says when a spares report has fallen behind. It is not redrawn under someone who is presenting it. */
import { Live } from "../lib/live.js";

const behind = document.getElementById("behind");
const live = new Live(behind.dataset.project, Number(behind.dataset.revision));

live.on("change", ({ action, scope, operations }) => {
  const ofThisPlan = scope === behind.dataset.plan || operations.some(({ id }) => id === behind.dataset.plan);
  // An item's price or rate makes the plan out of date, which the report states.
  if (ofThisPlan || action.startsWith("item.")) behind.hidden = false;
});
