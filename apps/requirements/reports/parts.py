"""What the trace and the DVP&R share as reports."""

from collections.abc import Iterable, Sequence
from itertools import islice

from django.utils.translation import gettext as _

from apps.reports.blocks import Column, Derivation, Figure
from apps.reports.palette import Tone

from ..models import Result

_MOST_NAMED = 12


def priority_column(label: str) -> Column:
    return Column("ap", label, "badge", tones={"H": "high", "M": "medium", "L": "low"})


def result_tones() -> dict[str, Tone]:
    return {str(Result.PASSED.label): "good", str(Result.FAILED.label): "bad"}


def count(key: str, label: str, value: int, rule: str, tone: Tone | None = None) -> Figure:
    return Figure(key, label, value, Derivation(rule), tone=tone if value else None)


def some(names: Sequence[str], joint: str = "\n") -> str:
    """A cell's worth of a list that may be very long."""
    shown: Iterable[str] = islice(names, _MOST_NAMED)
    rest = len(names) - _MOST_NAMED
    return joint.join([*shown, *([_("and %(count)s more") % {"count": f"{rest:,}"}] if rest > 0 else [])])
