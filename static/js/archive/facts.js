/** What both ends show of an archive, so that two people can compare it. */
import { h } from "../lib/dom.js";

/**
 * @param {[string, import("../lib/dom.js").Child][]} rows A row with no value is left out.
 * @param {string} sha256
 */
export function facts(rows, sha256) {
  const all = [...rows, ["SHA-256", h("span", { class: "archive-digest" }, sha256)]];
  const shown = all.filter(([, value]) => value);
  return h(
    "dl",
    { class: "archive-facts" },
    shown.flatMap(([label, value]) => [h("dt", {}, label), h("dd", {}, value)]),
  );
}
