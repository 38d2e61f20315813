/** Cells on the clipboard, as spreadsheets write and read them. */

const QUOTED = /"((?:[^"]|"")*)"(?=\t|\n|$)/y;
const PLAIN = /[^\t\n]*/y;

/**
 * Excel quotes a cell that holds a line break or a tab, and leaves quotes alone in any other. Other programs also quote
 * a cell that holds a quote.
 * @param {string} text
 * @returns {string[][]} Every line as long as the longest.
 */
export function parseCells(text) {
  const source = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const lines = [[]];
  for (let at = 0; at <= source.length; at++) {
    QUOTED.lastIndex = PLAIN.lastIndex = at;
    const quoted = QUOTED.exec(source);
    const [whole, inner] = quoted && /[\t\n"]/.test(quoted[1]) ? quoted : PLAIN.exec(source);
    lines.at(-1).push(inner?.replaceAll('""', '"') ?? whole);
    at += whole.length;
    if (source[at] === "\n") lines.push([]);
  }
  const width = lines.reduce((most, line) => Math.max(most, line.length), 0);
  return lines.map((line) => line.concat(Array(width - line.length).fill("")));
}

/** @param {string[][]} lines */
export function formatCells(lines) {
  const quoted = (text) => (/[\t\n]|^"/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return lines.map((line) => `${line.map(quoted).join("\t")}\r\n`).join("");
}

/**
 * The same cells as a table, in which Excel is told to take text as text, never as a formula or a date.
 * @param {string[][]} lines
 * @param {boolean[]} isText By column.
 */
export function formatTable(lines, isText) {
  const lineBreak = '<br style="mso-data-placement:same-cell">';
  const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll("\n", lineBreak);
  const cell = (text, at) => `<td${isText[at] ? ` style='mso-number-format:"\\@"'` : ""}>${escaped(text)}</td>`;
  return `<meta charset="utf-8"><table>${lines.map((line) => `<tr>${line.map(cell).join("")}</tr>`).join("")}</table>`;
}

/**
 * Gives each row of a merged cell its value. The plain text has it in the first row only; the table tells the rest.
 * @param {string[][]} lines Changed in place.
 * @param {string} html
 */
export function fillMerged(lines, html) {
  if (!/rowspan/i.test(html)) return;
  // Even here, the content policy would report each of Excel's styles.
  const unstyled = html.replace(/\bstyle\b/gi, "data-style");
  const rows = new DOMParser().parseFromString(unstyled, "text/html").querySelector("table")?.rows ?? [];
  if (rows.length !== lines.length) return;
  /** By column, the first row that no cell from above covers. */
  const freeFrom = [];
  [...rows].forEach((row, top) => {
    let left = 0;
    for (const { rowSpan, colSpan } of row.cells) {
      while (freeFrom[left] > top) left++;
      for (const line of lines.slice(top + 1, top + rowSpan)) if (left < line.length) line[left] ||= lines[top][left];
      for (let each = 0; each < colSpan; each++) freeFrom[left++] = top + rowSpan;
    }
  });
}
