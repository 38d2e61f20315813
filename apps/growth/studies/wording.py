"""What the studies' pages, files and reports call things."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

MEASURES: dict[str, StrOrPromise] = {
    "final": gettext_lazy("Value at the end of the test"),
    "early": gettext_lazy("Target a third of the way in"),
    "potential": gettext_lazy("Growth potential"),
    "needed": gettext_lazy("Test needed to meet the goal"),
}
DISTRIBUTIONS: dict[str, StrOrPromise] = {
    "uniform": gettext_lazy("Uniform"),
    "triangular": gettext_lazy("Triangular, peaking at the plan"),
}


def symbol(discrete: bool, parameter: str) -> str:
    letter = "R" if discrete else "M"
    own = {"initial": f"{letter}I", "goal": f"{letter}G", "initial_ratio": f"{letter}I/{letter}G"}
    return (own | {"length": "T", "management_strategy": "MS", "fix_effectiveness": "d"})[parameter]


def label(discrete: bool, parameter: str) -> str:
    names = {
        "initial": _("Initial reliability") if discrete else _("Initial MTBF"),
        "goal": _("Goal reliability") if discrete else _("Goal MTBF"),
        "initial_ratio": _("Initial value over goal"),
        "length": _("Number of trials") if discrete else _("Test hours"),
        "management_strategy": _("Management strategy"),
        "fix_effectiveness": _("Fix effectiveness"),
    }
    return f"{names[parameter]} ({symbol(discrete, parameter)})"


def verdict(obstacle: str) -> str:
    return {
        "": _("Feasible"),
        "close": _("Barely feasible"),
        "above_potential": _("Infeasible"),
        "no_growth": _("No growth to plan"),
    }.get(obstacle) or _("Out of range")
