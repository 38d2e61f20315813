/** Keeps the sidebar's count of unread notices current on a page that stays open. */
import { api } from "./api.js";
import { reloader } from "./following.js";

/** The frequent changes that never send a notice. */
const SILENT = /^(cells|rows|column|view|change)\.|^round\.(vote|withdraw)$/;

/**
 * @param {import("./live.js").Live} live
 * @param {string} user The id of whoever is signed in.
 */
export function watchInbox(live, user) {
  const reload = reloader(async () => {
    const { count } = await api("GET", "notices/?unread=true&limit=1");
    document.querySelector("[data-route=inbox] .side-count").textContent = count || "";
  });
  live.on("change", ({ action, author }) => author.id === user || SILENT.test(action) || reload());
}
