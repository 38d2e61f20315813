/** The search box and the choice of lines above a table. The page's address holds the choice, as `?show=name`. */
import { h } from "../lib/dom.js";

export class Sifter {
  #search = document.getElementById("search");
  #show = document.getElementById("show");
  #choices;
  /** A line that is being mended stays in sight until the choice is made again. */
  #kept = new Set();

  /**
   * @param {Record<string, [string, (record: any) => unknown]>} choices A label and a test, by name.
   * @param {() => void} changed
   */
  constructor(choices, changed) {
    this.#choices = { "": [gettext("All lines"), () => true], ...choices };
    this.#show.append(...Object.keys(this.#choices).map((value) => h("option", { value })));
    const asked = new URLSearchParams(location.search).get("show");
    this.#show.value = Object.hasOwn(this.#choices, asked) ? asked : "";
    for (const control of [this.#search, this.#show]) {
      control.addEventListener("input", () => {
        this.#kept.clear();
        history.replaceState(null, "", location.pathname + (this.#show.value && `?show=${this.#show.value}`));
        changed();
      });
    }
  }

  /** @param {string} id */
  keep(id) {
    this.#kept.add(id);
  }

  /**
   * @param {any[]} records
   * @param {(record: any) => string} textOf What the search looks in.
   */
  sift(records, textOf) {
    for (const option of this.#show.options) {
      const [label, test] = this.#choices[option.value];
      option.textContent = `${label} (${records.filter(test).length})`;
    }
    const [, test] = this.#choices[this.#show.value];
    const part = this.#search.value.trim().toLowerCase();
    for (const record of records) {
      if (test(record) && (!part || textOf(record).toLowerCase().includes(part))) this.#kept.add(record.id);
    }
    return records.filter(({ id }) => this.#kept.has(id));
  }
}

/**
 * Puts the cursor where the address says: `?line=id&field=key`.
 * @param {import("../lib/table-editor.js").TableEditor} table
 */
export function goToLinked(table) {
  const asked = new URLSearchParams(location.search);
  table.select(asked.get("line") ?? table.rows[0]?.id, asked.get("field"));
  table.focus();
}
