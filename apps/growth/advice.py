"""What a reviewer would question in a feasible plan."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from .checking import remedies_for
from .curves import plan_steps, shown
from .methods.targets import CLOSE, nearness
from .models import Plan

#: The historical ranges that Seo et al. 2020 give in section 3.3 and Table 2.
LEAST_USUAL_MS, USUAL_D = 0.9, (0.55, 0.85)


@dataclass(frozen=True)
class Caution:
    code: str
    #: The input that it is about.
    field: str
    message: str


def guidance(discrete: bool) -> dict[str, str]:
    """The usual values, by input."""
    return {
        "goal": _("To be reached by the end of the test."),
        "initial": _("Usually about 0.8 of the goal.")
        if discrete
        else _("Historically 0.15 to 0.47 of the mature MTBF."),
        "trials" if discrete else "duration": _("Over all test phases."),
        "management_strategy": _("The share of failures to be fixed. At least 0.90, usually 0.95."),
        "fix_effectiveness": _("The share that a fix removes. 0.55 to 0.85, usually 0.70."),
    }


def cautions(plan: Plan) -> list[Caution]:
    curve, found = plan.curve(), []
    if nearness(curve) > CLOSE:
        message = _(
            "The goal is close to the growth potential, %(potential)s. If fixes prove no more effective than "
            "d = %(least)s, no amount of testing reaches it."
        )
        least = remedies_for(plan).fix_effectiveness or plan.fix_effectiveness
        values = {"potential": shown(plan, curve.growth_potential), "least": f"{least:.3f}"}
        found.append(Caution("close_to_potential", "goal", message % values))
    if plan.management_strategy < LEAST_USUAL_MS:
        message = _("MS is below 0.90, the least that is usual for a growth programme.")
        found.append(Caution("unusual_management_strategy", "management_strategy", message))
    if not USUAL_D[0] <= plan.fix_effectiveness <= USUAL_D[1]:
        message = _("d is outside the historical range of 0.55 to 0.85. Give its basis.")
        found.append(Caution("unusual_fix_effectiveness", "fix_effectiveness", message))
    if (steps := plan_steps(plan)) and steps[-1].lag:
        message = _(
            "With the last phase's lag, the system leaves the test at %(level)s. It reaches the goal only once the "
            "late fixes are in too."
        )
        found.append(Caution("last_lag", "phases", message % {"level": shown(plan, steps[-1].after)}))
    return found
