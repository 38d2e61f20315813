/** One action in the side panel. Its fields are made once and then only updated, so that typing is never disturbed. */
import { onChosen } from "../../actions/choosing.js";
import { completeWithEvidence, limitsText, linksIn, statusTag, upload } from "../../actions/parts.js";
import { notify } from "../../lib/dialog.js";
import { fill, h, icon } from "../../lib/dom.js";
import { addFigures, isLive } from "../model/derive.js";
import { sheet } from "../sheet.js";
import { drafts, send } from "./actions-drafts.js";
import { priorityTag, replaceKeepingFocus } from "./parts.js";

/**
 * @typedef {import("../sheet.js").Row} Row
 * @typedef {import("../../actions/parts.js").Action} Action
 */

export const OWNERS = "action-owners";
const RATINGS = { severity: "S", occurrence: "O", detection: "D" };
const PROGRESS = ["status", "evidence"];

/** @param {string} name A value of an action. */
export const columnOf = (name) => sheet.columns.find((each) => each.holder === "action" && each.attribute === name);

/** @param {Error} error */
export const complain = (error) => notify(error.message, { error: true });

/**
 * Enter finishes, as in the grid; with Alt or Shift it starts a new line.
 * @param {HTMLTextAreaElement | HTMLInputElement} field
 * @param {() => void} finish
 */
export function onEnter(field, finish) {
  field.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing || event.shiftKey || field.readOnly) return;
    event.preventDefault();
    if (event.altKey && field.type === "textarea") document.execCommand("insertText", false, "\n");
    else finish();
  });
}

/**
 * Whether the owner text names a member to whom the action is not assigned, such as one who joined later.
 * @param {Action} action
 */
function awaitsAssignment({ assignee, owner }) {
  const names = (key) => sheet.members.filter((each) => each[key].toLowerCase() === owner.toLowerCase()).length;
  return Boolean(owner) && !assignee && (names("username") === 1 || names("name") === 1);
}

function tool(name, label, onclick, key = name) {
  return h(
    "button",
    { type: "button", class: "tool", title: label, "aria-label": label, "data-key": key, onclick },
    icon(name),
  );
}

function size(bytes) {
  return bytes < 2 ** 20 ? `${Math.ceil(bytes / 1024)} KB` : `${(bytes / 2 ** 20).toFixed(1)} MB`;
}

export class Card {
  /** @type {Row} */
  #row;
  /** @type {Action} */
  #action;
  /** @type {Record<string, any>} */
  #fields = {};
  /** @type {Record<string, any>} The stored value that each field was last given. */
  #shown = {};
  #ratingChoices = "";
  #completing = false;
  #title = h("h3", {});
  #tools = h("span", { class: "action-tools" });
  #effect = h("div", { class: "action-effect" });
  #files = h("ul", { class: "action-files" });
  #problems = h("div", { role: "alert" });
  #picker = h("input", { type: "file", multiple: true, hidden: true, onchange: () => this.#upload() });
  #attach = h(
    "button",
    { type: "button", class: "tool", title: limitsText(), onclick: () => this.#picker.click() },
    icon("paperclip"),
    gettext("Attach a file"),
  );

