/** What the pages of meetings share: buttons that name a command, and drawing the page again as the server has it. */
import { ApiError } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { Emitter } from "../lib/events.js";
import { reloader } from "../lib/following.js";

/** Emits `drawing` (a part that is about to be replaced), `drawn` (its successor) and `data` (the page's new data). */
export const page = new Emitter();
/** @param {Error} error */
export const complain = (error) => notify(error.message, { error: true });

/** What the server last sent for each part. Charts alter the page's own copy, so that cannot be compared. */
const sent = new Map([...document.querySelectorAll("[data-follows]")].map((part) => [part.id, part.outerHTML]));

/** Replaces each part marked `data-follows` that has changed, keeping the focus and what was unfolded. */
export const redraw = reloader(async () => {
  const address = location.href;
  const response = await fetch(address, { redirect: "error" }).catch(() => null);
  if (!response?.ok) throw new ApiError(response?.status ?? 0, null);
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  if (address !== location.href) return;
  const focused = document.activeElement?.id;
  for (const part of fresh.querySelectorAll("[data-follows]:not([data-follows] [data-follows])")) {
    const old = document.getElementById(part.id);
    if (!old || sent.get(part.id) === part.outerHTML) continue;
    sent.set(part.id, part.outerHTML);
    for (const each of old.querySelectorAll("details[id]")) fresh.getElementById(each.id)?.toggleAttribute("open", each.open);
    const { scrollTop } = old;
    page.emit("drawing", old);
    old.replaceWith(part);
    part.scrollTop = scrollTop;
    page.emit("drawn", part);
  }
  if (focused && document.activeElement === document.body) document.getElementById(focused)?.focus();
  const data = fresh.getElementById("meeting-data");
  if (data) page.emit("data", JSON.parse(data.textContent));
});

/**
 * Runs a command when a button with its name in `data-do` is pressed, and then draws the page again.
 * @param {Record<string, (asked: DOMStringMap) => unknown>} named
 */
export function commands(named) {
  document.addEventListener("click", async ({ target }) => {
    const asked = target.closest?.("[data-do]")?.dataset;
    if (!asked || !Object.hasOwn(named, asked.do)) return;
    try {
      await named[asked.do](asked);
    } catch (error) {
      complain(error);
    }
    redraw();
  });
}
