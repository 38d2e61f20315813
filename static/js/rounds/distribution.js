/** Revealed votes, drawn as a stack of names over each rating. */
import { h } from "../lib/dom.js";

/**
 * @param {{name: string, value: number}[]} votes
 * @param {number} scale
 * @param {number | null} marked The rating to point out.
 */
export function distribution(votes, scale, marked) {
  const rank = (_, index) => {
    const names = votes.filter((vote) => vote.value === index + 1).map(({ name }) => h("span", { title: name }, name));
    const style = `${names.length ? "" : "is-empty"} ${index + 1 === marked ? "is-marked" : ""}`;
    return h("li", { class: style, "data-rank": index + 1 }, h("b", {}, index + 1), names);
  };
  return h(
    "ol",
    { class: "distribution", "aria-label": gettext("Votes by rating") },
    Array.from({ length: scale }, rank),
  );
}
