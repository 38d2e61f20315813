/** Counts the lines of wrapped text without laying it out. The figures match those of worksheet.css. */

export const LINE_HEIGHT = 18;
export const MAX_LINES = 8;
/** A cell's padding and border. */
export const EXTRA_HEIGHT = 11;
const EXTRA_WIDTH = 15;
const MAX_REMEMBERED = 30_000;

let context;
/** @type {Map<string, number>} */
const wordWidths = new Map();
/** @type {Map<number, Map<string, number>>} By column width and text. */
const counts = new Map();

/** Call it when a font has loaded. */
export function forgetMeasures() {
  context = null;
  wordWidths.clear();
  counts.clear();
}

/** @param {string} text */
function widthOf(text) {
  if (!wordWidths.has(text)) {
    if (wordWidths.size > MAX_REMEMBERED) wordWidths.clear();
    context ??= Object.assign(document.createElement("canvas").getContext("2d"), {
      font: `13px ${getComputedStyle(document.body).fontFamily}`,
    });
    wordWidths.set(text, context.measureText(text).width);
  }
  return wordWidths.get(text);
}

/** The width of a column that shows `text` unwrapped. */
export function widthFor(text) {
  return Math.ceil(Math.max(...text.slice(0, 400).split("\n").map(widthOf))) + EXTRA_WIDTH + 2;
}

/**
 * @param {string} text
 * @param {number} width The column's.
 */
export function countLines(text, width) {
  if (!(counts.get(width)?.size < MAX_REMEMBERED)) counts.set(width, new Map());
  const known = counts.get(width);
  if (!known.has(text)) known.set(text, wrap(text.slice(0, 2000), width - EXTRA_WIDTH - 1));
  return known.get(text);
}

function wrap(text, room) {
  let lines = 0;
  for (const paragraph of text.split("\n")) {
    let used = 0;
    lines++;
    for (const word of paragraph.split(" ")) {
      if (lines >= MAX_LINES) return MAX_LINES;
      const width = widthOf(word);
      if (used && used + width > room) [lines, used] = [lines + 1, 0];
      // A word longer than a line breaks anywhere.
      for (const part of width > room ? word : [word]) {
        if (used && used + widthOf(part) > room) [lines, used] = [lines + 1, 0];
        used += widthOf(part);
      }
      used += widthOf(" ");
    }
  }
  return Math.min(lines, MAX_LINES);
}
