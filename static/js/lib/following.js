/** Helps a page show data that it reads again whenever the log says that it has changed. */
import { api } from "./api.js";

const RETRY_MS = 3000;

/**
 * Every page of a list.
 * @param {string} path Under /api/v1/.
 * @returns {Promise<any[]>}
 */
export async function readAll(path) {
  const results = [];
  for (let page; !page || page.next;) {
    page = await api("GET", `${path}${path.includes("?") ? "&" : "?"}limit=1000&offset=${results.length}`);
    results.push(...page.results);
  }
  return results;
}

/**
 * Runs `load` one call at a time, so that an old answer never replaces a newer one. Calls made meanwhile become one
 * more run, and a run that the server does not answer is tried again.
 * @param {() => Promise<unknown>} load
 * @returns {() => Promise<void>} Settles once a run that began after the call has ended.
 */
export function reloader(load) {
  let running = null;
  let wanted = false;
  const run = async () => {
    try {
      while (wanted) {
        wanted = false;
        await load();
      }
    } catch (error) {
      if (error.status === undefined) throw error;
      if (error.status !== 404) setTimeout(reload, RETRY_MS);
    } finally {
      running = null;
    }
  };
  const reload = () => {
    wanted = true;
    return (running ??= run());
  };
  return reload;
}

/**
 * Makes `children` the children of `parent`. The one with the focus is never moved, which would end its typing.
 * @param {Element} parent
 * @param {Element[]} children
 */
export function arrange(parent, children) {
  const wanted = new Set(children);
  for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
  let next = null;
  for (const child of children.toReversed()) {
    const inPlace = child.parentNode === parent && child.nextElementSibling === next;
    if (!inPlace && !child.contains(document.activeElement)) parent.insertBefore(child, next);
    next = child;
  }
}
