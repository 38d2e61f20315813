/** What the side panel and "My actions" share: an action's state, and asking for its evidence. */
import { api } from "../lib/api.js";
import { cancelButton, openDialog } from "../lib/dialog.js";
import { fill, h, pageData } from "../lib/dom.js";
import { isOverdue } from "../worksheet/model/derive.js";
import { today } from "../worksheet/model/values.js";

/**
 * @typedef {{id: string, name: string, size: number}} Attachment
 * @typedef {{id: string, text: string, owner: string, assignee: string | null, due_date: string | null, status: string,
 *   evidence: string, attachments: Attachment[]}} Action
 */

const ADDRESS = /https?:\/\/[^\s<>"]*[^\s<>".,;:!?)\]'”’]/gi;

/**
 * @param {Action} action
 * @param {{value: string, label: string}[]} states
 */
export function statusTag(action, states) {
  if (isOverdue(action, today())) return h("span", { class: "tag-label tag-danger" }, gettext("Overdue"));
  const { label } = states.find(({ value }) => value === action.status);
  return h("span", { class: `tag-label ${action.status === "completed" ? "tag-success" : ""}` }, label);
}

/**
 * The web addresses in a text. Only http and https: any other scheme could run something.
 * @param {string} text
 */
export function linksIn(text) {
  const addresses = [...new Set(text.match(ADDRESS))];
  return addresses.map((href) =>
    h("a", { href, target: "_blank", rel: "noopener noreferrer", "data-key": href }, href),
  );
}

export function limitsText() {
  return fill(gettext("Up to %(files)s files of %(megabytes)s MB each."), pageData("attachment-limits"));
}

/**
 * @param {string} action Its id.
 * @param {File} file
 */
export function upload(action, file) {
  const { megabytes } = pageData("attachment-limits");
  if (file.size > megabytes * 2 ** 20) {
    throw new Error(fill(gettext("%(name)s is larger than %(megabytes)s MB."), { name: file.name, megabytes }));
  }
  const body = new FormData();
  body.append("file", file);
  return api("POST", `actions/${action}/attachments/`, body);
}

/**
 * Asks for an action's evidence, and completes it.
 * @param {Action} action
 * @param {(values: object, expected: object) => Promise<unknown>} save
 * @returns {Promise<boolean>} False where the user thought better of it.
 */
export async function completeWithEvidence(action, save) {
  const note = h("textarea", { class: "form-control", rows: 3 }, action.evidence);
  const picker = h("input", { class: "form-control", type: "file", multiple: true });
  const uploaded = new Set();
  const expected = { status: action.status, evidence: action.evidence };
  const field = (label, control) =>
    h("label", { class: "field d-block" }, h("span", { class: "form-label" }, label), control);

  async function submit() {
    if (!note.value.trim() && !picker.files.length && !action.attachments.length && !uploaded.size) {
      throw new Error(gettext("Give a note, a link or a file."));
    }
    for (const file of picker.files) {
      if (!uploaded.has(file)) await upload(action.id, file);
      uploaded.add(file);
    }
    try {
      await save({ status: "completed", evidence: note.value }, { ...expected });
    } catch (error) {
      const changed = (error.body?.conflicts ?? []).filter(({ reason }) => reason === "changed");
      if (!changed.length) throw error;
      for (const conflict of changed) expected[conflict.field] = conflict.current;
      const theirs = changed.map((conflict) => conflict.current_text).join("; ");
      const message = gettext(
        "A colleague has just changed this to “%(theirs)s”. Press Complete again to replace that.",
      );
      throw new Error(fill(message, { theirs }), { cause: error });
    }
  }

  const body = [
    h("p", { class: "text-secondary" }, action.text),
    field(gettext("What shows that it is done? A note or a link"), note),
    field(gettext("Files"), picker),
    h("p", { class: "form-hint" }, [limitsText(), ...action.attachments.map(({ name }) => name)].join(" · ")),
  ];
  const buttons = [cancelButton(), { label: gettext("Complete"), value: true, style: "primary" }];
  return Boolean(await openDialog({ title: gettext("Complete the action"), body, buttons, submit }));
}
