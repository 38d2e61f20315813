"""Fixed-length demonstration tests: binomial for a reliability, and Poisson for an MTBF (MIL-HDBK-781A).

A test is passed with no more than its allowed failures. The consumer's risk is the chance that a system just at the
requirement passes; the producer's risk is the chance that a good one fails.
"""

from bisect import bisect_left
from dataclasses import dataclass

MOST_FAILURES = 1000
#: 0.9 ** 2 <= 1 - 0.19 holds, though not in binary.
_ROUNDING = 1 + 1e-12


@dataclass(frozen=True)
class Trials:
    """A test of `length` independent trials."""

    length: int
    allowed_failures: int

    @classmethod
    def showing(cls, reliability: float, confidence: float, allowed_failures: int) -> "Trials":
        """The smallest N with BinomCDF(c; N, 1 - R) <= 1 - C."""
        _check(0 < reliability < 1, confidence, allowed_failures)

        def enough(trials: int) -> bool:
            return cls(trials, allowed_failures).passing(reliability) <= (1 - confidence) * _ROUNDING

        low, step = allowed_failures + 1, 1
        while not enough(low + step - 1):
            low, step = low + step, step * 2
        return cls(low + bisect_left(range(step), True, key=lambda more: enough(low + more)), allowed_failures)

    def passing(self, reliability: float) -> float:
        """The operating characteristic: BinomCDF(c; N, 1 - R)."""
        from scipy.special import betainc

        return float(betainc(float(self.length - self.allowed_failures), self.allowed_failures + 1, reliability))

    def passed_by(self, chance: float) -> float:
        """The reliability that passes with this chance."""
        from scipy.special import betaincinv

        return float(betaincinv(float(self.length - self.allowed_failures), self.allowed_failures + 1, chance))


@dataclass(frozen=True)
class Hours:
    """A test of `length` hours in all, at a constant failure rate, in which failed units are repaired or replaced."""

    length: float
    allowed_failures: int

    @classmethod
    def showing(cls, mtbf: float, confidence: float, allowed_failures: int) -> "Hours":
        """T = MTBF chi2(C; 2c + 2) / 2."""
        from scipy.special import gammaincinv

        _check(0 < mtbf < float("inf"), confidence, allowed_failures)
        return cls(mtbf * float(gammaincinv(allowed_failures + 1, confidence)), allowed_failures)

    def passing(self, mtbf: float) -> float:
        """The operating characteristic: PoissonCDF(c; T / MTBF)."""
        from scipy.special import gammaincc

        return float(gammaincc(self.allowed_failures + 1, self.length / mtbf))

    def passed_by(self, chance: float) -> float:
        """The MTBF that passes with this chance."""
        from scipy.special import gammainccinv

        return self.length / float(gammainccinv(self.allowed_failures + 1, chance))


Test = Trials | Hours
Kind = type[Trials] | type[Hours]


def meeting_both(kind: Kind, required: float, good: float, confidence: float, producer_risk: float) -> Test | None:
    """The shortest test that keeps both risks, or None where it would allow more than `MOST_FAILURES`.

    Whole trials make the producer's risk fall unevenly as failures are allowed, so each number is tried in turn.
    """
    for allowed in range(MOST_FAILURES + 1 if good > required else 0):
        test = kind.showing(required, confidence, allowed)
        if 1 - test.passing(good) <= producer_risk * _ROUNDING:
            return test
    return None


def characteristic(test: Test, *within: float, points: int = 81) -> list[tuple[float, float]]:
    """(true value, chance of passing) from nearly sure failure to nearly sure success, widened to take in `within`."""
    ends = (test.passed_by(0.01), test.passed_by(0.95 if isinstance(test, Hours) else 0.999), *within)
    low, high = min(ends), max(ends)
    # Steps of equal ratio, since an MTBF's curve has a long tail.
    values = {min(low * (high / low) ** (at / (points - 1)), high) for at in range(1, points - 1)}
    return [(value, test.passing(value)) for value in sorted({low, high, *values, *within})]


def _check(possible: bool, confidence: float, allowed_failures: int) -> None:
    if not (possible and 0 < confidence < 1 and allowed_failures >= 0):
        raise ValueError("No test shows this.")
