"""What tracking gives for either kind of test, and the exact bounds that stand in where no curve can be fitted.

SciPy is imported where it is used, since URL modules load this one at start. Every interval is two-sided.
"""

from dataclasses import dataclass
from typing import Literal

#: A fit whose shape lies outside these has run away, and describes no test.
LEAST_BETA, MOST_BETA = 0.01, 20.0
#: The level of the goodness-of-fit tests, as in MIL-HDBK-189's examples.
SIGNIFICANCE = 0.1

Reason = Literal["no_failures", "all_failures", "too_few_failures", "one_configuration", "failed"]
Verdict = Literal["ahead", "on_track", "at_risk", "behind", "undecided", "no_data"]


class NoFit(ValueError):
    def __init__(self, reason: Reason) -> None:
        super().__init__(reason)
        self.reason: Reason = reason


@dataclass(frozen=True)
class Estimate:
    """A reliability or an MTBF. With no failures, an MTBF has neither a value nor an upper bound."""

    value: float | None
    lower: float
    upper: float | None


@dataclass(frozen=True)
class Goodness:
    test: Literal["cramer_von_mises", "chi_square"]
    statistic: float
    critical: float
    p_value: float
    #: M for Cramér-von Mises, and the degrees of freedom for chi-square.
    size: int

    @property
    def rejected(self) -> bool:
        return self.statistic > self.critical


def exact_reliability(trials: int, failures: int, confidence: float) -> Estimate:
    """Clopper and Pearson's binomial bounds."""
    from scipy.special import betaincinv

    tail, successes = (1 - confidence) / 2, trials - failures
    lower = float(betaincinv(successes, failures + 1, tail)) if successes else 0.0
    upper = float(betaincinv(successes + 1, failures, 1 - tail)) if failures else 1.0
    return Estimate(successes / trials, lower, upper)


def exact_mtbf(hours: float, failures: int, confidence: float, *, time_terminated: bool = True) -> Estimate:
    """The chi-square bounds for a constant failure rate: 2T / chi2(2N + 2) and 2T / chi2(2N)."""
    from scipy.special import gammaincinv

    tail = (1 - confidence) / 2
    lower = hours / float(gammaincinv(failures + time_terminated, 1 - tail))
    if not failures:
        return Estimate(None, lower, None)
    return Estimate(hours / failures, lower, hours / float(gammaincinv(failures, tail)))


def verdict(estimate: Estimate, planned: float, reason: Reason | None = None) -> Verdict:
    """Our rule. `reason` says why `estimate` is of all results pooled, and not of a fit."""
    if reason == "failed":  # the failures are bunched at one end, so their average says nothing of the present
        return "undecided"
    if estimate.lower >= planned:
        return "ahead"
    if estimate.upper is not None and estimate.upper < planned:
        return "behind"
    if estimate.value is None or reason not in (None, "one_configuration"):
        return "undecided"
    return "on_track" if estimate.value >= planned else "at_risk"
