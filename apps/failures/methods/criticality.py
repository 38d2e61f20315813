"""Criticality numbers: MIL-STD-1629A, Task 102. Rates are per million hours, so Cm and Cr are per million missions."""

from collections import defaultdict
from collections.abc import Iterable
from math import fsum

from apps.functions.methods.rates import per_hour

CLASSES = ("I", "II", "III", "IV")
#: How far an item's alphas may be from 1: three thirds, written 0.333, are whole.
ALPHA_TOLERANCE = 0.005


def rounded(value: float) -> float:
    """To twelve digits, which drops the noise of binary fractions and survives a trip through a spreadsheet."""
    return float(f"{value:.12g}")


def per_million_hours(value: float | None, unit: str | None) -> float | None:
    return None if value is None or not unit else rounded(per_hour(value, unit) * 1e6)


def mode_criticality(beta: float | None, alpha: float | None, rate: float | None, time: float | None) -> float | None:
    """Cm = beta x alpha x rate x time. None while an input is missing."""
    if beta is None or alpha is None or rate is None or time is None:
        return None
    return rounded(beta * alpha * rate * time)


def mode_figures(
    own: dict[str, float | None], item_rate: float | None, mission_time: float | None
) -> dict[str, float | None]:
    """The rate and the time that count for a mode with the cells `own`, and its Cm."""
    rate, time = own.get("failure_rate"), own.get("operating_time")
    rate, time = item_rate if rate is None else rate, mission_time if time is None else time
    return {"rate_used": rate, "time_used": time, "cm": mode_criticality(own.get("beta"), own.get("alpha"), rate, time)}


def item_criticality(modes: Iterable[tuple[str, float]]) -> dict[str, float]:
    """Cr: the sum of Cm within each severity class, from (class, Cm) of each mode. The worst class is first."""
    by_class = defaultdict(list)
    for severity_class, cm in modes:
        by_class[severity_class].append(cm)
    return {each: rounded(fsum(by_class[each])) for each in CLASSES if each in by_class}


def is_whole(alpha_sum: float) -> bool:
    return rounded(abs(alpha_sum - 1)) <= ALPHA_TOLERANCE
