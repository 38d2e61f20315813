/** What both ends show of an archive, so that two people can compare it. */
import { h } from "../lib/dom.js";

/**
 * @param {[string, import("../lib/dom.js").Child][]} rows A row with no value is left out.
 * @param {string} sha256
 */
export function facts(rows, sha256) {
  // In groups, to be read aloud; a copy of it has no spaces.
  const groups = sha256.match(/.{8}/g).map((group) => h("span", {}, group));
  const all = [...rows, ["SHA-256", h("span", { class: "archive-digest" }, groups)]];
  const shown = all.filter(([, value]) => value);
  return h(
    "dl",
    { class: "archive-facts" },
    shown.flatMap(([label, value]) => [h("dt", {}, label), h("dd", {}, value)]),
  );
}
