/** Shows one page of one slide. The stage is 1920 x 1080 on every wide screen and scaled to fit, so all page alike. */
import { h } from "../lib/dom.js";
import { drawReport, releaseCharts } from "../reports/drawing.js";
import { Pager } from "./paging.js";

const WIDTH = 1920;
const HEIGHT = 1080;
/** On a phone a slide is shown whole, and scrolls. presenting.css has the same query. */
export const narrow = matchMedia("(width < 700px), (height < 480px)");

export class Stage {
  /** @type {import("./paging.js").Page[]} */
  pages = [];
  /** @type {{first: number, last: number | null}} */
  shown = { first: 0, last: null };
  #element;
  #html = "";
  /** @type {Pager} */
  #pager;
  /** @type {WeakSet<Element>} */
  #drawn = new WeakSet();

  /** @param {HTMLElement} element */
  constructor(element) {
    this.#element = element;
    new ResizeObserver(() => this.#scale()).observe(element.parentElement);
    this.#scale();
  }

  #scale() {
    const { clientWidth, clientHeight } = this.#element.parentElement;
    this.#element.style.setProperty("--scale", String(Math.min(clientWidth / WIDTH, clientHeight / HEIGHT)));
  }

  /** The place among `pages` of the one that holds the first part shown. */
  get page() {
    return Math.max(this.pages.findLastIndex(({ first }) => first <= this.shown.first), 0);
  }

  /** Makes the next `load` lay its slide out afresh. */
  forget() {
    this.#html = "";
  }

  /** @param {import("./deck.js").Slide} slide */
  load({ key, html }) {
    if (key !== this.#element.dataset.slide) {
      this.#element.dataset.slide = key;
      this.#element.parentElement.scrollTop = this.shown.first = 0;
    }
    if (html === this.#html) return;
    this.#html = html;
    const home = this.#element.querySelector(".slide");
    const next = h("template");
    next.innerHTML = html;
    releaseCharts(home);
    home.replaceChildren(next.content);
    // Looking something up must not take anyone out of the meeting.
    for (const link of home.querySelectorAll("a")) link.target = "_blank";
    for (const text of home.querySelectorAll(".report-is-text > p:not(.report-note)")) splitLines(text);
    for (const heading of home.querySelectorAll("h3")) heading.ariaLevel = "2";
    // What scrolls must be in reach of the keyboard.
    for (const part of [this.#element.parentElement, ...home.querySelectorAll(".report-scroll")]) part.tabIndex = narrow.matches ? 0 : -1;
    this.#pager = new Pager(home.querySelector(".slide-body"));
    this.pages = narrow.matches ? [{ first: 0, last: this.#pager.last }] : this.#pager.pages();
  }

  /**
   * @param {number} first
   * @param {number | null} last Null for the page of this screen that holds `first`.
   */
  show(first, last) {
    const before = this.shown;
    this.shown = { first: Math.min(first, this.#pager.last), last };
    if (narrow.matches) {
      if (before.first !== this.shown.first) this.#pager.reveal(first);
    } else {
      if (last === null || first > this.#pager.last) this.shown = { ...this.pages[this.page] };
      this.#pager.show(this.shown);
    }
    this.#draw();
  }

  /** Plotly cannot lay out a chart that is hidden, so each is drawn when its page first shows. */
  #draw() {
    const report = this.#element.querySelector(".report");
    const charts = [...report.querySelectorAll(".report-block:not([hidden]) .report-chart")];
    const fresh = charts.filter((chart) => !this.#drawn.has(chart));
    for (const chart of fresh) this.#drawn.add(chart);
    drawReport(this.#element, fresh);
  }
}

/**
 * Makes each line of a text an element, so that a long one can go on over pages.
 * @param {HTMLElement} text
 */
function splitLines(text) {
  const lines = [h("span", { class: "slide-line" })];
  for (const node of [...text.childNodes]) {
    if (node.nodeName === "BR") lines.push(h("span", { class: "slide-line" }));
    else lines.at(-1).append(node);
  }
  text.replaceChildren(...lines);
}
