"""Works out the scale of the ratings, and turns their text into numbers on it."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _

from apps.failures.methods.ratings import RATINGS
from apps.tables import Cell
from apps.tables.cells import number, text
from apps.tables.labels import Phrases

from .body import Body
from .fields import RATINGS_AFTER
from .mapping import Mapping
from .notes import Notes, quote
from .results import ERROR, INFO, WARNING
from .values import is_nothing, rating_number
from .vocabulary import VOCABULARY

_RANGE = re.compile(r"(?<![\d.])[01]\s*(?:[-–—~～]|\.\.+|to|bis|à|a|부터)\s*(10|[2-9])(?![\d.]\d|\d)")
_POINTS = re.compile(r"(10|[2-9])(?:\s*(?:점|단계|-?points?).*)?")
_SCALE = Phrases("scale, rating scale, 척도, 평가 척도, 등급 척도, Skala, échelle, escala, 评分范围, 尺度")
_LEVEL = re.compile(r"(\d\d?)\s*[-–:=.]\s*[^\W\d]")
#: The severity classes of ISO 26262, or of an incident tracker.
_CLASS = re.compile(r"S[0-4]")
_WORST = Phrases("very high, catastrophic, highest, worst, 매우 높음, 치명적, 파국")
#: With this many ratings and none above 5, a scale of 1 to 10 is the less likely.
_ENOUGH = 15
_LEGEND_ROWS = 200


def legend_scales(rows: Sequence[Sequence[Cell]]) -> list[tuple[int, bool]]:
    """For each rating legend among the rows, its highest rank and whether it calls rank 1 the worst."""
    rows = rows[:_LEGEND_ROWS]
    found = []
    for column in range(min(len(rows[0]), 60) if rows else 0):
        run: list[tuple[int, int]] = []
        for row, cells in enumerate([*rows, None]):
            rank = _rank(cells[column]) if cells else None
            step = run[-1][1] - run[-2][1] if len(run) > 1 else 0
            if rank is not None and run and abs(rank - run[-1][1]) == 1 and step in (0, rank - run[-1][1]):
                run.append((row, rank))
                continue
            ranks = {value: place for place, value in run}
            if 1 in ranks and 3 <= max(ranks) <= 10 and _about_ratings(rows[max(run[0][0] - 6, 0) : run[0][0]]):
                found.append((max(ranks), any(text(cell) in _WORST for cell in rows[ranks[1]])))
            run = [] if rank is None else [(row, rank)]
    return found


def _rank(cell: Cell) -> int | None:
    value = number(cell)
    if value is None and isinstance(cell, str) and (level := _LEVEL.match(cell)):
        return int(level[1])
    return int(value) if value is not None and value.is_integer() else None


def _about_ratings(rows: Sequence[Sequence[Cell]]) -> bool:
    """A revision list counts 1, 2, 3 as well, but not under the name of a rating."""
    labels = [cell for row in rows for cell in row if isinstance(cell, str) and len(cell) > 1]
    return any(
        _SCALE.within(label) or any(VOCABULARY.match(label).get(key, 0) > 0.5 for key in RATINGS) for label in labels
    )


class Ratings:
    """The rating columns of a sheet, as numbers."""

    def __init__(self, body: Body, mapping: Mapping, notes: Notes) -> None:
        self.body, self.mapping, self.notes = body, mapping, notes
        self.columns = {key: index for key in (*RATINGS, *RATINGS_AFTER) if (index := mapping.first(key)) is not None}
        self.counts = {key: Counter(body.texts[index]) for key, index in self.columns.items()}
        self.numbers = {written: rating_number(written) for counts in self.counts.values() for written in counts}
        #: The fields whose whole column is on a scale that we do not have.
        self.foreign = {key for key in self.columns if self._is_foreign(key)}

    def _is_foreign(self, key: str) -> bool:
        filled = {
            written: count
            for written, count in self.counts[key].items()
            if not is_nothing(written) and written[0] not in "=#"
        }
        total = sum(filled.values())
        numbers = [(value, count) for written, count in filled.items() if (value := self.numbers[written]) is not None]
        large = sum(count for value, count in numbers if value >= 15)
        fractions = sum(count for value, count in numbers if 0 < value < 1)
        worded = total - sum(count for _value, count in numbers)
        return (
            (large > 1 and large >= total / 4)
            or (fractions > 1 and fractions >= total / 2)
            or (total > 0 and all(map(_CLASS.fullmatch, filled)))
            or (worded > 2 and worded > 0.8 * total)
        )

    def find_scale(self, title_block: list[tuple[str, str]], legends: Iterable[tuple[int, bool]]) -> int:
        chosen = self.notes.choice.scale
        if chosen is not None and 2 <= chosen <= 10:
            return chosen
        used: Counter[int] = Counter()
        for key in self.columns.keys() - self.foreign:
            for written, count in self.counts[key].items():
                if (value := self.numbers[written]) in range(1, 11):
                    used[int(value or 0)] += count * (key in RATINGS)
        highest = max(used, default=0)
        stated = self._stated(title_block)
        if stated and sum(count for value, count in used.items() if value > stated) <= used.total() / 10:
            return stated
        if not highest:
            return 10
        legends = list(legends) if highest < 10 else []
        if legends and all(inverted for _top, inverted in legends):
            message = _("The legend calls 1 the worst rating. Faultsheet ranks the highest RPN as the greatest risk.")
            self.notes.add("inverted_scale", WARNING, message)
        tops = {top for top, _inverted in legends if top >= highest}
        if highest > 5 and (not tops or 10 in tops):
            return 10
        if len(tops) == 1 and highest <= 5:
            message = _("The ratings are read on a scale of 1 to %(scale)d, as the file's legend has it.")
            self.notes.add("scale_from_legend", INFO, message % {"scale": max(tops)})
            return max(tops)
        return self._ask_scale(highest, used.total(), tops)

    def _stated(self, title_block: list[tuple[str, str]]) -> int | None:
        for label, value in title_block:
            if label in _SCALE and (match := _RANGE.search(value) or _POINTS.fullmatch(value)):
                return int(match[1])
        headings = [
            self.mapping.columns[index].heading for key, index in self.columns.items() if key not in self.foreign
        ]
        hints = [int(top) for heading in headings for top in _RANGE.findall(" ".join((*heading.groups, *heading.own)))]
        return max(hints, default=None)

    def _ask_scale(self, highest: int, count: int, tops: set[int]) -> int:
        rows = zip(*(self.body.texts[self.columns[key]] for key in RATINGS if key in self.columns), strict=True)
        # A row with the top rating throughout would read as a mild one on 1 to 10, which is the worse mistake.
        at_top = highest > 3 and any(
            len(row) == 3 and all(self.numbers[cell] == highest for cell in row) for row in rows
        )
        short = highest <= 5 and (count >= _ENOUGH or at_top) and not self._has_priorities()
        default = max(tops) if tops else max(highest, 4) if short else 10
        if default == 4 and not tops and count < 3 * _ENOUGH and not at_top:
            default = 5
        scales = sorted({scale for scale in (3, 4, 5, 10, *tops) if scale >= highest})
        question = _("No rating is above %(highest)d. Which scale does the sheet use? AP exists only on 1 to 10.")
        options = {str(scale): _("1 to %(scale)d") % {"scale": scale} for scale in scales}
        return int(self.notes.ask("scale", question % {"highest": highest}, options, str(default)))

    def _has_priorities(self) -> bool:
        """The AP tables are for 1 to 10, so a file that gives an AP is on that scale."""
        index = self.mapping.first("ap")
        return index is not None and any(self.body.texts[index])

    def read(self, key: str, scale: int) -> tuple[list[int | None], dict[int, str]]:
        """A field's rating in each record, and the text of the cells that give none."""
        if key not in self.columns:
            return [None] * len(self.body.rows), {}
        index = self.columns[key]
        texts = self.body.texts[index]
        if key in self.foreign:
            examples = ", ".join(quote(written, 12) for written, _count in self.counts[key].most_common(6) if written)
            message = _("Column %(column)s is not on a scale of 1 to 10 (it holds %(values)s), so it is kept as text.")
            self.mapping.reasons[index] = _("Its scale is unknown, so it is kept as text in a custom column.")
            self.notes.add("unknown_scale", WARNING, message % {"column": self.mapping.name(index), "values": examples})
            return [None] * len(texts), {row: written for row, written in enumerate(texts) if written}
        valid = {
            written: int(value or 0)
            for written in self.counts[key]
            if (value := self.numbers[written]) in range(1, scale + 1)
        }
        bad = {written for written in self.counts[key] if written not in valid and not is_nothing(written)}
        kept = {row: written for row, written in enumerate(texts) if written in bad} if bad else {}
        message = _(
            "“%(value)s” is not a whole number from 1 to %(scale)d. The rating is left empty, and the text kept."
        )
        for row, written in kept.items():
            if (index, row) not in self.body.no_value and row not in self.body.merged[index]:
                self.notes.add(
                    "bad_rating", ERROR, message % {"value": quote(written), "scale": scale}, self.body.rows[row], index
                )
        return list(map(valid.get, texts)), kept
