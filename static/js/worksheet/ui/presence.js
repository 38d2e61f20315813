/** Who else is in the worksheet, which cell each is in, and following one of them. */
import { fill, h, icon } from "../../lib/dom.js";
import { toolButton } from "./popover.js";

const COLOURS = ["#0b7a75", "#8a3ffc", "#c2410c", "#be185d", "#4d7c0f", "#0369a1", "#7c5e10", "#6d28d9"];
const MAX_AVATARS = 5;
/** A longer view would not fit in the 6,000 characters that a state may have. */
const MAX_QUERY = 5000;

/** @typedef {import("../../lib/live.js").Person} Person */

const colourOf = ({ user }) => COLOURS[Number.parseInt(user.slice(-4), 16) % COLOURS.length];

/** A Korean name shows its given name, any other its initials. */
function initials(name) {
  if (/^[가-힣]{2,4}$/.test(name)) return name.slice(-2);
  return name
    .trim()
    .split(/\s+/)
    .slice(0, 2)
    .map((word) => [...word][0])
    .join("")
    .toUpperCase();
}

export class Presence {
  element = h("div", { class: "presence" });
  /** @type {{user: string, connection: string} | null} */
  following = null;

  #app;
  /** When this user began to facilitate; 0 while they do not. The latest to begin is the facilitator. */
  #facilitating = 0;
  /** @type {Person[]} */
  #people = [];
  /** @type {Map<string, Person[]>} By row. */
  #byRow = new Map();
  #shown = "";
  /** The leader's state as last followed. */
  #followed = {};

  /** @param {import("../app.js").App} app */
  constructor(app) {
    this.#app = app;
    const { live, grid, editor, store } = app;
    live.on("people", () => this.#update());
    store.on("reset", () => this.#follow(true));
    grid.on("draw", () => this.#announce());
    grid.decorators.push((look, row, column) => {
      const here = this.#byRow.get(row.id)?.filter(({ state }) => state.field === column.key);
      if (!here?.length) return;
      look.visitor = here.map(({ name, state }) => (state.editing ? `${name} …` : name)).join(", ");
      look.colour = colourOf(here[0]);
    });
    // Taking the controls ends the following.
    const stop = (event) => ["Shift", "Control", "Alt", "Meta"].includes(event.key) || this.#setFollowing(null);
    for (const name of ["mousedown", "wheel"]) grid.element.addEventListener(name, stop, { passive: true });
    editor.input.addEventListener("keydown", stop);
    this.#draw();
  }

  get #facilitator() {
    const latest = this.#people.filter(({ state }) => state.facilitating > this.#facilitating);
    return latest.sort((a, b) => b.state.facilitating - a.state.facilitating)[0];
  }

  #announce() {
    const { live, store, selection, view, grid, editor } = this.#app;
    const { query } = view;
    live.announce({
      worksheet: store.worksheet.id,
      row: selection.line?.row.id,
      field: selection.column.key,
      editing: Boolean(editor.session),
      facilitating: this.#facilitating,
      following: this.following?.user,
      view: query.length < MAX_QUERY ? query : undefined,
      top: view.lines[grid.layout.heights.indexAt(grid.port.top + 10)]?.row.id,
      left: view.columns[grid.layout.columnAt(grid.port.left + grid.layout.frozenWidth + 10)].key,
    });
  }

  #update() {
    const { live, store, grid, config } = this.#app;
    this.#people = [...live.people.values()].filter(({ state }) => state.worksheet === store.worksheet.id);
    this.#byRow.clear();
    for (const person of this.#people) {
      // A follower's cursor is only the echo of another's.
      if (person.user === config.user.id || person.state.following) continue;
      this.#byRow.set(person.state.row, [...(this.#byRow.get(person.state.row) ?? []), person]);
    }
    if (this.#facilitator) this.#facilitating = 0;
    this.#follow();
    this.#draw();
    grid.refresh();
  }

  /** @returns {Person | undefined} Found by user as well, since a connection that drops comes back under a new id. */
  get #leader() {
    const { user, connection } = this.following ?? {};
    return (
      this.#people.find((each) => each.connection === connection) ?? this.#people.find((each) => each.user === user)
    );
  }

