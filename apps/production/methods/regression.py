"""Least squares for Method II's score: target = b0 + b1 x plant + b2 x field."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum, sqrt
from typing import Literal

#: Ours. Three rows fit any three coefficients exactly, and a fourth leaves one degree of freedom.
FEWEST_ROWS = 5
#: Ours. Past this correlation, a coefficient's variance is over 100 times what it would be without it.
MOST_CORRELATION = 0.995
#: Differences below this share of the values are rounding.
_NOISE = 1e-9

Obstacle = Literal["too_few_rows", "constant_plant", "constant_field", "constant_target", "collinear"]


@dataclass(frozen=True)
class NoFit:
    reason: Obstacle


@dataclass(frozen=True)
class Coefficient:
    """An exact fit has no scatter to test against, and so no `t` or `p_value`."""

    value: float
    standard_error: float
    t: float | None
    p_value: float | None


@dataclass(frozen=True)
class Fit:
    #: The constant, plant faults and field faults.
    coefficients: tuple[Coefficient, ...]
    r_squared: float
    adjusted_r_squared: float
    #: Of the F test that both weights are zero.
    p_value: float | None
    residual_error: float
    degrees_of_freedom: int
    #: Between plant and field faults.
    correlation: float
    fitted: tuple[float, ...]
    residuals: tuple[float, ...]


@dataclass(frozen=True)
class _Variable:
    """Centred, and scaled to length one, so that rates of 1e-9 fit as well as rates of 1e9."""

    mean: float
    length: float
    unit: list[float]

    def dot(self, other: "_Variable") -> float:
        return fsum(a * b for a, b in zip(self.unit, other.unit, strict=True))


def fit_score(plant: Sequence[float], field: Sequence[float], target: Sequence[float]) -> Fit | NoFit:
    rows = len(target)
    if rows < FEWEST_ROWS:
        return NoFit("too_few_rows")
    if (x := _variable(plant)) is None:
        return NoFit("constant_plant")
    if (z := _variable(field)) is None:
        return NoFit("constant_field")
    if (y := _variable(target)) is None:
        return NoFit("constant_target")
    if abs(correlation := x.dot(z)) > MOST_CORRELATION:
        return NoFit("collinear")

    independent = 1 - correlation**2
    on_x = (x.dot(y) - correlation * z.dot(y)) / independent
    on_z = (z.dot(y) - correlation * x.dot(y)) / independent
    misses = [c - on_x * a - on_z * b for a, b, c in zip(x.unit, z.unit, y.unit, strict=True)]
    unexplained, freedom = min(fsum(each**2 for each in misses), 1), rows - 3
    if unexplained < _NOISE**2:
        unexplained, misses = 0, [0] * rows
    error = y.length * sqrt(unexplained / freedom)

    plant_weight, field_weight = on_x * y.length / x.length, on_z * y.length / z.length
    u, v = x.mean / x.length, z.mean / z.length
    constant_spread = sqrt(1 / rows + (u * u - 2 * correlation * u * v + v * v) / independent)
    estimates = (
        (y.mean - plant_weight * x.mean - field_weight * z.mean, error * constant_spread),
        (plant_weight, error / (x.length * sqrt(independent))),
        (field_weight, error / (z.length * sqrt(independent))),
    )
    residuals = tuple(each * y.length for each in misses)
    return Fit(
        coefficients=tuple(_tested(value, spread, freedom) for value, spread in estimates),
        r_squared=1 - unexplained,
        adjusted_r_squared=1 - unexplained * (rows - 1) / freedom,
        # With two predictors, the tail of the F distribution has this closed form.
        p_value=unexplained ** (freedom / 2) if unexplained else None,
        residual_error=error,
        degrees_of_freedom=freedom,
        correlation=correlation,
        fitted=tuple(value - residual for value, residual in zip(target, residuals, strict=True)),
        residuals=residuals,
    )


def _variable(values: Sequence[float]) -> _Variable | None:
    mean = fsum(values) / len(values)
    length = sqrt(fsum((each - mean) ** 2 for each in values))
    if length <= _NOISE * abs(mean):
        return None
    return _Variable(mean, length, [(each - mean) / length for each in values])


def _tested(value: float, standard_error: float, freedom: int) -> Coefficient:
    from scipy.special import stdtr

    if not standard_error:
        return Coefficient(value, 0, None, None)
    t = value / standard_error
    return Coefficient(value, standard_error, t, 2 * float(stdtr(freedom, -abs(t))))
