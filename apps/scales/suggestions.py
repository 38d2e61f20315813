"""Suggestions with their reasons: O from an item's failure rate, and actions from the failure category."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from apps.failures.choices import Category
from apps.failures.methods.occurrence import occurrence
from apps.failures.models import Mode, Worksheet
from apps.failures.rows import FlatRow
from apps.failures.scales import figure, limits
from apps.functions.models import Item

from .criteria import own_cells
from .plans import built_in_plans, own_plans


@dataclass(frozen=True)
class OccurrenceSuggestion:
    """Either a rank with its working, or what is missing: "item", "failure_rate", "design_life" or "limits"."""

    reason: str
    rank: int | None = None
    probability: float | None = None
    formula: str = ""
    missing: tuple[str, ...] = ()


@dataclass(frozen=True)
class ActionSuggestion:
    text: str
    reason: str


class Suggester:
    """For one worksheet. Use it under `ledger.consistent_read`. It writes nothing."""

    def __init__(self, worksheet: Worksheet) -> None:
        self.worksheet = worksheet
        self.limits = limits(worksheet.scale, own_cells(worksheet.project_id, worksheet.scale))
        self.no_item, self.no_rate = self._lacking("item"), self._lacking("failure_rate")

    @cached_property
    def by_item(self) -> dict[str, OccurrenceSuggestion]:
        """For the worksheet's items that have a failure rate."""
        used = Mode.objects.filter(worksheet=self.worksheet).values("link__item")
        items = Item.objects.filter(pk__in=used, failure_rate__isnull=False)
        lacking = self._lacking()
        return {str(item.pk): lacking if lacking.missing else self._worked_out(item) for item in items}

    @cached_property
    def by_category(self) -> dict[str, list[ActionSuggestion]]:
        own, found = own_plans(self.worksheet.project), {}
        for category, plans in (built_in_plans() | own).items():
            reason = _("A management plan for the failure category “%(category)s” (Seo et al. 2022, Table 5).")
            if category in own:
                reason = _("One of this project's management plans for the failure category “%(category)s”.")
            reason %= {"category": Category(category).label}
            found[category] = [ActionSuggestion(plan, reason) for plan in plans]
        return found

    def for_rows(self, rows: Iterable[FlatRow]) -> Iterator[dict[str, Any]]:
        """A plan that the row already has as an action is not suggested again."""
        for row in rows:
            taken = {action["text"] for action in row["actions"]}
            yield {
                "row": row["id"],
                "current_occurrence": row["occurrence"],
                "occurrence": self.by_item.get(row["item_id"], self.no_rate) if row["item_id"] else self.no_item,
                "actions": [each for each in self.by_category.get(row["category"], []) if each.text not in taken],
            }

    def _lacking(self, *missing: str) -> OccurrenceSuggestion:
        missing += ("design_life",) * (not self.worksheet.design_life) + ("limits",) * (None in self.limits)
        words = {
            "item": _("Name the row's item."),
            "failure_rate": _("Give the item a failure rate, under Functions."),
            "design_life": _("Give the design life in the worksheet's settings."),
            "limits": _("Give each occurrence rank its failures per 1,000, under Scales."),
        }
        reason = " ".join([_("O cannot be suggested yet."), *(words[each] for each in missing)])
        return OccurrenceSuggestion(reason, missing=missing)

    def _worked_out(self, item: Item) -> OccurrenceSuggestion:
        rate, life, figures = item.hourly_rate or 0, self.worksheet.design_life or 0, list(filter(None, self.limits))
        found = occurrence(rate, life, figures)
        limit = figures[min(found.rank, len(figures)) - 1]
        facts = {"item": item.name, "count": _rounded(found.per_thousand, figures), "limit": figure(limit)}
        where = _("That is more than the last figure of the scale, %(limit)s.")
        if found.rank <= len(figures):
            where = _("O %(rank)d is the lowest rank whose figure, %(limit)s, is not exceeded.")
        sentences = (
            _("Of 1,000 “%(item)s”, %(count)s fail within the design life."),
            where,
            _("This rule for the rank is Faultsheet's own, and the rate is the whole item's, not one cause's."),
        )
        reason = " ".join(sentences) % (facts | {"rank": found.rank})
        formula = f"p = 1 − exp(−{rate:.4g}/h × {life:,.10g} h) = {found.probability:.4g}"
        return OccurrenceSuggestion(reason, found.rank, found.probability, formula)


def _rounded(value: float, figures: list[float]) -> str:
    """With enough digits not to look like a figure of the scale that it only comes near."""
    rounded = (float(f"{value:.{digits}g}") for digits in range(3, 12))
    return figure(next((each for each in rounded if each not in figures), float(f"{value:.12g}")))
