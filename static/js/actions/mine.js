/** The page "My actions": changes a state, or completes an action, in place. */
import { api } from "../lib/api.js";
import { notify } from "../lib/dialog.js";
import { fill } from "../lib/dom.js";
import { onChosen } from "./choosing.js";
import { completeWithEvidence, linksIn } from "./parts.js";

const list = document.getElementById("my-actions");
/** @type {WeakSet<HTMLElement>} */
const busy = new WeakSet();

function showLinks() {
  for (const note of list.querySelectorAll("[data-evidence]")) note.append(...linksIn(note.textContent));
}

async function refresh() {
  const response = await fetch(location.href).catch(() => null);
  const page = response?.ok && new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = page && page.getElementById(list.id);
  if (!fresh) return;
  const focused = document.activeElement.id;
  list.replaceChildren(...fresh.children);
  showLinks();
  if (focused) document.getElementById(focused)?.focus();
}

function explain(error) {
  const theirs = error.body?.conflicts?.[0]?.current_text;
  const changed = theirs && fill(gettext("A colleague has changed this to “%(theirs)s”."), { theirs });
  notify(changed || error.message, { error: true });
}

/**
 * @param {HTMLElement} line
 * @param {string} status
 */
async function setStatus(line, status) {
  const before = line.dataset.status;
  if (status === before || busy.has(line)) return;
  busy.add(line);
  const path = `actions/${line.dataset.action}/`;
  const save = (values, expected) => api("PATCH", path, { ...values, expected });
  const run = () => save({ status: before }, { status }).catch(explain).then(refresh);
  try {
    const saved =
      status === "completed"
        ? await completeWithEvidence({ ...(await api("GET", path)), status: before }, save)
        : await save({ status }, { status: before });
    if (saved) {
      line.dataset.status = status;
      notify(gettext("The action's state is saved."), { action: { label: gettext("Undo"), run } });
    }
  } catch (error) {
    explain(error);
  }
  line.querySelector("select").value = line.dataset.status;
  busy.delete(line);
  await refresh();
}

onChosen(list, (field) => field.matches("td select") && setStatus(field.closest("tr"), field.value));
list.addEventListener("click", ({ target }) => {
  if (target.closest("[data-complete]")) setStatus(target.closest("tr"), "completed");
});
showLinks();