  constructor() {
    const states = sheet.column("status").choices.map(({ value, label }) => h("option", { value }, label));
    const ratings = Object.entries(RATINGS).map(([name]) => this.#labelled(name, h("select", {})));
    const evidence = h("textarea", { rows: 1, placeholder: gettext("A note or a link") });
    this.element = h(
      "article",
      { class: "action-card" },
      h("header", {}, this.#title, this.#tools),
      this.#field("text", h("textarea", { rows: 1 })),
      h(
        "div",
        { class: "action-fields" },
        this.#labelled("owner", h("input", { list: OWNERS, autocomplete: "off" })),
        this.#labelled("due_date", h("input", { type: "date", max: "9999-12-31" })),
        this.#labelled("status", h("select", {}, states)),
      ),
      h("div", { class: "action-fields" }, ratings),
      this.#effect,
      this.#labelled("evidence", evidence),
      this.#files,
      this.#attach,
      this.#picker,
      this.#problems,
    );
  }

  /**
   * @param {Row} row
   * @param {Action} action
   */
  update(row, action) {
    this.#row = row;
    this.#action = action;
    const index = row.actions.indexOf(action);
    const isMine = action.assignee === sheet.user.id;
    const mayReport = sheet.canEdit || (sheet.role === "reviewer" && !sheet.worksheet.archived && isMine);
    this.#offerRatings();
    for (const [name, field] of Object.entries(this.#fields)) {
      const draft = this.#draft(name);
      if (!draft) this.#shown[name] = action[name];
      const value = String((draft ? draft.value : action[name]) ?? "");
      if (field.value !== value && !field.validity.badInput) field.value = value;
      const locked = !(PROGRESS.includes(name) ? mayReport : sheet.canEdit);
      field[field.type === "select-one" ? "disabled" : "readOnly"] = locked;
      field.classList.toggle("is-invalid", Boolean(draft?.problem));
    }
    this.#attach.hidden = !mayReport;
    const name = fill(gettext("Action %(number)s"), { number: index + 1 });
    this.#title.replaceChildren(name, statusTag(action, sheet.column("status").choices));
    replaceKeepingFocus(this.#tools, ...(sheet.canEdit ? this.#buttons(index) : []));
    replaceKeepingFocus(this.#files, ...this.#evidence(mayReport));
    replaceKeepingFocus(this.#problems, ...Object.keys(this.#fields).flatMap((each) => this.#problem(each)));
    this.#effect.replaceChildren(...this.#rerating(index));
  }

  /** @param {string} name */
  focus(name) {
    this.#fields[name].focus();
  }

  #draft(name) {
    return drafts.at(this.#row.id, this.#action.id, name);
  }

  #labelled(name, field) {
    return h("label", {}, h("span", {}, columnOf(name).label), this.#field(name, field));
  }

  #field(name, field) {
    const isList = field.type === "select-one";
    this.#fields[name] = field;
    field.className = isList ? "form-select form-select-sm" : "form-control form-control-sm";
    field.name = name;
    field.ariaLabel = columnOf(name).label;
    field.addEventListener("input", () => {
      if (field.validity.badInput) return;
      const place = { row: this.#row.id, action: this.#action.id, field: name };
      drafts.type({ ...place, value: field.value, expected: this.#shown[name] });
    });
    const save = () => this.#save(name);
    if (isList || field.type === "date") {
      onChosen(field, save);
    } else {
      onEnter(field, save);
      // Leaving the window, to copy something from another, is not the end of the typing.
      field.addEventListener("blur", () => document.activeElement === field || save());
    }
    return field;
  }

  async #save(name) {
    const draft = this.#draft(name);
    if (!draft || this.#completing) return;
    const proven = (this.#draft("evidence")?.value ?? this.#action.evidence).trim() || this.#action.attachments.length;
    if (name !== "status" || draft.value !== "completed" || draft.expected === "completed" || proven) {
      return drafts.save(draft);
    }
    this.#completing = true;
    const save = (values, expected) => send("PATCH", `actions/${this.#action.id}/`, { ...values, expected });
    await completeWithEvidence({ ...this.#action, status: draft.expected }, save);
    this.#completing = false;
    drafts.discard(draft);
  }

  #offerRatings() {
    const { scale } = sheet.worksheet;
    if (this.#ratingChoices === String(scale)) return;
    this.#ratingChoices = String(scale);
    for (const name in RATINGS) {
      const options = Array.from({ length: scale }, (_, at) => {
        const criterion = this.#criterion(name, at + 1);
        return h(
          "option",
          { value: at + 1, title: criterion?.text },
          [at + 1, criterion?.name].filter(Boolean).join(" · "),
        );
      });
      this.#fields[name].replaceChildren(h("option", { value: "" }, gettext("Unchanged")), ...options);
    }
  }

  #criterion(name, rating) {
    const criteria = sheet.criteria[name] ?? [];
    return criteria.length === sheet.worksheet.scale ? criteria.find(({ rank }) => rank === rating) : undefined;
  }

  /** The criteria of the ratings chosen, and what this action makes of the RPN and AP that those before it leave. */
  #rerating(index) {
    const given = Object.fromEntries(
      Object.keys(RATINGS).map((name) => [name, Number(this.#fields[name].value) || null]),
    );
    if (!Object.values(given).some(Boolean)) return [];
    if (!isLive(this.#action)) return [h("p", {}, gettext("The ratings of a dropped action do not count."))];
    const earlier = this.#row.actions.slice(0, index);
    const [before, after] = [earlier, [...earlier, { ...this.#action, ...given }]].map((actions) =>
      addFigures({ ...this.#row, actions }, sheet.table),
    );
    const criteria = Object.entries(RATINGS)
      .filter(([name]) => given[name])
      .map(([name, letter]) => {
        const step = h("b", {}, `${letter} ${before[`${name}_after`] ?? "–"} → ${given[name]} `);
        return h("p", {}, step, this.#criterion(name, given[name])?.text);
      });
    const priority = after.ap_after ? [" · AP ", priorityTag(before.ap_after), " → ", priorityTag(after.ap_after)] : [];
    return [
      h("p", {}, h("b", {}, `RPN ${before.rpn_after ?? "–"} → ${after.rpn_after ?? "–"}`), priority),
      ...criteria,
    ];
  }

  #buttons(index) {
    const { actions } = this.#row;
    const path = `actions/${this.#action.id}/`;
    const moveBefore = (other) => () => send("POST", `${path}move/`, { before: other?.id ?? null }).catch(complain);
    const { owner } = this.#action;
    const assign = () => send("PATCH", path, { owner, expected: { owner } }).catch(complain);
    return [
      awaitsAssignment(this.#action) &&
        h(
          "button",
          { type: "button", class: "btn btn-sm", "data-key": "assign", onclick: assign },
          fill(gettext("Assign to %(name)s"), { name: owner }),
        ),
      index > 0 && tool("arrow-up", gettext("Move up"), moveBefore(actions[index - 1])),
      index < actions.length - 1 && tool("arrow-down", gettext("Move down"), moveBefore(actions[index + 2])),
      tool("trash", gettext("Delete the action"), () => this.#remove(path, gettext("The action is deleted."))),
    ].filter(Boolean);
  }

  async #remove(path, message) {
    try {
      const change = (await send("DELETE", path))?.change?.number;
      const run = () => send("POST", `worksheets/${sheet.id}/undo/`, { change }).catch(complain);
      if (change) notify(message, { action: sheet.canEdit ? { label: gettext("Undo"), run } : undefined });
    } catch (error) {
      complain(error);
    }
  }

  #evidence(removable) {
    const { id: action, evidence, attachments } = this.#action;
    const file = ({ id, name, size: bytes }) => {
      const remove = () => this.#remove(`actions/${action}/attachments/${id}/`, gettext("The file is removed."));
      return h(
        "li",
        {},
        icon("paperclip"),
        h("a", { href: `/api/v1/files/${id}/`, download: name, "data-key": id }, name),
        h("span", {}, size(bytes)),
        removable && tool("x", gettext("Remove the file"), remove, `remove ${id}`),
      );
    };
    return [...linksIn(evidence).map((link) => h("li", {}, icon("external-link"), link)), ...attachments.map(file)];
  }

  async #upload() {
    const files = [...this.#picker.files];
    this.#picker.value = "";
    this.#attach.classList.add("btn-loading");
    try {
      for (const file of files) sheet.live.accept((await upload(this.#action.id, file)).change);
    } catch (error) {
      complain(error);
    }
    this.#attach.classList.remove("btn-loading");
  }

  #problem(name) {
    const draft = this.#draft(name);
    if (!draft?.problem) return [];
    const { message, theirs } = draft.problem;
    const button = (label, onclick) =>
      h("button", { type: "button", class: "btn btn-sm", "data-key": name + label, onclick }, label);
    const met = theirs !== undefined;
    const why = met ? fill(gettext("A colleague has changed this to “%(theirs)s”."), { theirs }) : message;
    const choices = met
      ? [
          button(gettext("Keep mine"), () => drafts.insist(draft)),
          button(gettext("Take theirs"), () => drafts.discard(draft)),
        ]
      : [button(gettext("Discard"), () => drafts.discard(draft))];
    return [h("div", { class: "action-problem" }, h("p", {}, h("b", {}, columnOf(name).label), ": ", why), choices)];
  }
}
