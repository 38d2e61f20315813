/** Finds the member whom someone has begun to name after an @. */

const INITIALS = "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ";
const FINALS = [
  ..."ㄱㄲ",
  "ㄱㅅ",
  "ㄴ",
  "ㄴㅈ",
  "ㄴㅎ",
  ..."ㄷㄹ",
  ...[..."ㄱㅁㅂㅅㅌㅍㅎ"].map((second) => `ㄹ${second}`),
];
FINALS.push(..."ㅁㅂ", "ㅂㅅ", ..."ㅅㅆㅇㅈㅊㅋㅌㅍㅎ");
const VOWELS = [
  ..."ㅏㅐㅑㅒㅓㅔㅕㅖㅗ",
  "ㅗㅏ",
  "ㅗㅐ",
  "ㅗㅣ",
  ..."ㅛㅜ",
  "ㅜㅓ",
  "ㅜㅔ",
  "ㅜㅣ",
  ..."ㅠㅡ",
  "ㅡㅣ",
  "ㅣ",
];
const SYLLABLE = /[가-힣]/g;

/** @returns {[string, string, string]} The keys that type a Hangul syllable's initial, vowel and final. */
function parts(syllable) {
  const index = syllable.charCodeAt(0) - 0xac00;
  return [INITIALS[Math.floor(index / 588)], VOWELS[Math.floor(index / 28) % 21], FINALS[(index % 28) - 1] ?? ""];
}

/** On the way to 이수 the IME shows 잇, so names are compared by the keys that type them. */
const keystrokes = (text) =>
  text
    .normalize()
    .toLowerCase()
    .replace(SYLLABLE, (each) => parts(each).join(""));
const initials = (text) => text.normalize().replace(SYLLABLE, (each) => parts(each)[0]);

/**
 * @param {string} text
 * @param {number} caret
 * @returns {{start: number, query: string} | null} The mention that ends at the caret. An address is none.
 */
export function mentionAt(text, caret) {
  const found = /(?<![A-Za-z0-9._])@([^@\s][^@\n]{0,40}|)$/.exec(text.slice(0, caret));
  return found && { start: found.index, query: found[1] };
}

/**
 * @template {{name: string, username: string}} Member
 * @param {Member[]} members
 * @param {string} query Part of a name or username, or a Korean name's initial consonants.
 * @returns {Member[]} Those whose name starts so come first.
 */
export function matchMembers(members, query) {
  const typed = keystrokes(query);
  const place = ({ name, username }) => {
    const found = [keystrokes(name), initials(name), keystrokes(username)].map((text) => text.indexOf(typed));
    return Math.min(...found.filter((at) => at >= 0));
  };
  return members.filter((member) => place(member) < Infinity).sort((a, b) => place(a) - place(b));
}

/** By name, unless that would also name someone else. */
export function mentionFor(member, members) {
  const name = member.name.toLowerCase();
  const clashes = (other) =>
    other !== member && [other.name, other.username].some((each) => each.toLowerCase() === name);
  return `@${members.some(clashes) ? member.username : member.name}`;
}
