/** Keeps the project's own AP tables level with the change log. */

/**
 * @param {Record<string, import("./derive.js").Table>} tables By key. A table that changes is replaced.
 * @param {import("../../lib/live.js").Change} change
 * @returns {boolean} Whether the change touched any.
 */
export function followTables(tables, change) {
  const operations = change.operations.filter(({ type }) => type === "ap_table");
  for (const { id, new: values } of operations) {
    if (!values) delete tables[id];
    else {
      const table = (tables[id] = { ...tables[id], ...values, key: id });
      if (values.bands) table.cells = cellsOf(values.bands, table.scale);
    }
  }
  return operations.length > 0;
}

/** One letter for each rating, ordered by S, then O, then D. */
function cellsOf(bands, scale) {
  const letters = new Array(scale ** 3);
  for (const { severity, occurrence, detection, priority } of bands) {
    for (let s = severity[0]; s <= severity[1]; s++) {
      for (let o = occurrence[0]; o <= occurrence[1]; o++) {
        const line = ((s - 1) * scale + o - 1) * scale;
        letters.fill(priority, line + detection[0] - 1, line + detection[1]);
      }
    }
  }
  return letters.join("");
}
