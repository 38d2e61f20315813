/** Keeps a survey's weights and experts current while answers come in. */
import { ApiError } from "../lib/api.js";
import { reloader } from "../lib/following.js";
import { Live } from "../lib/live.js";

const part = document.querySelector(".ahp-live");

const reload = reloader(async () => {
  // A form that is being confirmed must stay on the page to be sent.
  const dialog = document.querySelector("dialog[open]");
  if (dialog) return dialog.addEventListener("close", () => setTimeout(reload, 500));
  const response = await fetch(location.pathname).catch(() => null);
  if (!response?.ok) throw new ApiError(response?.status ?? 0, null);
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html").querySelector(".ahp-live");
  if (document.querySelector("dialog[open]")) reload();
  else if (fresh) part.replaceChildren(...fresh.children);
});

new Live(part.dataset.project, Number(part.dataset.revision)).on("change", ({ action }) => {
  if (action.startsWith("survey.")) reload();
});

// Reloading a page that shows new links would otherwise send its form again, and replace them.
history.replaceState(null, "", location.href);
