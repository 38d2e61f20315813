/** Reads what was typed as apps/failures/fields.py does, so that a bad value is refused at once, and offline too. */
import { fill } from "../../lib/dom.js";
import { rounded } from "./kinds.js";

const MAX_TEXT = 32_767;
const DATE = /^(\d{4})\s*[-./년]\s*(\d{1,2})\s*[-./월]\s*(\d{1,2})\s*[.일]?$|^(\d{4})(\d\d)(\d\d)$/;
/** What the keys of the one-letter codes give while the keyboard is in Korean. */
const KOREAN_KEYS = { ㄴ: "s", ㄱ: "r", ㅡ: "m", ㅐ: "o", ㅔ: "p", ㅇ: "d", ㅑ: "i", ㅍ: "v" };

/** @typedef {import("./columns.js").Column} Column */

/**
 * @param {Column} column
 * @param {string} typed
 * @param {number} scale The highest rating.
 * @returns {{value?: any, error?: string}}
 */
export function clean(column, typed, scale) {
  const text = typed.normalize("NFC").replaceAll("\r\n", "\n").trim();
  const refuse = (message, more) => ({
    error: fill(message, { field: column.label, value: text.slice(0, 40), ...more }),
  });
  if (column.kind === "rating") {
    if (!text) return { value: null };
    const value = Number(/^(\d{1,2})(\.0+)?$/.exec(text.normalize("NFKC"))?.[1]);
    if (value >= 1 && value <= scale) return { value };
    return refuse(gettext("%(field)s must be a whole number from 1 to %(top)s, not “%(value)s”."), { top: scale });
  }
  if (column.kind === "decimal") {
    const value = text ? readDecimal(text.normalize("NFKC"), column.most === 1) : null;
    if (value <= column.most) return { value };
    return refuse(gettext("%(field)s must be a number from 0 to %(most)s, not “%(value)s”."), {
      most: figure(column.most),
    });
  }
  if (column.kind === "date") {
    const value = text ? readDate(text) : null;
    if (value !== undefined) return { value };
    return refuse(gettext("%(field)s must be a date such as 2026-03-05, not “%(value)s”."));
  }
  if (column.choices && text) {
    const found = matchingChoices(column, text);
    if (found.length === 1) return { value: found[0].value };
    const options = column.choices.map((choice) => (column.byLabel ? choice.label : choice.value)).join(", ");
    return refuse(gettext("%(field)s must be one of %(options)s, not “%(value)s”."), { options });
  }
  if (text.length > MAX_TEXT && [...text].length > MAX_TEXT) {
    return refuse(gettext("%(field)s is longer than %(most)s characters."), { most: MAX_TEXT });
  }
  if (text.includes("\0") || /\p{Surrogate}/u.test(text)) {
    return refuse(gettext("%(field)s holds a character that cannot be stored."));
  }
  return { value: text };
}

/**
 * The choice that `text` names by its code or its label, or else those that begin so.
 * @param {Column} column
 * @param {string} text
 */
export function matchingChoices(column, text) {
  const plain = (name) => name.replace(/[\s_/,&+]/g, "").toLowerCase();
  const typed = plain(column.byLabel ? text : [...text].map((key) => KOREAN_KEYS[key] ?? key).join(""));
  const those = (test) => column.choices.filter((choice) => [choice.value, ...choice.names].map(plain).some(test));
  const exact = those((name) => name === typed);
  return exact.length ? exact : those((name) => name.startsWith(typed));
}

/** @returns {number} NaN where it is none. A share may be a percentage. */
function readDecimal(text, isShare) {
  const percent = isShare && text.endsWith("%");
  const written = percent ? text.slice(0, -1).trimEnd() : text;
  const digits = written.replaceAll(",", /^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(written) ? "" : ".");
  const valid = digits.length <= 40 && /^(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?$/i.test(digits);
  return valid ? rounded(Number(digits) / (percent ? 100 : 1)) : NaN;
}

/** @returns {string | undefined} */
function readDate(text) {
  const [year, month, day] = DATE.exec(text)?.slice(1).filter(Boolean).map(Number) ?? [];
  const date = new Date(year, month - 1, day);
  const real = date.getFullYear() === year && date.getMonth() === month - 1 && date.getDate() === day;
  return real ? isoDate(date) : undefined;
}

/** @param {Date} date */
function isoDate(date) {
  const digits = (number, count) => String(number).padStart(count, "0");
  return `${digits(date.getFullYear(), 4)}-${digits(date.getMonth() + 1, 2)}-${digits(date.getDate(), 2)}`;
}

/** The local date, `days` from now. */
export function today(days = 0) {
  const date = new Date();
  date.setDate(date.getDate() + days);
  return isoDate(date);
}

/** @type {(a: any, b: any) => boolean} Null and "" are both an empty cell. */
export const sameValue = (a, b) => String(a ?? "") === String(b ?? "");

/** @type {(number: number) => string} */
export const figure = (number) => String(number).replace(/\B(?=(\d{3})+$)/g, ",");
