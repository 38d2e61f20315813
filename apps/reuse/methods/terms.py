"""Turns what someone typed into patterns that Python and PostgreSQL read alike.

Korean is matched without a dictionary: spaces inside a word are free, a particle may be attached on either side, and
a syllable that is still being composed stands for all that it can become (The Unicode Standard, section 3.12).
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from apps.failures.methods.comparison import Piece

MAX_QUERY, MAX_WORDS = 200, 12

_FIRST, _VOWELS, _FINALS = 0xAC00, 21, 28
_INITIAL = "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ"
_FINAL = " ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ"
#: The two keys that make each double final.
_DOUBLE = {
    each[0]: (each[1], each[2])
    for each in "ㄳㄱㅅ ㄵㄴㅈ ㄶㄴㅎ ㄺㄹㄱ ㄻㄹㅁ ㄼㄹㅂ ㄽㄹㅅ ㄾㄹㅌ ㄿㄹㅍ ㅀㄹㅎ ㅄㅂㅅ".split()  # noqa: SIM905
}
#: How many of the vowels after ㅗ, ㅜ and ㅡ begin with that key.
_GROWING = {8: 3, 13: 3, 18: 1}
_PARTICLES = "에서는|으로는|에서의|으로|에서|에는|부터|까지|보다|이|가|은|는|을|를|의|에|로|와|과|도|만"
_ENDING = re.compile(f"(.+?)(?:{_PARTICLES})")
_GAP = r"(?:[의이가은는을를에와과로]?\s+)?"


@dataclass(frozen=True)
class Term:
    """One word. Both patterns are in lower case."""

    #: For LIKE, which is several times quicker than a regular expression, and so goes first.
    like: str
    regex: str
    #: Whether `like` alone finds exactly what `regex` does.
    plain: bool
    #: The letters that have a capital: "", "ascii" or "any".
    cased: str
    #: The lowest and the highest code point that a match can begin with.
    first: tuple[int, int]


def terms_of(query: str, *, typing: bool = False) -> list[Term]:
    """While `typing`, the last syllable may be unfinished."""
    text = "".join(each if each.isprintable() else " " for each in unicodedata.normalize("NFC", query))
    words = text.lower().split()
    last = len(words) - 1 if typing and not text.endswith(" ") else None
    return list(dict.fromkeys(_term(word, unfinished=place == last) for place, word in enumerate(words)))


def _is_korean(letter: str) -> bool:
    return "가" <= letter <= "힣" or "ㄱ" <= letter <= "ㅣ"


def _term(word: str, *, unfinished: bool) -> Term:
    capitals = [each for each in word if each.upper() != each]
    cased = "" if not capitals else "ascii" if "".join(capitals).isascii() else "any"
    if not any(map(_is_korean, word)):
        return Term(_for_like(word), "".join(map(_escaped, word)), True, cased, _span(word[0]))
    letters, sure = list(map(_escaped, word)), word
    if unfinished and _is_korean(word[-1]):
        letters[-1], sure = _completions(word[-1]), word[:-1]
    regex = _GAP.join(letters)
    if not unfinished and (ending := _ENDING.fullmatch(word)):
        sure = ending[1]
        # One syllable is too little to go by unless the word ends there: 길이 must not find 길게.
        end = f"(?=(?:{_PARTICLES})?(?![가-힣]))" if len(sure) == 1 else ""
        regex = f"(?:{regex}|{_GAP.join(letters[: len(sure)])}{end})"
    return Term("%".join(map(_for_like, sure)), regex, False, cased, _span(word[0]))


def _span(letter: str) -> tuple[int, int]:
    """For Korean, all syllables with its initial consonant."""
    block = _VOWELS * _FINALS
    if letter in _INITIAL or "가" <= letter <= "힣":
        first = _FIRST + block * (_INITIAL.index(letter) if letter in _INITIAL else (ord(letter) - _FIRST) // block)
        return first, first + block - 1
    low, high = sorted((ord(letter), ord(letter.upper()[0])))
    return low, high


def _for_like(text: str) -> str:
    return re.sub(r"[\\%_]", r"\\\g<0>", text)


def _escaped(letter: str) -> str:
    return f"\\{letter}" if letter.isascii() and not letter.isalnum() else letter


def _starting(initial: str) -> str:
    first, last = map(chr, _span(initial))
    return f"[{first}-{last}{initial}]"


def _completions(letter: str) -> str:
    """All that more keys can make of it. A final consonant may turn out to begin the next syllable."""
    if letter < "가":
        return _starting(letter) if letter in _INITIAL else letter
    rest, number = divmod(ord(letter) - _FIRST, _FINALS)
    bare = ord(letter) - number
    if not number:
        return f"[{letter}-{chr(bare + _FINALS * (1 + _GROWING.get(rest % _VOWELS, 0)) - 1)}]"
    final = _FINAL[number]
    grown = "".join(chr(bare + _FINAL.index(double)) for double, keys in _DOUBLE.items() if keys[0] == final)
    stays, moves = _DOUBLE.get(final, (" ", final))
    return f"(?:[{letter}{grown}]|{chr(bare + _FINAL.index(stays))}{_GAP}{_starting(moves)})"


def mark(text: str, terms: Sequence[Term]) -> list[Piece]:
    """The text in pieces, of which those that a term matches are `changed`."""
    marked = [False] * len(text)
    for term in terms:
        for found in re.finditer(term.regex, text, re.IGNORECASE):
            marked[found.start() : found.end()] = [True] * len(found[0])
    runs = groupby(zip(text, marked, strict=True), key=lambda pair: pair[1])
    return [Piece("".join(letter for letter, _ in run), matched) for matched, run in runs]


def excerpt(pieces: Sequence[Piece], around: int = 90) -> list[Piece]:
    """Shortens the long stretches between matches."""

    def shortened(place: int, text: str) -> str:
        head, tail = text[:around] if place else "", text[-around:] if place < len(pieces) - 1 else ""
        return text if len(text) <= 2 * around else f"{head}…{tail}"

    return [each if each.changed else Piece(shortened(place, each.text), False) for place, each in enumerate(pieces)]
