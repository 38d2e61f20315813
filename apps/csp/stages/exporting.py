"""A stage's lines as a spreadsheet."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.tables.writing import Column, Table

from ..models import SpareClass, StageState
from ..money import format_money
from . import wording
from .lines import Line, StageView
from .reading import Reader

_WIDTHS = {"name": 34, "part_number": 20, "reason": 34, "cost": 18, "cumulative": 18, "unit_price": 16}


def rows(lines: Iterable[Line], names: Iterable[str]) -> Iterator[list[str | float | None]]:
    """Money becomes a float here, at the very end, because that is all that a spreadsheet's cell can hold."""
    words = {"status": wording.statuses(), "spare_class": {each.value: str(each.label) for each in SpareClass}}
    for line in lines:
        values = [words[name].get(getattr(line, name)) if name in words else getattr(line, name) for name in names]
        yield [number(value) if isinstance(value, Decimal) else value for value in values]


def number(amount: Decimal | None) -> float | None:
    if amount is None:
        return None
    return int(amount) if amount == amount.to_integral_value() and abs(amount) < 2**53 else float(amount)


def signature(view: StageView) -> str:
    """The last step in words, or nothing for a stage that was never proposed."""
    stage = view.stage
    if stage.signed_at is None:
        return ""
    message = {
        StageState.DRAFT: _("Sent back by %(name)s, %(date)s"),
        StageState.PROPOSED: _("Proposed by %(name)s, %(date)s"),
        StageState.DECIDED: _("Decided by %(name)s, %(date)s"),
    }[StageState(stage.state)]
    return message % {"name": stage.signed_by, "date": f"{timezone.localtime(stage.signed_at):%Y-%m-%d}"}


def table(reader: Reader, key: str) -> Table:
    """An empty technical list comes with all the candidates, as a form to fill in."""
    view, labels = reader.view(key), wording.labels(key)
    lines = view.lines or (reader.others(view) if view.stage.is_list else [])
    columns = [
        Column(label, "text" if name in wording.TEXT else "number", _WIDTHS.get(name, 13), key=name)
        for name, label in labels.items()
    ]
    total = [number(view.total) if name == "cost" else None for name in labels]
    facts = [
        (pgettext("spares stage", "Plan"), reader.plan.name),
        (
            pgettext("spares stage", "State"),
            " · ".join(filter(None, [view.stage.get_state_display(), signature(view)])),
        ),
        (pgettext("spares stage", "Cap"), f"{format_money(view.cap, view.currency)} ({wording.share(view)})"),
        (pgettext("spares stage", "Version"), view.version[:12]),
        *((pgettext("spares stage", "Caution"), each) for each in wording.excesses(view) + wording.cautions(view)),
    ]
    totals = [[_("Total"), *total[1:]]]
    return Table(str(view.stage), columns, rows(lines, labels), len(lines), facts=facts, totals=totals)
