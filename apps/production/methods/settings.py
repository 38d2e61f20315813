"""The thresholds, priors and matrix that turn evidence into a risk."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from itertools import pairwise
from math import isfinite
from typing import Any, Literal, Self, cast

Risk = Literal["L", "M", "H"]
#: Which method gave the level that counts.
Governing = Literal["method_1", "method_2", "both"]

LEVELS = range(1, 6)
#: Lee et al. 2014. A row with no severity class has effect level 1.
EFFECT_OF_CLASS = {"I": 5, "II": 4, "III": 3, "IV": 2}
#: The settings whose defaults no source gives. Of `life_ratio_cuts`, only the second is ours.
OURS = frozenset({"likelihood_cuts", "life_ratio_cuts", "prior_units", "score_cuts", "credible_level"})
#: A cut that is met exactly must not count as passed, or missed, because of rounding.
ROUNDING = 1e-12
#: No setting or count is larger, which keeps every result finite.
LARGEST = 1e12


class SettingError(ValueError):
    """`field` names a setting that cannot be used."""

    def __init__(self, field: str) -> None:
        super().__init__(f"The setting {field} is out of range or out of order")
        self.field = field


@dataclass(frozen=True)
class RiskSettings:
    #: The highest probability of likelihood levels 1 to 4.
    likelihood_cuts: tuple[float, ...] = (1e-6, 1e-4, 2e-3, 2e-2)
    #: A mean life under these percentages of the design MTBF raises the level by two, and by one.
    life_ratio_cuts: tuple[float, ...] = (10, 50)
    #: `matrix[likelihood - 1][effect - 1]`: the first row is likelihood 1.
    matrix: tuple[str, ...] = ("LLLLM", "LLLMM", "LLMMH", "LMMHH", "MMHHH")
    #: How many units of evidence the prior is worth.
    prior_units: float = 100
    #: The score counts faults per this many units.
    score_per_units: float = 1
    #: The constant, and the weights of plant and field faults: the paper's fit for its one product.
    score_coefficients: tuple[float, ...] = (5.29, 0.217, 0.111)
    #: The scores at which levels 2 to 5 start. Two equal cuts leave a level unused.
    score_cuts: tuple[float, ...] = (6, 7, 8, 9)
    #: Mass production keeps the process rows with at least this RPN.
    process_rpn_threshold: int = 100
    credible_level: float = 0.9

    def __post_init__(self) -> None:
        usable = {
            "likelihood_cuts": _rising(self.likelihood_cuts, 4, above=0, below=1),
            "life_ratio_cuts": _rising(self.life_ratio_cuts, 2, above=0, below=LARGEST),
            "matrix": len(self.matrix) == 5 and all(len(row) == 5 and set(row) <= set("LMH") for row in self.matrix),
            "prior_units": 0 < self.prior_units <= LARGEST,
            "score_per_units": 0 < self.score_per_units <= LARGEST,
            "score_coefficients": len(self.score_coefficients) == 3
            and all(abs(value) <= LARGEST for value in self.score_coefficients),
            "score_cuts": len(self.score_cuts) == 4
            and all(map(isfinite, self.score_cuts))
            and all(low <= high for low, high in pairwise(self.score_cuts)),
            "process_rpn_threshold": 1 <= self.process_rpn_threshold <= 1000,
            "credible_level": 0 < self.credible_level < 1,
        }
        for name, is_usable in usable.items():
            if not is_usable:
                raise SettingError(name)

    @classmethod
    def from_values(cls, values: Mapping[str, Any]) -> Self:
        """From JSON. A setting that is missing or null keeps its default, and other keys are passed over."""
        given = {field.name: values[field.name] for field in fields(cls) if values.get(field.name) is not None}
        frozen: dict[str, Any] = {name: tuple(v) if isinstance(v, list) else v for name, v in given.items()}
        return cls(**frozen)

    def likelihood_level(self, probability: float) -> int:
        return 1 + bisect_left(self.likelihood_cuts, probability * (1 - ROUNDING))

    def score_level(self, score: float) -> int:
        return 1 + bisect_right(self.score_cuts, score + abs(score) * ROUNDING)

    def risk(self, effect: int, likelihood: int) -> Risk:
        if effect not in LEVELS or likelihood not in LEVELS:
            raise ValueError(f"Levels run from 1 to 5: {effect}, {likelihood}")
        return cast(Risk, self.matrix[likelihood - 1][effect - 1])


def governing(method_1_level: int, method_2_level: int | None) -> Governing:
    if method_1_level == method_2_level:
        return "both"
    return "method_1" if method_1_level > (method_2_level or 0) else "method_2"


def _rising(cuts: Sequence[float], count: int, *, above: float, below: float) -> bool:
    return len(cuts) == count and all(low < high for low, high in pairwise((above, *cuts, below)))


DEFAULTS = RiskSettings()
