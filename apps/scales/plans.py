"""Each failure category's management plans, from which recommended actions are suggested."""

from collections.abc import Mapping, Sequence

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from apps.accounts.models import User
from apps.failures.choices import Category
from apps.projects.ledger import Writer, writing
from apps.projects.models import Project
from apps.web.errors import Conflict

from .models import ManagementPlans

MOST_PLANS = 20
LONGEST_PLAN = 500

#: Seo et al. 2022, Table 5.
_BUILT_IN = {
    Category.SAFETY.value: (
        pgettext_lazy("plan", "Design for safety"),
        pgettext_lazy("plan", "Check with support equipment"),
        pgettext_lazy("plan", "Operating procedure"),
        pgettext_lazy("plan", "Training procedure"),
    ),
    Category.RELIABILITY.value: (
        pgettext_lazy("plan", "Design for reliability"),
        pgettext_lazy("plan", "Design for quality"),
        pgettext_lazy("plan", "Built-in test"),
        pgettext_lazy("plan", "Check with test equipment"),
    ),
    Category.MAINTAINABILITY.value: (
        pgettext_lazy("plan", "Design for maintainability"),
        pgettext_lazy("plan", "Visual check"),
        pgettext_lazy("plan", "Preventive maintenance"),
        pgettext_lazy("plan", "Corrective maintenance"),
    ),
    Category.OTHER.value: (
        pgettext_lazy("plan", "Design for human factors"),
        pgettext_lazy("plan", "Design for economic feasibility"),
        pgettext_lazy("plan", "Other"),
    ),
}


def own_plans(project: Project) -> dict[str, list[str]]:
    """Of the categories whose plans the project has changed."""
    return dict(ManagementPlans.objects.filter(project=project).values_list("category", "plans"))


def built_in_plans() -> dict[str, list[str]]:
    return {category: list(map(str, plans)) for category, plans in _BUILT_IN.items()}


def management_plans(project: Project) -> dict[str, list[str]]:
    """By category (S, R, M, O). The built-in ones are in the active language."""
    return built_in_plans() | own_plans(project)


def set_management_plans(
    user: User,
    project: Project,
    plans: Mapping[str, Sequence[str] | None],
    expected: Mapping[str, Sequence[str]] | None = None,
) -> Writer:
    """Replaces the plans of the categories named; None restores the built-in ones. `expected` is what was shown."""
    wanted = {category: _cleaned(category, texts) for category, texts in plans.items()}
    with writing(project.pk, user, "plans.update") as writer:
        stored = {each.category: each for each in ManagementPlans.objects.filter(project=project)}
        for category, texts in wanted.items():
            record = stored.get(category)
            if expected and category in expected:
                _check_expected(category, record, list(expected[category]))
            if texts is None:
                if record:
                    writer.delete(record)
            elif record:
                writer.update(record, plans=texts)
            else:
                writer.create(ManagementPlans(project=project, category=category, plans=texts))
    return writer


def _is_built_in(category: str, texts: list[str]) -> bool:
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            if texts == built_in_plans()[category]:
                return True
    return False


def _cleaned(category: str, texts: Sequence[str] | None) -> list[str] | None:
    """None for the built-in plans, which then go on following each reader's language."""
    if category not in _BUILT_IN:
        raise ValidationError({"plans": _("Choose one of: %(choices)s.") % {"choices": ", ".join(_BUILT_IN)}})
    if texts is None:
        return None
    cleaned = list(dict.fromkeys(text.strip() for text in texts if text.strip()))
    if len(cleaned) > MOST_PLANS or any(len(text) > LONGEST_PLAN for text in cleaned):
        message = _("%(category)s: give at most %(most)d plans, of at most %(longest)d characters each.")
        facts = {"category": Category(category).label, "most": MOST_PLANS, "longest": LONGEST_PLAN}
        raise ValidationError({"plans": message % facts})
    return None if _is_built_in(category, cleaned) else cleaned


def _check_expected(category: str, record: ManagementPlans | None, expected: list[str]) -> None:
    if not (record.plans == expected if record else _is_built_in(category, expected)):
        current = record.plans if record else built_in_plans()[category]
        message = _("Someone has just changed the plans for “%(category)s”.") % {"category": Category(category).label}
        raise Conflict(message, [{"category": category, "expected": expected, "current": current}])
