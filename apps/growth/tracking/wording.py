"""A verdict and its reasons in words, the same on a page, in a report and over REST."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy
from django_stubs_ext import StrOrPromise

from apps.reports.palette import Tone
from apps.reports.wording import significant

from ..curves import shown
from ..methods.tracking import Reason, Verdict
from ..models import Plan
from .assessing import Assessment

_FEW_FAILURES = 10

VERDICTS: dict[Verdict, StrOrPromise] = {
    "ahead": pgettext_lazy("growth", "Ahead of plan"),
    "on_track": pgettext_lazy("growth", "On track"),
    "at_risk": pgettext_lazy("growth", "At risk"),
    "behind": pgettext_lazy("growth", "Behind plan"),
    "undecided": pgettext_lazy("growth", "Too early to tell"),
    "no_data": pgettext_lazy("growth", "No results yet"),
}
TONES: dict[Verdict, Tone] = {
    "ahead": "good",
    "on_track": "good",
    "at_risk": "warning",
    "behind": "bad",
    "undecided": "dark",
    "no_data": "dark",
}
_WHY: dict[Verdict, StrOrPromise] = {
    "ahead": gettext_lazy("Even the lower bound, %(lower)s, reaches the planned %(planned)s."),
    "on_track": gettext_lazy(
        "The estimate, %(value)s, reaches the planned %(planned)s, though the lower bound, %(lower)s, does not."
    ),
    "at_risk": gettext_lazy(
        "The estimate, %(value)s, is under the planned %(planned)s, but the upper bound, %(upper)s, is not."
    ),
    "behind": gettext_lazy("Even the upper bound, %(upper)s, is under the planned %(planned)s."),
    "undecided": gettext_lazy("The results do not yet show whether the planned %(planned)s is met."),
    "no_data": gettext_lazy("The plan starts at %(planned)s."),
}
REASONS: dict[Reason, StrOrPromise] = {
    "no_failures": gettext_lazy("Nothing has failed, so no growth curve can be fitted."),
    "all_failures": gettext_lazy("Every trial failed, so no growth curve can be fitted."),
    "too_few_failures": gettext_lazy("There are too few failures to fit a growth curve."),
    "one_configuration": gettext_lazy("All trials are of one configuration, and a growth curve needs at least two."),
    "failed": gettext_lazy(
        "The fit failed: the failures are bunched at one end of the test, and no β from 0.01 to 20 describes them."
    ),
}


def why_unfitted(reason: Reason, *, discrete: bool) -> str:
    if discrete:
        return f"{REASONS[reason]} " + _("The bounds are the exact binomial ones, of all trials pooled.")
    return f"{REASONS[reason]} " + _("The bounds are the exact chi-square ones, for a constant failure rate.")


def explanation(plan: Plan, found: Assessment) -> str:
    values = {"planned": found.planned, **(vars(found.estimate) if found.estimate else {})}
    return _WHY[found.verdict] % {name: shown(plan, value) for name, value in values.items() if value is not None}


def cautions(plan: Plan, found: Assessment) -> list[str]:
    """What a reviewer should know before trusting the verdict."""
    seen, notes = found.evidence, []
    if found.reason:
        notes.append(why_unfitted(found.reason, discrete=plan.discrete))
    if found.fit:
        if (goodness := found.fit.goodness()) and goodness.rejected:
            notes.append(_("The model does not fit these results, so treat the verdict with care."))
        if (found.fit.beta_bounds(plan.confidence)[0] or 0) > 1:
            notes.append(_("Reliability is getting worse: even the lower bound of β is above 1."))
        if plan.discrete and found.fit.at(1) < 1e-9 and seen.configurations[0].trials == 1:
            notes.append(_("The first trial failed, so the fit starts at 0 and may overstate growth."))
        if seen.failures < _FEW_FAILURES:
            notes.append(_("With under 10 failures, one more can move the estimate far."))
    if seen.tested and not plan.discrete and not seen.time_terminated:
        message = _(
            "The test is taken to end at its last failure, %(hours)s h. If it has run on, add a line with the hours "
            "reached and 0 failures."
        )
        notes.append(message % {"hours": significant(seen.tested, 6)})
    if seen.incomplete:
        notes.append(
            _("Lines left out until their outcome or time is entered: %(count)s.") % {"count": seen.incomplete}
        )
    if seen.excluded:
        notes.append(_("Lines marked as not counted: %(count)s.") % {"count": seen.excluded})
    return notes
