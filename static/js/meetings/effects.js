/** What a decision will do, told before it is recorded on the agenda or from a slide. */

/**
 * @param {string} kind
 * @param {string} outcome
 */
export function effectOf(kind, outcome) {
  if (outcome === "defer") return gettext("Nothing changes. If it still needs a meeting, it returns on the next agenda.");
  if (kind === "stage" && outcome === "approve") return gettext("The stage is decided and frozen as shown. This cannot be undone.");
  if (kind === "stage") return gettext("The stage goes back to draft, and its proposer is told why.");
  if (kind === "revision" && outcome === "approve") return gettext("The revision is released as shown. This cannot be undone.");
  if (kind === "revision") return gettext("The revision is rejected, and its submitter is told why. They can submit a new one.");
  return gettext("The decision is recorded in the minutes.");
}
