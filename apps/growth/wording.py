"""What a plan's inputs, phases and targets are called, which depends on its model."""

from django.utils.translation import gettext as _
from django.utils.translation import pgettext


def figure(value: float) -> str:
    """An input, as it would be typed."""
    return f"{value:,.10g}"


def level_title(discrete: bool) -> str:
    return pgettext("growth", "Reliability") if discrete else "MTBF (h)"


def time_title(discrete: bool) -> str:
    return pgettext("growth", "Trial") if discrete else pgettext("growth", "Test time (h)")


def input_labels(discrete: bool) -> dict[str, str]:
    own = {"goal": _("Goal MTBF, MG (h)"), "initial": _("Initial MTBF, MI (h)"), "duration": _("Test time, T (h)")}
    if discrete:
        own = {"goal": _("Goal reliability, RG"), "initial": _("Initial reliability, RI"), "trials": _("Trials, T")}
    return own | {"management_strategy": _("Management strategy, MS"), "fix_effectiveness": _("Fix effectiveness, d")}


def phase_labels(discrete: bool) -> dict[str, str]:
    return {
        "name": _("Test phase"),
        "end": _("Ends at trial") if discrete else _("Ends at (h)"),
        "lag": _("Lag (trials)") if discrete else _("Lag (h)"),
    }


def target_labels(discrete: bool) -> dict[str, str]:
    return {
        "at": time_title(discrete),
        "value": _("Target reliability") if discrete else _("Target MTBF (h)"),
        "step": _("Step curve"),
        "failures": _("Failures so far"),
        "b_modes": _("B-modes so far"),
        "new_b_mode": _("Chance of a new B-mode") if discrete else _("New B-modes per 1,000 h"),
        "surfaced": _("Surfaced (%)"),
    }
