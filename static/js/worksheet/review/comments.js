/** Comment threads in the grid: their marks, their tab, their command and their filter. */
import { notify } from "../../lib/dialog.js";
import { watchInbox } from "../../lib/inbox.js";
import { sheet } from "../sheet.js";
import { CommentsPanel } from "./comments-panel.js";
import { threads } from "./comments-store.js";
import { addLinkedMark } from "./marks.js";

const FILTER = "commented";
const panel = new CommentsPanel();

sheet.addPanelTab(panel);
sheet.addCommand({
  label: gettext("Comment on this cell"),
  icon: "message-plus",
  keys: ["Shift+F2", "Ctrl+Alt+KeyM"],
  menu: true,
  enabled: () => Boolean(sheet.cursor),
  run: () => panel.openAtCursor(),
});
sheet.addQuickFilter(FILTER, { label: gettext("Has an open comment"), test: (row) => threads.open.has(row.id) });
addLinkedMark("var(--comment-mark)", firstWords, () => panel.openAtCursor());
watchInbox(sheet.live, sheet.user.id);

let filteredFor = "";
threads.on("change", () => {
  sheet.redraw();
  refilter();
  followLink();
});
sheet.on("cursor", () => setTimeout(refilter));

/** Waits while a cell is being typed into, since filtering could take its row away. */
function refilter() {
  const rows = [...threads.open.keys()].sort().join();
  if (rows === filteredFor || sheet.editing) return;
  filteredFor = rows;
  sheet.refilter(FILTER);
}

function firstWords(row, field) {
  const first = threads.open.get(row.id)?.get(field)?.comments[0];
  return first && `${first.author_name}: ${first.text.slice(0, 200)}`;
}

async function followLink() {
  const id = location.hash.match(/^#thread-(.+)/)?.[1];
  if (!id) return;
  history.replaceState(null, "", location.pathname + location.search);
  await sheet.loaded;
  if (threads.all.has(id)) panel.reveal(threads.all.get(id));
  else notify(gettext("The thread that this link names has been deleted."), { error: true });
}
