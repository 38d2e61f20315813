/** Keeps the parts marked `data-refresh` current. Deliveries are not in the change log, so no socket tells of them. */

const EVERY_MS = 2000;
const CONTROLS = "a, button, summary";

/**
 * Replaces a part's content, and keeps what is unfolded and where the focus is.
 * @param {Element} part
 * @param {Element} fresh
 */
function replace(part, fresh) {
  const unfolded = [...part.querySelectorAll("details[open]")].map((each) => each.id);
  /** @param {Element} control */
  const key = (control) => {
    const place = control.closest("form")?.getAttribute("action") ?? control.closest("details")?.id;
    return `${place} ${control.getAttribute("href")} ${control.getAttribute("value")}`;
  };
  const focused = part.contains(document.activeElement) && key(document.activeElement);
  part.replaceChildren(...fresh.childNodes);
  for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
  [...part.querySelectorAll(CONTROLS)].find((control) => key(control) === focused)?.focus({ preventScroll: true });
}

async function refresh() {
  const headers = { "X-Refresh": "1" };
  const answer = document.hidden ? null : await fetch(location.href, { headers }).catch(() => null);
  if (answer?.redirected || answer?.status === 403 || answer?.status === 404) return;
  const text = answer?.ok ? await answer.text().catch(() => "") : "";
  const page = new DOMParser().parseFromString(text, "text/html");
  for (const part of document.querySelectorAll("[data-refresh]")) {
    const fresh = page.getElementById(part.id);
    if (fresh && fresh.textContent !== part.textContent) replace(part, fresh);
  }
  setTimeout(refresh, EVERY_MS);
}

setTimeout(refresh, EVERY_MS);
