/** One question after the reveal: its spread, and the form in which its value is agreed. */
import { openDialog } from "../lib/dialog.js";
import { fill, h } from "../lib/dom.js";
import { distribution } from "./distribution.js";
import { chainList, headline, page, refill, state } from "./state.js";

/**
 * Writes agreed values. Where the worksheet has changed meanwhile, it shows both values and asks.
 * @param {{question: string, value: number, note?: string}[]} ratings
 * @returns {Promise<boolean>} Whether they were written.
 */
export async function agree(ratings) {
  try {
    await state.write("POST", `rounds/${state.round.id}/agree/`, { ratings });
    return true;
  } catch (error) {
    const changed = error.body?.conflicts?.filter((each) => each.reason === "changed");
    if (!changed?.length) throw error;
    if (!(await askToReplace(error.message, changed))) return false;
    const seen = new Map(changed.map((each) => [each.question, { expected: each.current }]));
    return agree(ratings.map((each) => ({ ...each, ...seen.get(each.question) })));
  }
}

function askToReplace(message, conflicts) {
  const row = (tag, cells) => h("tr", {}, ...cells.map((cell) => h(tag, {}, cell ?? "–")));
  const line = ({ question, expected, current, by, value }) => {
    const now = `${current ?? "–"}${by ? ` (${by})` : ""}`;
    return row("td", [headline(state.questions.find((each) => each.id === question)), expected, now, value]);
  };
  const head = row("th", ["", gettext("Earlier rating"), gettext("In the worksheet now"), gettext("Agreed value")]);
  const table = h("table", { class: "table" }, h("thead", {}, head), h("tbody", {}, conflicts.map(line)));
  const buttons = [
    { label: gettext("Leave the worksheet as it is"), value: null },
    { label: gettext("Write the agreed value"), value: true, style: "primary" },
  ];
  return openDialog({
    title: gettext("The rating has changed"),
    body: [h("p", {}, message), table],
    buttons,
    wide: true,
  });
}

export class Result {
  #id;
  #head = h("header");
  #body = h("div", { class: "result-body" });
  #outcome = h("p", { class: "round-note" });
  #value = h("select", { class: "form-select" }, h("option", { value: "" }, "–"));
  #note = h("input", {
    class: "form-control",
    maxlength: 2000,
    placeholder: gettext("Note (optional)"),
    "aria-label": gettext("Note (optional)"),
  });
  #error = h("p", { class: "field-error", role: "alert", hidden: true });
  #button = h("button", { class: "btn btn-primary" });
  #form = h(
    "form",
    { class: "result-form" },
    h("label", {}, gettext("Agreed value"), this.#value),
    this.#note,
    this.#button,
    this.#error,
  );
  /** Whether the form holds something unsaved, which a refresh must leave alone. */
  touched = false;

  /** @param {string} id The question's. */
  constructor(id) {
    this.#id = id;
    this.#value.required = true;
    for (let rank = 1; rank <= state.round.scale; rank++) {
      this.#value.append(
        h("option", { value: rank }, [rank, page.criteria[rank - 1]?.name].filter(Boolean).join(" · ")),
      );
    }
    this.#form.addEventListener("input", () => (this.touched = true));
    this.#form.addEventListener("submit", (event) => this.#submit(event));
    this.element = h(
      "section",
      { class: "card result", id: `question-${id}` },
      this.#head,
      this.#body,
      this.#outcome,
      this.#form,
    );
  }

  update(question) {
    const { spread, agreed, rows, votes, note } = question;
    refill(this.#head, question, () => [
      h("h2", {}, `${question.number}. ${headline(question)}`),
      ...tags(question),
      rowLink(question),
    ]);
    refill(this.#body, question, () => [
      chainList(question),
      h("div", {}, distribution(votes, state.round.scale, agreed ?? spread?.proposed), figures(question)),
    ]);
    const outcome = fill(gettext("Set by %(name)s"), { name: question.agreed_by_name });
    this.#outcome.textContent = agreed ? [outcome, note].filter(Boolean).join(": ") : "";
    this.#form.hidden = !(state.can_facilitate && state.round.state === "revealed" && rows.length);
    this.#button.textContent = agreed ? gettext("Change the agreement") : gettext("Write to the worksheet");
    this.#button.classList.toggle("btn-primary", !agreed);
    if (this.touched) return;
    this.#value.value = agreed ?? spread?.proposed ?? "";
    if (this.#note.value !== note) this.#note.value = note;
  }

  async #submit(event) {
    event.preventDefault();
    if (this.#form.ariaBusy) return;
    this.#form.ariaBusy = "true";
    this.#error.hidden = true;
    try {
      if (await agree([{ question: this.#id, value: Number(this.#value.value), note: this.#note.value }]))
        this.touched = false;
    } catch (error) {
      this.#error.textContent = error.message;
      this.#error.hidden = false;
    }
    this.#form.ariaBusy = null;
  }
}

function tags({ spread, agreed, rows }) {
  const tag = (style, text) => h("span", { class: `tag-label ${style}` }, text);
  return [
    agreed && tag("tag-success", fill(gettext("Agreed: %(value)s"), { value: agreed })),
    !agreed && spread?.needs_discussion && tag("tag-warning", gettext("Needs discussion")),
    !spread && tag("", gettext("No votes")),
    !rows.length && tag("tag-danger", gettext("Rows deleted")),
  ];
}

function rowLink({ rows }) {
  const href = `${page.worksheetUrl}?row=${rows[0]}&field=${state.round.rating}`;
  return rows.length > 0 && h("a", { class: "tool", href }, gettext("Show in the worksheet"));
}

function figures({ spread, votes, initial, current }) {
  const figure = (label, value) => h("div", {}, h("dt", {}, label), h("dd", {}, value ?? "–"));
  return h(
    "dl",
    { class: "result-figures" },
    figure(gettext("Median"), spread?.median),
    figure(gettext("Range"), spread && [...new Set([spread.lowest, spread.highest])].join("–")),
    figure(gettext("Votes"), votes.length),
    figure(gettext("Earlier rating"), initial),
    figure(gettext("In the worksheet now"), current),
  );
}
