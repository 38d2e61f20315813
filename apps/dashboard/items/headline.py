"""The figures at the head of a story. One that has nothing to count from is not known, and never zero."""

from collections import Counter
from collections.abc import Container
from dataclasses import replace

from django.db.models import Sum
from django.utils.translation import gettext as _

from apps.actions.listing import count_actions
from apps.growth.models import Result
from apps.production.models import COUNTS
from apps.production.wording import RECORD_LABELS
from apps.reports.blocks import Derivation, Fact, Figure, Figures

from .facts import Facts


def headline(facts: Facts, sections: Container[str]) -> Figures:
    """Each leads to the section with its rows, if that is among `sections`."""
    figures = []
    for figure, section in (
        (_required, "modes"),
        (_highest, "modes"),
        (_actions, "actions"),
        (_faults, "production"),
        (_trials, "trials"),
    ):
        figures.append(replace(figure(facts), link=f"#{section}" if section in sections else ""))
    return Figures(key="figures", figures=figures)


def _required(facts: Facts) -> Figure:
    judged = [row for row in facts.rows if facts.sheets[row.worksheet].table]
    count, priorities = sum(bool(row.action_required) for row in judged), Counter(row.ap for row in judged)
    inputs = [Fact(_("Rows"), len(facts.rows)), *(Fact(f"AP {level}", priorities[level]) for level in "HML")]
    return Figure(
        "action_required",
        _("Rows that require action"),
        count if judged else None,
        Derivation(_("By each worksheet's AP table, from the ratings before action."), inputs),
        note=" · ".join(f"{level} {priorities[level]:,}" for level in "HML") if judged else "",
        tone="bad" if count else None,
    )


def _highest(facts: Facts) -> Figure:
    """A product on a 1-5 scale cannot be set against one on 1-10, so the widest scale in use is taken."""
    rated = [(facts.sheets[row.worksheet].scale, row.rpn) for row in facts.rows if row.rpn]
    scale, highest = max(rated, default=(10, None))
    inputs = [Fact(_("Rated rows"), sum(top == scale for top, _rpn in rated))]
    return Figure(
        "highest_rpn",
        _("Highest RPN"),
        highest,
        Derivation(_("The largest S × O × D before action, of the rows rated 1-%(top)d.") % {"top": scale}, inputs),
        note=_("Failure modes: %(count)s") % {"count": f"{len(facts.named_modes):,}"},
    )


def _actions(facts: Facts) -> Figure:
    counts = count_actions(facts.actions)
    inputs = [Fact(_("Recommended actions"), counts["open"] + counts["closed"]), Fact(_("Overdue"), counts["overdue"])]
    return Figure(
        "open_actions",
        _("Open actions"),
        counts["open"],
        Derivation(_("Actions that are neither completed nor dropped."), inputs),
        note=_("Overdue: %(count)s") % {"count": f"{counts['overdue']:,}"},
        tone="bad" if counts["overdue"] else None,
    )


def _faults(facts: Facts) -> Figure:
    rows, unmatched = facts.production
    counts = [each.counts for each, _tie in rows if each.units or any(each.counts)] + [
        each.counts for each in unmatched
    ]
    inputs = [Fact(str(RECORD_LABELS[name]), sum(each[at] for each in counts)) for at, name in enumerate(COUNTS)]
    contradicted = sum(bool(tie and tie.contradicted) for _each, tie in rows)
    return Figure(
        "faults",
        _("Faults in plant and field"),
        sum(map(sum, counts)) if counts else None,
        Derivation(_("The sum of its fault records, over all lots."), inputs),
        note=_("Ratings contradicted: %(count)s") % {"count": f"{contradicted:,}"} if contradicted else "",
        tone="warning" if contradicted else None,
    )


def _trials(facts: Facts) -> Figure:
    by_plan = facts.failed_trials.order_by("plan").values_list("plan", "plan__name").annotate(Sum("failures"))
    inputs = [Fact(name, failures) for _pk, name, failures in by_plan]
    tested = inputs or Result.objects.filter(plan__project=facts.project).exists()
    return Figure(
        "trial_failures",
        _("Failures in growth tests"),
        sum(failures for *_plan, failures in by_plan) if tested else None,
        Derivation(_("The counted failures that are linked to one of its failure modes."), inputs),
    )
