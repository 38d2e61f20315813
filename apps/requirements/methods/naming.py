"""Which tests a cell names, and which of them the team's earlier entries belong to."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Mapping
from itertools import pairwise
from typing import TypeVar

K = TypeVar("K", bound=Hashable)

_BULLET = re.compile(r"^[ \t]*(?:[-*][ \t]+|[•·○●▪■□ㆍ][ \t]*)", re.MULTILINE)
_NUMBER = re.compile(r"(?<!\S)(?:\(?(\d{1,2})\)|(\d{1,2})\.(?!\d)|([①-⑳]))\s*")
_NOTHING = {"none", "n/a", "na", "tbd", "no action", "없음", "해당 없음", "해당없음", "미정"}


def key_of(wording: str) -> str:
    """Wordings that differ only in case, width, spacing or a final full stop are one."""
    return " ".join(unicodedata.normalize("NFKC", wording).casefold().split()).rstrip(". ")


def named_tests(cell: str) -> list[str]:
    """A cell is one test, unless it is a bulleted or numbered list: a bare line break is often just wrapping."""
    cell = cell.strip()
    marks = list(_BULLET.finditer(cell)) if _BULLET.match(cell) else _numbering(cell)
    spans = [mark.span() for mark in marks] or [(0, 0)]
    parts = [cell[start:end].strip() for (_, start), (end, _) in pairwise([*spans, (len(cell), 0)])]
    return [part for part in parts if any(map(str.isalnum, part)) and key_of(part) not in _NOTHING]


def _numbering(cell: str) -> list[re.Match[str]]:
    marks: list[re.Match[str]] = []
    for mark in _NUMBER.finditer(cell):
        number = int(mark[1] or mark[2] or unicodedata.numeric(mark[3]))
        if number == len(marks) + 1 and (marks or mark.start() == 0):
            marks.append(mark)
    return marks


def attach(tests: Mapping[str, Collection[str]], entries: Mapping[K, tuple[str, Collection[str]]]) -> dict[str, K]:
    """The entry of each test that has one. `tests` gives a key's sources, and `entries` an entry's key and sources.

    An entry stays with its wording while that is in use. Otherwise it follows its sources to the free test that has
    most of them. Where that is in doubt, between two tests or two entries, it is left out: an orphan.
    """
    attached: dict[str, K] = {}
    for entry, (key, _sources) in entries.items():
        if key in tests:
            attached.setdefault(key, entry)
    loose = {entry: sources for entry, (key, sources) in entries.items() if key not in tests}
    free = defaultdict(list)
    for key in tests.keys() - attached.keys() if loose else ():
        for source in tests[key]:
            free[source].append(key)
    claims = defaultdict(list)
    for entry, sources in loose.items():
        best = Counter(key for source in sources for key in free.get(source, ())).most_common(2)
        if len(best) == 1 or (best and best[0][1] > best[1][1]):
            claims[best[0][0]].append(entry)
    return attached | {key: claimants[0] for key, claimants in claims.items() if len(claimants) == 1}
