"""What is believed about a failure rate or a fault probability. SciPy is loaded only when a quantile is asked for."""

from dataclasses import dataclass
from math import exp, isfinite, lgamma, log, log1p
from typing import NamedTuple

#: A plot shows no more powers of ten than this below the smaller mean.
_DECADES_BELOW = 3


class Interval(NamedTuple):
    low: float
    high: float


@dataclass(frozen=True)
class Gamma:
    """A failure rate, after `shape - 1` failures in `exposure` hours (which include the prior's MTBF)."""

    shape: float
    exposure: float

    @property
    def mean(self) -> float:
        return self.shape / self.exposure

    def quantile(self, share: float) -> float:
        from scipy.special import gammaincinv

        return float(gammaincinv(self.shape, share)) / self.exposure

    def log_density(self, rate: float) -> float:
        expected = rate * self.exposure
        return self.shape * log(expected) - expected - lgamma(self.shape) - log(rate)


@dataclass(frozen=True)
class Beta:
    """The probability that a unit is faulty. With no weight on one side, it is certainly 0 or 1."""

    faulty: float
    sound: float

    @property
    def mean(self) -> float:
        return self.faulty / (self.faulty + self.sound)

    @property
    def is_certain(self) -> bool:
        return not (self.faulty and self.sound)

    def quantile(self, share: float) -> float:
        from scipy.special import betaincinv

        if self.is_certain:
            return self.mean
        value = float(betaincinv(self.faulty, self.sound, share))
        if not isfinite(value):
            return self.mean
        # A quantile that underflows comes back as the smallest float, which would read as a real figure.
        return value if value > 1e-300 else 0.0

    def log_density(self, probability: float) -> float:
        if self.is_certain:
            return float("-inf")
        scale = lgamma(self.faulty + self.sound) - lgamma(self.faulty) - lgamma(self.sound)
        return scale + (self.faulty - 1) * log(probability) + (self.sound - 1) * log1p(-probability)


def credible_interval(belief: Gamma | Beta, level: float) -> Interval:
    """With equal tails."""
    return Interval(belief.quantile((1 - level) / 2), belief.quantile((1 + level) / 2))


@dataclass(frozen=True)
class Densities:
    """For a logarithmic x axis: probability per power of ten, so that equal areas on the plot are equally likely."""

    x: tuple[float, ...]
    prior: tuple[float, ...]
    posterior: tuple[float, ...]


def densities(prior: Gamma | Beta, posterior: Gamma | Beta, points: int = 60) -> Densities:
    """Each curve gets `points` of its own, because a posterior can be far narrower than its prior."""
    ceiling = 1 - 1e-9 if isinstance(prior, Beta) else float("inf")
    floor = min((mean for mean in (prior.mean, posterior.mean) if mean > 0), default=1e-6) / 10**_DECADES_BELOW
    floor = max(floor, 1e-300)
    spans = []
    for belief in (prior, posterior):
        high = min(max(belief.quantile(0.9999), belief.mean, floor * 10), ceiling)
        spans.append((min(max(belief.quantile(0.0001), floor), high), high))
    spans.append((min(low for low, _ in spans), max(high for _, high in spans)))
    x = sorted(
        {min(low * (high / low) ** (step / (points - 1)), ceiling) for low, high in spans for step in range(points)}
    )

    def curve(belief: Gamma | Beta) -> tuple[float, ...]:
        return tuple(exp(belief.log_density(value) + log(value)) * log(10) for value in x)

    return Densities(tuple(x), curve(prior), curve(posterior))
