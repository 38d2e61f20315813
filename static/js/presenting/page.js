/** The page of a meeting's slides, for the presenter and for all who follow. */
import { cancelButton, notify, openDialog } from "../lib/dialog.js";
import { fill, h, pageData } from "../lib/dom.js";
import { Live } from "../lib/live.js";
import { Business } from "./business.js";
import { Deck } from "./deck.js";
import { chooseSlide, showKeys } from "./guides.js";
import { commandFor } from "./keys.js";
import { Room } from "./room.js";
import { Stage } from "./stage.js";
import { standingOf } from "./standing.js";
import { Viewer } from "./viewer.js";

const STILL_MS = 2500;
/** Safari refuses more than 100 changes of the address in 10 seconds. */
const ADDRESS_MS = 200;

const data = pageData("presenting-data");
const part = (id) => document.getElementById(id);
const live = new Live(data.project, data.revision);
const deck = new Deck(live, data.meeting);
const room = new Room(live, data);
const stage = new Stage(part("stage"));
const viewer = new Viewer(deck, room, stage);
const business = new Business(deck, data);

/** The topic's version when its slide came up. */
let cameUp = { key: "", version: "" };
let failure = "";
let addressing = 0;

const topic = () => viewer.slide.topic;
const working = () => data.can_review && !deck.closed;
const undecided = () => working() && Boolean(topic()) && !topic().decision;
const mayVote = () => undecided() && Boolean(business.attendee?.present);
const here = () => [...live.people.values()].filter(({ state }) => state.meeting === data.meeting);
const presenterIsHere = () => here().some(({ user }) => user === room.state.presenter?.id);

/** @type {Record<string, {run: () => unknown, when?: () => boolean}>} */
const commands = {
  forward: { run: () => viewer.turn(1) },
  back: { run: () => viewer.turn(-1) },
  nextSlide: { run: () => viewer.open(viewer.index + 1) },
  previousSlide: { run: () => viewer.open(viewer.index - 1) },
  first: { run: () => viewer.open(0) },
  last: { run: () => viewer.open(deck.slides.length - 1) },
  list: { run: goToSlide },
  rejoin: { run: () => viewer.rejoin(), when: () => Boolean(room.state.presenter) && !viewer.following },
  present: { run: present, when: () => data.can_review && !room.mine },
  stop: { run: () => room.stop(), when: () => room.mine },
  fullScreen: { run: () => fillScreen(!document.fullscreenElement), when: () => document.fullscreenEnabled },
  help: { run: showKeys },
  votes: { run: () => business.showVotes(viewer.slide), when: () => Boolean(topic()) && (undecided() || topic().votes.length > 0) },
  decide: { run: () => business.decide(viewer.slide), when: undecided },
  item: { run: () => business.addItem(viewer.slide), when: working },
  close: { run: () => business.close(), when: () => data.can_edit && !deck.closed && viewer.slide === deck.slides.at(-1) },
  unvote: { run: () => business.vote(topic(), null), when: mayVote },
};
for (const choice of Object.keys(data.choices)) commands[choice] = { run: () => business.vote(topic(), choice), when: mayVote };

/** @param {string} name */
function available(name) {
  return Boolean(viewer.slide) && (commands[name].when?.() ?? true);
}

/** @param {string} name */
async function run(name) {
  try {
    if (available(name)) await commands[name].run();
  } catch (error) {
    if (error.status === undefined) throw error;
    notify(error.message, { error: true });
  }
}

async function goToSlide() {
  const key = await chooseSlide(deck.slides, viewer.index, data.outcomes);
  viewer.open(deck.slides.findIndex((slide) => slide.key === key));
}

async function present() {
  const other = room.state.presenter;
  if (presenterIsHere()) {
    const body = h("p", {}, fill(gettext("%(name)s is presenting. Everyone would follow you instead."), other));
    const label = gettext("Take over");
    if (!(await openDialog({ title: label, body, buttons: [cancelButton(), { label, value: true, style: "primary" }] }))) return;
  }
  fillScreen(true);
  await room.start(viewer.place, Boolean(other));
}

