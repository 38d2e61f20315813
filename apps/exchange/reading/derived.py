"""Compares the file's own RPN, AP and "action required" with what its ratings give."""

from collections.abc import Sequence
from functools import cache

from django.utils.translation import gettext as _

from apps.failures.methods.priority import TABLES, PriorityTable
from apps.failures.methods.ratings import Assessment, Rating, assess
from apps.tables.cells import number

from . import values
from .body import Body
from .fields import RATINGS_AFTER
from .mapping import Mapping
from .notes import Notes, quote
from .results import INFO, WARNING


class Derived:
    def __init__(self, body: Body, mapping: Mapping, notes: Notes, table: PriorityTable | None, scale: int) -> None:
        self.body, self.mapping, self.notes, self.scale = body, mapping, notes, scale
        self.table = table
        self.assess = cache(lambda rating: assess(rating, self.table))

    def compare(self, key: str, ratings: Sequence[Rating], skipped: set[int]) -> dict[int, str]:
        """Notes each difference. Gives the cells that cannot be derived, which must be kept, by record."""
        index = self.mapping.first(key)
        if index is None:
            return {}
        kind, texts = key.removesuffix("_after"), self.body.texts[index]
        verdicts = {pair: self._verdict(kind, *pair) for pair in set(zip(texts, ratings, strict=True))}
        self.mapping.reasons.setdefault(index, _("Worked out from the ratings, so it is compared and not stored."))
        kept: dict[int, str] = {}
        different = []
        if any(verdicts.values()):
            for row, pair in enumerate(zip(texts, ratings, strict=True)):
                if verdicts[pair] and row not in skipped and (index, row) not in self.body.no_value:
                    if verdicts[pair] == "different":
                        different.append(row)
                    elif row not in self.body.merged[index]:
                        kept[row] = pair[0]
        if kind != key and not self.mapping.has(*RATINGS_AFTER):
            # The file gives a figure after action, but not the ratings behind it.
            kept, different = kept | {row: texts[row] for row in different}, []
        if kind == "ap" and different and (other := self._other_table(texts, ratings)):
            message = _("The AP in column %(column)s agrees with the %(table)s table throughout. Consider choosing it.")
            self.notes.add(
                "other_ap_table", WARNING, message % {"column": self.mapping.name(index), "table": other.name}
            )
        self._report(kind, index, different, ratings)
        # A column that mostly differs is worked out in some other way, and so is the file's own data.
        if len(different) > max(2, sum(map(bool, texts)) / 2):
            kept = {row: written for row, written in enumerate(texts) if written}
        if kept:
            self.mapping.reasons[index] = _(
                "Compared with ours. What the ratings do not give is kept in a custom column."
            )
        return kept

    def _verdict(self, kind: str, written: str, rating: Rating) -> str:
        """Gives "different", "underivable", or "" where nothing is amiss."""
        ours: Assessment = self.assess(rating)
        theirs: float | str | bool | None
        if values.is_nothing(written) or (kind == "rpn" and written == "0"):
            return ""
        if kind == "rpn":
            theirs, expected = values.stated_number(written), ours.rpn
            if ours.rpn == number(written, grouped=True) is not None:
                return ""
            return "underivable" if theirs is None or expected is None else "different" * (theirs != expected)
        theirs, mine = (
            (values.priority(written), ours.ap) if kind == "ap" else (values.flag(written), ours.action_required)
        )
        return "underivable" if theirs is None or mine is None else "different" * (theirs != mine)

    def _other_table(self, texts: list[str], ratings: Sequence[Rating]) -> PriorityTable | None:
        stated = {(values.priority(written), rating) for written, rating in zip(texts, ratings, strict=True)}
        for table in TABLES.values():
            if table.scale == self.scale and all(assess(rating, table).ap in (None, ap) for ap, rating in stated if ap):
                return table
        return None

    def _report(self, kind: str, index: int, rows: list[int], ratings: Sequence[Rating]) -> None:
        severity = self.table.action_severity if self.table else None
        required = _("The file says “%(theirs)s”, but action is required where AP is H.")
        if severity:
            required = _("The file says “%(theirs)s”, but action is required where S is %(from)d or more or AP is H.")
        message = {
            "rpn": _("The file's RPN is %(theirs)s, but %(s)s × %(o)s × %(d)s is %(rpn)s."),
            "ap": _("The file's AP is %(theirs)s, but the %(table)s table gives %(ap)s for S %(s)s, O %(o)s, D %(d)s."),
            "action_required": required,
        }[kind]
        for row in rows:
            ours, (s, o, d) = self.assess(ratings[row]), ratings[row]
            facts = {
                "theirs": quote(self.body.texts[index][row]),
                "from": severity,
                "s": s,
                "o": o,
                "d": d,
                "rpn": ours.rpn,
                "ap": ours.ap,
            }
            facts["table"] = self.table.name if self.table else ""
            level = INFO if row in self.body.merged[index] and kind != "rpn" else WARNING
            self.notes.add(f"{kind}_differs", level, message % facts, self.body.rows[row], index)
