"""The PM2 planning curves: MIL-HDBK-189C, and Seo, Jeon, Kim and Kim 2020 for the discrete one.

Both curves answer the same questions about `t`, a trial's number from 1 or a test time from 0.
"""

from dataclasses import dataclass
from math import exp, expm1, log, log1p

VERSION = "1"
MOST_TRIALS = 10_000
#: Bounds on a test's length and on an MTBF, in hours.
LEAST_HOURS, MOST_HOURS = 0.001, 1e9
LEAST_RELIABILITY = 0.001
#: Nearer than this, relatively, the goal is the initial value or the potential, and the shape is 0 or infinite.
_APART = 1e-12


class Refused(ValueError):
    """`reason` is "range", "unbounded", "no_growth" or "above_potential"."""

    def __init__(self, field: str, reason: str) -> None:
        super().__init__(f"{field}: {reason}")
        self.field, self.reason = field, reason


@dataclass(frozen=True)
class _Inputs:
    initial: float
    goal: float
    length: float
    management_strategy: float
    fix_effectiveness: float
    growth_potential: float

    @property
    def goal_ratio(self) -> float:
        return self.goal / self.growth_potential


@dataclass(frozen=True)
class Discrete(_Inputs):
    r_a: float
    r_b: float
    n: float

    start = 1

    def _progress(self, t: float) -> float:
        done = max(t - 1, 0)
        return done / (self.n + done)

    def at(self, t: float) -> float:
        """R(t) = RA RB^(1 - d(t-1)/(n+t-1)), with RA RB written as RI so that R(1) is exact."""
        return min(self.initial * self.r_b ** (-self.fix_effectiveness * self._progress(t)), self.growth_potential)

    def b_modes(self, t: float) -> float:
        """Expected in trials 1 to t: -n ln(RB) (digamma(n+t) - digamma(n))."""
        return -self.n * log(self.r_b) * _digamma_step(self.n, t)

    def new_b_mode(self, t: float) -> float:
        """The chance that trial t shows one: 1 - RB^(n/(n+t-1))."""
        return -expm1(log(self.r_b) * (1 - self._progress(t)))

    def surfaced(self, t: float) -> float:
        """The share of the B-modes' initial failure probability seen before trial t."""
        return expm1(log(self.r_b) * self._progress(t)) / expm1(log(self.r_b))

    def failures(self, since: float, until: float) -> float:
        """Expected in the trials after `since`, up to `until`, if each fix were made at once."""
        return sum(1 - self.at(t) for t in range(int(since) + 1, int(until) + 1))

    @staticmethod
    def failures_at(level: float, length: float) -> float:
        return length * (1 - level)


@dataclass(frozen=True)
class Continuous(_Inputs):
    beta: float

    start = 0

    def at(self, t: float) -> float:
        """M(t) = MI / (1 - MS d beta t / (1 + beta t))."""
        grown = self.beta * max(t, 0)
        return self.initial * (1 + grown) / (1 + (1 - self.management_strategy * self.fix_effectiveness) * grown)

    def b_modes(self, t: float) -> float:
        """Expected by time t: MS / (MI beta) ln(1 + beta t)."""
        return self.management_strategy / self.initial * log1p(self.beta * t) / self.beta

    def new_b_mode(self, t: float) -> float:
        """Their rate an hour: MS / (MI (1 + beta t))."""
        return self.management_strategy / self.initial / (1 + self.beta * t)

    def surfaced(self, t: float) -> float:
        """The share of the B-modes' initial failure intensity seen by time t."""
        return self.beta * t / (1 + self.beta * t)

    def failures(self, since: float, until: float) -> float:
        """The integral of 1 / M(t)."""
        fixed = self.fix_effectiveness * (self.b_modes(until) - self.b_modes(since))
        return (until - since) / self.growth_potential + fixed

    @staticmethod
    def failures_at(level: float, length: float) -> float:
        return length / level


Curve = Discrete | Continuous


def discrete_potential(initial: float, management_strategy: float, fix_effectiveness: float) -> float:
    return exp(log(initial) * (1 - management_strategy * fix_effectiveness))


def continuous_potential(initial: float, management_strategy: float, fix_effectiveness: float) -> float:
    return initial / (1 - management_strategy * fix_effectiveness)


def discrete(
    initial: float, goal: float, trials: float, management_strategy: float, fix_effectiveness: float
) -> Discrete:
    """n = (T-1) ln(RGP/RG) / ln(RG/RI), so that the curve meets the goal at the last trial."""
    _need("initial", LEAST_RELIABILITY <= initial < 1)
    _need("goal", LEAST_RELIABILITY <= goal < 1)
    _need("trials", 2 <= trials <= MOST_TRIALS and trials == int(trials))
    _need_shares(management_strategy, fix_effectiveness)
    potential = discrete_potential(initial, management_strategy, fix_effectiveness)
    _need_order(initial, goal, potential)
    n = (trials - 1) * log(potential / goal) / log(goal / initial)
    r_a, r_b = initial ** (1 - management_strategy), initial**management_strategy
    return Discrete(initial, goal, int(trials), management_strategy, fix_effectiveness, potential, r_a, r_b, n)


def continuous(
    initial: float, goal: float, duration: float, management_strategy: float, fix_effectiveness: float
) -> Continuous:
    """beta = (1 - MI/MG) / (MI/MG - (1 - MS d)) / T."""
    for field, hours in (("initial", initial), ("goal", goal), ("duration", duration)):
        _need(field, LEAST_HOURS <= hours <= MOST_HOURS)
    _need_shares(management_strategy, fix_effectiveness)
    _need("fix_effectiveness", management_strategy * fix_effectiveness < 1, "unbounded")
    potential = continuous_potential(initial, management_strategy, fix_effectiveness)
    _need_order(initial, goal, potential)
    beta = (goal - initial) / (initial * (1 - goal / potential)) / duration
    return Continuous(initial, goal, duration, management_strategy, fix_effectiveness, potential, beta)


def _need(field: str, holds: bool, reason: str = "range") -> None:
    if not holds:
        raise Refused(field, reason)


def _need_shares(management_strategy: float, fix_effectiveness: float) -> None:
    _need("management_strategy", 0 < management_strategy <= 1)
    _need("fix_effectiveness", 0 < fix_effectiveness <= 1)


def _need_order(initial: float, goal: float, potential: float) -> None:
    _need("goal", goal > initial * (1 + _APART), "no_growth")
    _need("goal", goal < potential * (1 - _APART), "above_potential")


def _digamma_step(x: float, step: float) -> float:
    """digamma(x + step) - digamma(x), without the cancellation that subtracting the two has at a large x."""
    total = 0.0
    while x < 20:
        total += step / (x * (x + step))
        x += 1
    y = x + step
    series = (x**-2 - y**-2) / 12 - (x**-4 - y**-4) / 120 + (x**-6 - y**-6) / 252
    return total + log1p(step / x) + step / (2 * x * y) + series
