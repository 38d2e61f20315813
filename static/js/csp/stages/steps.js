/** The dialogs that propose a stage, send it back and decide it. */
import { cancelButton, openDialog } from "../../lib/dialog.js";
import { fill, h } from "../../lib/dom.js";

const STEPS = {
  propose: {
    label: pgettext("spares stage", "Propose"),
    text: gettext("Reviewers are asked to decide it. Its lines are locked until it is decided or sent back."),
  },
  "send-back": {
    label: pgettext("spares stage", "Send back"),
    text: gettext("It becomes a draft again, and can be edited."),
  },
  decide: {
    label: pgettext("spares stage", "Decide"),
    text: gettext("Its quantities and prices are frozen as they are shown. This cannot be undone."),
  },
};

/**
 * A step is taken on the version that the dialog shows. If that is refused as stale, it shows the new figures.
 * @param {keyof STEPS} step
 * @param {string} name The stage's.
 * @param {() => any} current The page's latest parts.
 * @param {(body: {note: string, version: string}) => Promise<unknown>} send Settles once the parts are read again.
 */
export function takeStep(step, name, current, send) {
  const note = h("textarea", { class: "form-control", id: "step-note", rows: 3, maxlength: 2000 });
  const label = h("label", { class: "form-label", for: "step-note" });
  const figures = h("div");
  let version;

  function show() {
    const { standing, needsReason, isProposer } = current();
    ({ version } = current());
    figures.replaceChildren(
      h("p", {}, h("strong", {}, fill(gettext("%(total)s, against a cap of %(cap)s"), standing.money))),
      ...standing.warnings.map((text) => h("p", { class: "banner" }, text)),
    );
    note.required = step === "send-back" ? !isProposer : needsReason;
    label.textContent = note.required ? gettext("Reason (required)") : gettext("Note (optional)");
  }

  show();
  return openDialog({
    title: name,
    body: h("div", { class: "stage-step" }, figures, h("p", {}, STEPS[step].text), label, note),
    buttons: [cancelButton(), { label: STEPS[step].label, value: true, style: "primary" }],
    submit: () => send({ note: note.value, version }).finally(show),
  });
}
