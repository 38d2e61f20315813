/**
 * Cuts a slide into pages that fit the screen, by measuring it.
 *
 * A slide is a run of parts: a row of a table, a figure, a line of a text, a whole chart. They are the same in every
 * language, so a page can be named to other screens by its first and last part.
 */

/** @typedef {{first: number, last: number}} Page */

const PARTS = ".report-scroll tbody tr, .report-figure, .slide-line";
/** A part that is too tall even alone is shrunk by these steps. */
const SHRINKING = [0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3];

export class Pager {
  /** @type {{element: HTMLElement, block: HTMLElement}[]} */
  #parts = [];
  #shown = this.#parts;
  #body;

  /** @param {HTMLElement} body It holds a slide's blocks, and its parent is the room for them. */
  constructor(body) {
    this.#body = body;
    for (const block of body.querySelectorAll(".report-block")) {
      const inner = [...block.querySelectorAll(PARTS)];
      for (const element of inner.length ? inner : [block]) this.#parts.push({ element, block });
    }
  }

  get last() {
    return Math.max(this.#parts.length - 1, 0);
  }

  /** @returns {Page[]} At least one. */
  pages() {
    const pages = [];
    for (let first = 0; first <= this.last; first = pages.at(-1).last + 1) {
      // Each try costs a layout, and a page is most often as long as the one before.
      const before = pages.at(-1) ?? { first: 0, last: 0 };
      const guess = Math.min(first + before.last - before.first, this.last);
      let last = guess;
      while (last > first && !this.#fits({ first, last })) last--;
      while (last >= guess && last < this.last && this.#fits({ first, last: last + 1 })) last++;
      pages.push({ first, last: this.#betterEnd(first, last) });
    }
    return pages;
  }

  /**
   * A block that would fit on a page of its own is not split.
   * @param {number} first
   * @param {number} last
   */
  #betterEnd(first, last) {
    const block = this.#parts[last + 1]?.block;
    const start = this.#parts.findIndex((part) => part.block === block);
    if (start <= first || start > last) return last;
    const end = this.#parts.findLastIndex((part) => part.block === block);
    const fewRows = last - start < 2;
    return fewRows || this.#fits({ first: start, last: end }) ? start - 1 : last;
  }

  /**
   * Shows those parts only, and shrinks them if it must: another screen's page may be longer in this language.
   * @param {Page} page
   */
  show(page) {
    if (this.#fits(page)) return;
    for (const zoom of SHRINKING) {
      this.#body.style.zoom = String(zoom);
      if (!this.#overflows()) return;
    }
  }

  /** @param {Page} page */
  #fits({ first, last }) {
    this.#body.style.zoom = "";
    for (const { element, block } of this.#shown) element.hidden = block.hidden = true;
    this.#shown = this.#parts.slice(first, last + 1);
    for (const { element, block } of this.#shown) element.hidden = block.hidden = false;
    // What a table leaves out is said under its last row only.
    const goesOn = this.#parts[last + 1]?.block;
    for (const { block } of this.#shown) block.classList.toggle("slide-continues", block === goesOn);
    return !this.#overflows();
  }

  #overflows() {
    const room = this.#body.parentElement;
    return room.scrollHeight > room.clientHeight || room.scrollWidth > room.clientWidth;
  }

  /**
   * Scrolls to a part, where the slide is shown whole, as on a phone.
   * @param {number} index
   */
  reveal(index) {
    this.#parts[Math.min(index, this.last)]?.element.scrollIntoView({ block: index ? "start" : "end" });
  }
}
