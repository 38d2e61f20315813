/** Reads numbers as people type them, as apps/growth/numerals.py does. */

const UNIT = /\s*(%|h|hrs?|hours?|trials?|시간|회|발)$/i;
const THOUSANDS = /^[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?$/;
const DECIMAL_COMMA = /^([1-9]\d{0,2}([. ]\d{3})+|\d*),\d+$/;

/**
 * Such as "1,200 h", "0,8" or "80%". Anything else stays text, for the server to refuse.
 * @param {string} text
 * @returns {number | string}
 */
export function numberOf(text) {
  const typed = text.normalize("NFKC").trim();
  let bare = typed.replace(UNIT, "");
  if (THOUSANDS.test(bare)) bare = bare.replace(/[, ]/g, "");
  else if (DECIMAL_COMMA.test(bare)) bare = bare.replace(/[. ]/g, "").replace(",", ".");
  const value = Number(bare);
  if (!bare || !Number.isFinite(value)) return typed;
  return typed.endsWith("%") ? Number((value / 100).toPrecision(12)) : value;
}

/**
 * The commas separate values in "5,10" and "0.5,0.7", but not in "1,000 2,000" or "0,6 0,7".
 * @param {string} text
 */
export function listOf(text) {
  const words = text.normalize("NFKC").split(/,?[\s;]+|,$/).filter(Boolean);
  const isOne = (word) => typeof numberOf(word) === "number" && (words.length > 1 || THOUSANDS.test(word) || word.startsWith("0,"));
  return words
    .flatMap((word) => (isOne(word) ? word : word.split(",")))
    .filter(Boolean)
    .map(numberOf);
}
