/** A page of a plan's stored studies or runs: the server draws the results, and they follow every change. */
import { ApiError } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { pageData } from "../lib/dom.js";
import { reloader } from "../lib/following.js";
import { Live } from "../lib/live.js";
import { drawReport, releaseCharts } from "./drawing.js";

/** It always holds what the server last said. */
export const data = pageData("study-data");
export const live = new Live(data.project, data.revision);
export const byId = (id) => document.getElementById(id);
export const complain = (error) => notify(error.message, { error: true });
let drawing = Promise.resolve();

/**
 * Draws the results now, and reads the page again after each change to the plan or to records of `type`.
 * @param {string} type
 * @param {string[]} parts The ids of other elements to replace.
 * @param {() => void} loaded Runs when `data` is new.
 * @returns {() => Promise<void>} Reads it again.
 */
export function follow(type, parts, loaded) {
  const shown = new Map([...parts, "plan-name", "study-result"].map((id) => [id, byId(id).innerHTML]));
  const reload = reloader(async () => {
    const response = await fetch(location.href).catch(() => null);
    if (response?.status === 404 || response?.redirected) return location.reload();
    if (!response?.ok) throw new ApiError(response?.status ?? 0, null);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    Object.assign(data, JSON.parse(page.getElementById("study-data").textContent));
    loaded();
    await drawing;
    const focused = document.activeElement?.id;
    for (const [id, before] of shown) {
      const fresh = page.getElementById(id);
      if (fresh.innerHTML === before) continue;
      shown.set(id, fresh.innerHTML);
      releaseCharts(byId(id));
      byId(id).replaceChildren(...fresh.childNodes);
      if (id === "study-result") drawing = drawReport(byId("study-result")).catch(reportError);
    }
    if (focused) byId(focused)?.focus({ preventScroll: true });
  });
  live.on("change", ({ operations }) => operations.some((each) => each.id === data.plan || each.type === type) && reload());
  drawing = drawReport(byId("study-result")).catch(reportError);
  return reload;
}
