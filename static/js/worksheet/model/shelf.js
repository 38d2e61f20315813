/** Values that outlast the page. Each has a storage key of its own, so that two tabs never write over each other. */
export class Shelf {
  #prefix;

  /** @param {...string} path */
  constructor(...path) {
    this.#prefix = `faultsheet/${path.join("/")}/`;
  }

  /** @returns {boolean} False where the browser has no room for it, or stores nothing. */
  put(name, value) {
    return attempt(() => localStorage.setItem(this.#prefix + name, JSON.stringify(value))) !== null;
  }

  get(name) {
    return attempt(() => JSON.parse(localStorage.getItem(this.#prefix + name)));
  }

  remove(name) {
    attempt(() => localStorage.removeItem(this.#prefix + name));
  }

  /** @returns {any[]} */
  all() {
    const keys = attempt(() => Object.keys(localStorage).filter((key) => key.startsWith(this.#prefix))) ?? [];
    return keys.map((key) => this.get(key.slice(this.#prefix.length))).filter(Boolean);
  }
}

function attempt(run) {
  try {
    return run();
  } catch {
    return null;
  }
}
