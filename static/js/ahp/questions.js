/** Puts each choice into words, and shows the consistency ratio as the answers change. */
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";

const verdict = document.querySelector(".ahp-verdict");
const pairs = [...document.querySelectorAll(".ahp-pair")];
let latest = 0;

/** @param {string} written Such as "5" or "1/5". */
function ratio(written) {
  const [above, below = 1] = written.split("/");
  return above / below;
}

/**
 * @param {string} headline
 * @param {{consistent?: boolean, explanation?: string[], conflicting?: number[]}} [found]
 */
function show(headline, { consistent, explanation = [], conflicting = [] } = {}) {
  verdict.dataset.consistent = consistent ?? "";
  verdict.replaceChildren(h("b", {}, headline), ...explanation.map((line) => h("p", {}, line)));
  pairs.forEach((pair, at) => pair.classList.toggle("is-conflicting", conflicting.includes(at)));
}

async function check() {
  const turn = ++latest;
  const chosen = pairs.map((pair) => pair.querySelector(":checked"));
  pairs.forEach((pair, at) => (pair.querySelector(".ahp-said").textContent = chosen[at]?.getAttribute("aria-label")));
  if (chosen.includes(null)) {
    const counts = { done: chosen.filter(Boolean).length, all: pairs.length };
    return show(fill(gettext("%(done)s of %(all)s answered. Consistency is shown once all are."), counts));
  }
  try {
    const found = await api("POST", verdict.dataset.check, { judgements: chosen.map(({ value }) => ratio(value)) });
    if (turn !== latest) return;
    const headline = found.consistent
      ? gettext("The answers agree with each other: CR %(cr)s, under the limit of %(limit)s.")
      : gettext("The answers conflict: CR %(cr)s. They count only under %(limit)s.");
    show(fill(headline, { cr: found.cr.toFixed(3), limit: verdict.dataset.limit }), found);
  } catch (error) {
    if (turn === latest) show(error.message);
  }
}

verdict.closest("form").addEventListener("change", ({ target }) => target.type === "radio" && check());
check();
