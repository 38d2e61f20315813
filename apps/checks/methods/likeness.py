"""Finds failure modes that are worded almost alike.

Two texts are alike where they differ only in case, spacing, punctuation, endings, filler words, which end comes first,
or one slip of the keyboard. A score of similarity would not do: "Valve stuck open" and "Valve stuck closed" score
higher than most true duplicates. Here another word or another number always makes another mode.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from rapidfuzz.distance import OSA

#: Each text is compared with this many neighbours in alphabetical order, read from either end, so the work is linear.
WINDOW = 12
_MOST_ROTATED_WORDS = 12

#: Numbers keep their point, and signs that carry meaning count as words.
_WORDS = re.compile(r"\d+(?:[.,]\d+)*|[^\W\d_]+|[+<>≤≥↑↓]|(?<!\w)-(?=\d)|-(?!\s*\w)(?<=\w-)")
_FILLERS = frozenset(("the", "of", "is", "are", "too", "occur", "발생", "현상", "됨", "함"))
_ENGLISH_ENDING = re.compile(r"(?<=[a-z]{3})(?:ages?|ing|ed|es|(?<!s)s|e)$")
_KOREAN_ENDING = re.compile(r"(?<=[가-힣])(?:발생)?(?:됨|된다|됩니다|함|한다|합니다|발생|[이가은는을를의])$")
_LEADING_CONSONANT = re.compile("[\u1100-\u1112]")
#: In shorter words, one letter makes another word: stall and spall, 진동 and 전동. Two swapped letters seldom do, so
#: their word may be one shorter; a replaced letter often does, so its word must be one longer.
_LEAST_LETTERS, _LEAST_SYLLABLES = 5, 3


def words_of(text: str) -> list[str]:
    return _WORDS.findall(unicodedata.normalize("NFKC", text).casefold())


def wording(text: str) -> str:
    """The same for texts that differ only in case, spacing and punctuation."""
    return _joined(words_of(text))


def _joined(words: list[str]) -> str:
    return "".join([f" {word} " if word[0].isdigit() else word for word in words])


@lru_cache(maxsize=20_000)
def _stem(word: str) -> str:
    return (_ENGLISH_ENDING if word.isascii() else _KOREAN_ENDING).sub("", word)


def _stems(words: list[str]) -> list[str]:
    return [stem for word in words if word not in _FILLERS and (stem := _stem(word)) not in _FILLERS] or words


def alike_pairs(texts: Sequence[str]) -> list[tuple[int, int]]:
    """(earlier, later) indexes. A text is the later one of at most one pair."""
    written = list(map(words_of, texts))
    stems = list(map(_stems, written))
    twins: dict[int, int] = {}
    first: dict[tuple[tuple[str, ...], str], int] = {}
    by_numbers: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for index, words in enumerate(stems):
        if not words:
            continue
        numbers = tuple(word for word in words if word[0].isdigit())
        turns = range(len(words) if len(words) <= _MOST_ROTATED_WORDS else 1)
        spellings = (_joined(written[index]), "".join(words), min(" ".join(words[at:] + words[:at]) for at in turns))
        earliest = min(first.setdefault((numbers, spelling), index) for spelling in spellings)
        if earliest < index:
            twins[index] = earliest
        else:
            by_numbers[numbers].append(index)
    for indexes in by_numbers.values():
        if len(indexes) > 1:
            for earlier, later in _one_key_apart({index: " ".join(stems[index]) for index in indexes}):
                if earlier < twins.get(later, later) and _slipped(stems[earlier], stems[later]):
                    twins[later] = earlier
    return [(earlier, later) for later, earlier in sorted(twins.items())]


def _one_key_apart(texts: dict[int, str]) -> Iterator[tuple[int, int]]:
    # A Korean syllable is taken apart, since each of its letters is a key.
    keyed = {index: unicodedata.normalize("NFD", text) for index, text in texts.items()}
    for step in (1, -1) if len(keyed) > WINDOW + 1 else (1,):
        order = sorted((text[::step], index) for index, text in keyed.items())
        for place, (text, index) in enumerate(order):
            for other_text, other in order[place + 1 : place + 1 + WINDOW]:
                if OSA.distance(text, other_text, score_cutoff=1) == 1:
                    yield min(index, other), max(index, other)


def _slipped(words: list[str], others: list[str]) -> bool:
    """Whether the one key in which two texts differ reads as a slip, and not as another word."""
    differing = [pair for pair in zip(words, others, strict=False) if pair[0] != pair[1]]
    if len(words) != len(others) or len(differing) != 1:
        return False
    one, other = differing[0]
    shorter = min(len(one), len(other))
    if "가" <= one[0] <= "힣":  # another leading consonant is another word: 과열 and 파열, 고전압 and 초전압
        leading = [_LEADING_CONSONANT.findall(unicodedata.normalize("NFD", word)) for word in (one, other)]
        return shorter >= _LEAST_SYLLABLES and leading[0] == leading[1]
    least = _LEAST_LETTERS + (0 if len(one) != len(other) else -1 if sorted(one) == sorted(other) else 1)
    # Most opposites are made at the start of a word. In Chinese or Japanese, one sign is a word.
    return one[0] == other[0] and one[0] < "\u2e80" and shorter >= least
