"""A plan's candidates and its differences as tables."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.tables.writing import Column, Table

from ..models import Plan
from ..staleness import differences
from ..wording import COLUMNS, DERIVED
from .reading import described

_TEXTS = {"name": 32, "part_number": 18, "essential": 12, "spare_class": 18, "reason": 48}


def _price(written: str | None) -> float | str | None:
    """A number, which can be summed, unless a spreadsheet's fifteen digits would change it."""
    if written is None:
        return None
    return float(written) if Decimal(f"{float(written):.15g}") == Decimal(written) else written


def candidates_table(plan: Plan) -> Table:
    labels = COLUMNS | DERIVED | {"unit_price": f"{COLUMNS['unit_price']} ({plan.currency})"}
    columns = [
        Column(str(label), "text" if name in _TEXTS else "number", _TEXTS.get(name, 15))
        for name, label in labels.items()
    ]
    answers = {True: pgettext("spares", "Yes"), False: pgettext("spares", "No")}
    rows: list[list[Any]] = []
    for line in described(plan, plan.candidates.defer("basis")):
        line |= {"unit_price": _price(line["unit_price"]), "essential": answers[line["essential"]]}
        line["spare_class"] = line["spare_class"] and str(line["spare_class"].label)
        rows.append([line[name] for name in labels])
    return Table(pgettext("spares", "Candidates"), columns, rows, len(rows))


def differences_table(plan: Plan) -> Table:
    labels = (str(COLUMNS["name"]), pgettext("spares", "Figure"), _("In the plan"), _("In the project"))
    rows = [[each.name, each.label, *each.shown(plan.currency)] for each in differences(plan)]
    return Table(pgettext("spares", "Differences"), [Column(label, width=28) for label in labels], rows, len(rows))
