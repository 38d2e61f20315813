"""The same figures across a user's projects."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.growth.tracking.wording import TONES
from apps.projects import access
from apps.projects.models import Project
from apps.reports.blocks import Figure
from apps.tables.writing import Column, Table

from . import plans
from .figures import read_many
from .shapes import Figures, GrowthPlan, SparesPlan
from .summary import headline

#: The worst first.
_VERDICTS = ("behind", "at_risk", "undecided", "on_track", "ahead", "no_data")
_TAGS = {"good": "tag-success", "warning": "tag-warning", "bad": "tag-danger"}
#: The headline figures that mean something when added across projects.
_ADDITIVE = ("action_required", "ap_high", "overdue", "production_high", "stale")


@dataclass(frozen=True)
class Line:
    """A project. Of several plans, it shows the one that stands worst."""

    figures: Figures
    headline: Sequence[Figure]

    @property
    def growth(self) -> GrowthPlan | None:
        return min(self.figures["growth"], key=lambda each: _VERDICTS.index(each["verdict"]), default=None)

    @property
    def verdict(self) -> tuple[str, str]:
        """Its label, and the class of its tag."""
        key: Any = self.growth["verdict"] if self.growth else None
        return (str(plans.VERDICT_LABELS[key]), _TAGS.get(TONES[key], "")) if key else ("", "")

    @property
    def dearest(self) -> SparesPlan | None:
        capped = (each for each in self.figures["spares"] if Decimal(each["cap"]))
        return max(capped, key=lambda each: Decimal(each["spent"]) / Decimal(each["cap"]), default=None)

    @property
    def budget(self) -> float | None:
        return plans.share(self.dearest["spent"], self.dearest["cap"]) if self.dearest else None

    @property
    def scarcest(self) -> SparesPlan | None:
        rated = (each for each in self.figures["spares"] if each["availability"] is not None)
        return min(rated, key=lambda each: each["availability"] or 0, default=None)

    @property
    def availability(self) -> float | None:
        return 100 * (self.scarcest["availability"] or 0) if self.scarcest else None


def projects_of(user: User, *, archived: bool = False) -> QuerySet[Project]:
    return access.visible(Project.objects.filter(archived=archived), user, via="pk").order_by("name", "id")


def read_lines(user: User) -> list[Line]:
    return [Line(each, headline(each).figures) for each in read_many([one.pk for one in projects_of(user)])]


def added_up(lines: Sequence[Line]) -> list[int | None]:
    """One for each headline figure."""
    sums = Counter[str]()
    for figure in (each for line in lines for each in line.headline):
        sums[figure.key] += int(figure.value or 0)
    return [sums[each.key] if each.key in _ADDITIVE else None for each in lines[0].headline] if lines else []


def as_table(lines: Sequence[Line]) -> Table:
    def rounded(value: float | None, decimals: int) -> float | None:
        return None if value is None else round(value, decimals)

    heads = [f"{each.label} ({each.unit})" if each.unit else each.label for line in lines[:1] for each in line.headline]
    heads += [f"{_('Spares budget used')} (%)", f"{_('Supply availability')} (%)"]
    columns = [Column(_("Project"), width=36), *(Column(each, "number", 14) for each in heads)]
    rows = [
        [
            line.figures["project"]["name"],
            *(rounded(each.value, each.decimals) for each in line.headline),
            *(rounded(line.budget, 1), rounded(line.availability, 2), line.verdict[0]),
        ]
        for line in lines
    ]
    marking = ", ".join(sorted({line.figures["project"]["marking"] for line in lines} - {""}))
    columns.append(Column(_("Growth against plan")))
    return Table(_("Portfolio"), columns, rows, len(rows), marking=(_("Confidentiality marking"), marking))
