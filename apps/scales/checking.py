"""What is wrong with an AP table, in words that name the ratings."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from apps.failures.methods.priority import Band, PriorityTable, Span

from .methods.bands import Box, coverage, reversals

MOST_BANDS = 1000


@dataclass(frozen=True)
class Remark:
    #: "range", "gap" or "overlap", which are refused, or "reversal", which is a warning.
    code: str
    message: str
    #: The ranges of S, O and D concerned.
    ratings: Box
    #: Counted from 0.
    bands: tuple[int, ...] = ()

    @property
    def refused(self) -> bool:
        return self.code != "reversal"


def span_text(span: Span) -> str:
    return str(span[0]) if span[0] == span[1] else f"{span[0]}–{span[1]}"


def _named(box: Box) -> str:
    return ", ".join(f"{letter} {span_text(span)}" for letter, span in zip("SOD", box, strict=True))


def remarks(bands: Sequence[Band], scale: int) -> list[Remark]:
    """The faults of a table, or its warnings once it has none."""
    return _ranges(bands, scale) or _coverage(bands, scale) or _reversals(PriorityTable("", "", scale, tuple(bands)))


def _ranges(bands: Sequence[Band], scale: int) -> list[Remark]:
    message = _("Band %(band)d (%(ratings)s): a range runs from low to high, within 1–%(top)d.")
    found = []
    for index, band in enumerate(bands):
        box = (band.severity, band.occurrence, band.detection)
        if not all(1 <= low <= high <= scale for low, high in box):
            facts = {"band": index + 1, "ratings": _named(box), "top": scale}
            found.append(Remark("range", message % facts, box, (index,)))
    return found


def _coverage(bands: Sequence[Band], scale: int) -> list[Remark]:
    gaps, overlaps = coverage(bands, scale)
    found = [Remark("gap", _("No band covers %(ratings)s.") % {"ratings": _named(box)}, box) for box in gaps]
    for each in overlaps:
        facts = {"first": each.bands[0] + 1, "second": each.bands[1] + 1, "ratings": _named(each.box)}
        message = _("Bands %(first)d and %(second)d both cover %(ratings)s.") % facts
        found.append(Remark("overlap", message, each.box, each.bands))
    return found


def _reversals(table: PriorityTable) -> list[Remark]:
    message = _("%(ratings)s gives %(ap)s, but with %(rating)s one lower it gives %(milder)s.")
    found = []
    for each in reversals(table):
        facts = {"ratings": _named(each.box), "ap": each.priority, "rating": "SOD"[each.axis], "milder": each.milder}
        found.append(Remark("reversal", message % facts, each.box))
    return found
