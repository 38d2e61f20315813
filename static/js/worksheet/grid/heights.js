/** Row heights in a Fenwick tree, so that changing one, or finding the row at a pixel, takes logarithmic time. */
export class Heights {
  #heights;
  #tree;

  /** @param {number[]} heights */
  constructor(heights) {
    this.#heights = heights;
    this.#tree = new Float64Array(heights.length + 1);
    for (let at = 1; at <= heights.length; at++) {
      this.#tree[at] += heights[at - 1];
      const parent = at + (at & -at);
      if (parent <= heights.length) this.#tree[parent] += this.#tree[at];
    }
  }

  get total() {
    return this.top(this.#heights.length);
  }

  set(index, height) {
    const change = height - this.#heights[index];
    this.#heights[index] = height;
    for (let at = index + 1; change && at < this.#tree.length; at += at & -at) this.#tree[at] += change;
  }

  /** The sum of the heights before `index`. */
  top(index) {
    let sum = 0;
    for (let at = index; at > 0; at -= at & -at) sum += this.#tree[at];
    return sum;
  }

  /** The row that holds the pixel `y`, or else the nearest. */
  indexAt(y) {
    let index = 0;
    for (let step = 2 ** 20; step; step >>= 1) {
      if (this.#tree[index + step] <= y) y -= this.#tree[(index += step)];
    }
    return Math.max(0, Math.min(index, this.#heights.length - 1));
  }
}
