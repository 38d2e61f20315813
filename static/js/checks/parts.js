/** What the Checks page and the grid's Chain tab show of a finding, and what can be done about it. */
import { cancelButton, notify, openDialog } from "../lib/dialog.js";
import { fill, h } from "../lib/dom.js";

/**
 * @typedef {{id: string, reason: string, finding: string, author_name: string, created_at: string}} Waiver
 * @typedef {{key: string, rule: string, state: "open" | "lapsed" | "waived", basis: string, message: string,
 *   remedy: string, url: string, rows: string[], number: number | null, item: string, failure_mode: string,
 *   fix: {row: string, field: string, value: number, expected: number | null} | null, waiver: Waiver | null}} Finding
 * @typedef {(method: string, path: string, body?: object) => Promise<unknown>} Write
 */

const MAX_REASON = 2000;
const WHEN = new Intl.DateTimeFormat(document.documentElement.lang, { dateStyle: "medium", timeStyle: "short" });

/** @param {Finding} finding */
export function waiverNote({ state, waiver, message }) {
  if (!waiver) return null;
  const lapsed = state === "lapsed";
  const before = lapsed && waiver.finding !== message && fill(gettext("It was waived as: %(finding)s"), waiver);
  return h(
    "div",
    { class: "finding-waiver" },
    h(
      "span",
      { class: `tag-label ${lapsed ? "tag-warning" : "tag-success"}` },
      lapsed ? gettext("Waiver lapsed: the values have changed") : gettext("Waived"),
    ),
    h("span", { class: "finding-reason" }, waiver.reason),
    h("small", {}, `${waiver.author_name} · ${WHEN.format(new Date(waiver.created_at))}`),
    before && h("small", { class: "w-100" }, before),
  );
}

/**
 * @param {Finding} finding
 * @param {string} owner Such as `worksheets/ID/`.
 * @param {Write} write
 * @returns {HTMLButtonElement[]}
 */
export function waiverButtons(finding, owner, write) {
  const button = (name, label, onclick) =>
    h("button", { type: "button", class: "btn btn-sm", "data-key": `${finding.key} ${name}`, onclick }, label);
  const takeBack = () =>
    write("DELETE", `waivers/${finding.waiver.id}/`).catch((error) => notify(error.message, { error: true }));
  const label = finding.waiver ? gettext("Waive again") : gettext("Waive");
  return [
    finding.state !== "waived" && button("waive", label, () => askReason(finding, owner, write)),
    finding.waiver && button("back", gettext("Take back"), takeBack),
  ].filter(Boolean);
}

function askReason({ key, basis, message, waiver }, owner, write) {
  const attributes = { class: "form-control", rows: 3, required: true, maxlength: MAX_REASON };
  const reason = h("textarea", attributes, waiver?.reason);
  const hint = gettext("Your name and the reason are logged. The waiver lapses if these values change.");
  return openDialog({
    title: gettext("Waive this finding"),
    body: [
      h("p", {}, message),
      h("label", { class: "d-block" }, h("span", { class: "form-label" }, gettext("Why it may stand")), reason),
      h("p", { class: "form-hint" }, hint),
    ],
    buttons: [cancelButton(), { label: gettext("Waive"), value: true, style: "primary" }],
    submit: () => write("POST", `${owner}waivers/`, { key, basis, reason: reason.value }),
  });
}