/** @param {boolean} wanted A browser may refuse, and the slides work in a window all the same. */
function fillScreen(wanted) {
  if (!wanted) document.exitFullscreen();
  else if (document.fullscreenEnabled) document.documentElement.requestFullscreen().catch(() => {});
}

/** @returns {string} What keeps this screen from being up to date, if anything. */
function trouble() {
  const words = {
    offline: gettext("No connection. This slide may be out of date."),
    "signed-out": gettext("You are signed out. Sign in again in another tab."),
    removed: gettext("You are no longer a member of this project."),
  };
  return words[live.status] ?? failure;
}

function state() {
  const { presenter } = room.state;
  if (room.mine) {
    const followers = new Set(here().filter(({ state, user }) => state.following && user !== data.user).map(({ user }) => user));
    return fill(gettext("You are presenting. Following: %(count)s"), { count: followers.size });
  }
  if (!presenter) return deck.closed ? gettext("Closed. These are the figures as presented.") : gettext("Nobody is presenting.");
  return fill(viewer.following ? gettext("Following %(name)s") : gettext("Looking around. %(name)s is presenting."), presenter);
}

/** A status is spoken whenever it is written, even with the same words. */
function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function drawControls() {
  write(part("state"), trouble() || state());
  part("state").dataset.trouble = String(Boolean(trouble()));
  if (!viewer.slide) return;
  const mine = topic() && business.voteOn(topic());
  for (const button of document.querySelectorAll("[data-do]")) {
    button.hidden = !available(button.dataset.do);
    if (button.dataset.do in data.choices) button.setAttribute("aria-pressed", String(button.dataset.do === mine));
  }
  part("ballot").hidden = !mayVote();
}

function drawFoot() {
  const { key, title } = viewer.slide;
  if (key !== cameUp.key) cameUp = { key, version: topic()?.version };
  const changed = Boolean(topic()?.binding) && topic().version !== cameUp.version;
  part("standing").replaceChildren(...(topic() ? standingOf(topic(), deck, data, changed) : []));
  const pages = { page: stage.page + 1, count: stage.pages.length };
  const page = pages.count > 1 && fill(gettext("Page %(page)s of %(count)s"), pages);
  part("number").textContent = [page, `${viewer.index + 1} / ${deck.slides.length}`].filter(Boolean).join("  ·  ");
  write(part("spoken"), [title, page].filter(Boolean).join(", "));
}

viewer.on("shown", () => {
  drawControls();
  if (!viewer.slide) return;
  drawFoot();
  live.announce({ meeting: data.meeting, following: viewer.following });
  clearTimeout(addressing);
  addressing = setTimeout(() => history.replaceState(null, "", `#${viewer.slide.key}/${stage.shown.first}`), ADDRESS_MS);
});
deck.on("failed", (error) => {
  failure = error.message;
  drawControls();
});
deck.on("read", () => {
  failure = "";
  drawControls();
});
room.on("refused", (error) => notify(error.message, { error: true }));
live.on("status", drawControls);
live.on("people", drawControls);

document.addEventListener("keydown", (event) => {
  const name = commandFor(event);
  if (!name) return;
  event.preventDefault();
  run(name);
});
document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-do]");
  if (!button) return;
  // After a click with the mouse, Space must turn the page and not press the button again.
  if (event.detail) button.blur();
  run(button.getAttribute("aria-pressed") === "true" ? "unvote" : button.dataset.do);
});

let stilling = 0;
function stir() {
  document.body.classList.remove("is-still");
  clearTimeout(stilling);
  stilling = setTimeout(() => document.body.classList.add("is-still"), STILL_MS);
}
for (const type of ["pointermove", "pointerdown", "fullscreenchange"]) document.addEventListener(type, stir);

// Pages are measured, so they are cut again once the typeface has come.
document.fonts.addEventListener("loadingdone", () => viewer.layOutAgain());
deck.read();