  /** @param {Person | null} person */
  #setFollowing(person) {
    if (!person && !this.following) return;
    this.#app.editor.finish();
    this.following = person && { user: person.user, connection: person.connection };
    this.#follow(true);
    this.#draw();
    this.#app.grid.refresh();
  }

  #follow(anew = false) {
    const { view, selection, grid, editor } = this.#app;
    const state = this.#leader?.state;
    if (!state || editor.session) return;
    const before = anew ? {} : this.#followed;
    this.#followed = state;
    if (typeof state.view === "string" && state.view !== view.query) view.query = state.view;
    const placeOf = (row, field) => ({
      index: view.line(row)?.index ?? -1,
      at: view.columns.findIndex(({ key }) => key === field),
    });
    const [cursor, corner] = [placeOf(state.row, state.field), placeOf(state.top, state.left)];
    if (corner.index >= 0 && (state.top !== before.top || state.left !== before.left)) {
      grid.element.scrollLeft = grid.layout.lefts[corner.at] - grid.layout.frozenWidth;
      grid.reveal({ index: corner.index, start: true });
      grid.draw();
    }
    if (cursor.index < 0 || cursor.at < 0 || (state.row === before.row && state.field === before.field)) return;
    selection.moveTo(cursor);
    // The leader's screen may be larger than this one.
    grid.reveal(cursor);
  }

  #draw() {
    const { config } = this.#app;
    const others = this.#people.filter(({ user }) => user !== config.user.id);
    const people = [...new Map(others.map((person) => [person.user, person])).values()];
    const [leader, facilitator] = [this.#leader, this.#facilitator];
    const shown = JSON.stringify([
      people.map(({ connection }) => connection),
      leader?.user,
      facilitator?.connection,
      this.#facilitating,
    ]);
    if (shown === this.#shown) return;
    this.#shown = shown;
    const more = people.slice(MAX_AVATARS).map(({ name }) => name);
    const parts = [
      leader && this.#pill(fill(gettext("Following %(name)s"), leader), gettext("Stop"), null),
      facilitator &&
        facilitator.user !== leader?.user &&
        this.#pill(fill(gettext("%(name)s is facilitating"), facilitator), gettext("Follow"), facilitator),
      ...people.slice(0, MAX_AVATARS).map((person) => this.#avatar(person, leader)),
      more.length > 0 && h("span", { class: "presence-avatar", title: more.join(", ") }, `+${more.length}`),
      this.#facilitateButton(),
    ];
    this.element.replaceChildren(...parts.filter(Boolean));
  }

  #pill(text, label, person) {
    const button = toolButton(null, label, () => this.#setFollowing(person));
    return h("span", { class: "presence-pill", role: "status" }, icon("presentation"), h("span", {}, text), button);
  }

  #avatar(person, leader) {
    const followed = person.user === leader?.user;
    const button = toolButton(null, fill(gettext("Follow %(name)s"), person), () =>
      this.#setFollowing(followed ? null : person),
    );
    button.className = "presence-avatar";
    button.textContent = initials(person.name);
    button.ariaPressed = String(followed);
    button.style.background = colourOf(person);
    return button;
  }

  #facilitateButton() {
    const label = this.#facilitating
      ? gettext("Stop facilitating")
      : gettext("Facilitate: invite everyone to follow you");
    const toggle = () => {
      // Later than the present facilitator, whatever their clock says.
      const now = Math.max(Date.now(), Number(this.#facilitator?.state.facilitating ?? 0) + 1);
      this.#facilitating = this.#facilitating ? 0 : now;
      this.#setFollowing(null);
      this.#draw();
      this.#announce();
    };
    const button = toolButton("presentation", label, toggle, { words: Boolean(this.#facilitating) });
    button.ariaPressed = String(Boolean(this.#facilitating));
    return button;
  }
}
