"""What a sensitivity study is asked to do, its limits, and the values suggested for a plan."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from math import floor, log10
from typing import Any, Literal

from . import pm2

#: Raise it whenever the same inputs and settings would give other results.
VERSION = f"{pm2.VERSION}.1"
MOST_VALUES = 6
LEAST_DRAWS, MOST_DRAWS = 100, 5_000_000
MOST_SEED = 2**32 - 1
MOST_SCENARIOS = 100_000
MAP_STEPS = 11

Measure = Literal["final", "early", "potential", "needed"]
Distribution = Literal["uniform", "triangular"]
#: The setting that holds each sweep's values, by the parameter that it varies.
SWEEPS = {
    "initial_ratio": "initial_ratio_values",
    "management_strategy": "management_strategy_values",
    "fix_effectiveness": "fix_effectiveness_values",
    "length": "length_values",
}
#: The length of the test is not among them, since it has no bearing on whether a goal can be met.
MAP_AXES = ("initial_ratio", "goal", "management_strategy", "fix_effectiveness")


@dataclass(frozen=True)
class StudyInputs:
    """A plan's inputs. `length` is in trials or hours."""

    discrete: bool
    initial: float
    goal: float
    length: float
    management_strategy: float
    fix_effectiveness: float

    def curve(self) -> pm2.Curve:
        solve = pm2.discrete if self.discrete else pm2.continuous
        return solve(self.initial, self.goal, self.length, self.management_strategy, self.fix_effectiveness)

    def value(self, parameter: str) -> float:
        return self.initial / self.goal if parameter == "initial_ratio" else getattr(self, parameter)

    def changed(self, **values: Any) -> "StudyInputs":
        """`initial_ratio` sets the initial value as a share of the goal."""
        if "initial_ratio" in values:
            values["initial"] = values.pop("initial_ratio") * values.get("goal", self.goal)
        return replace(self, **values)


@dataclass(frozen=True)
class Settings:
    """Each range is its lowest and its highest value."""

    initial_ratio_values: Sequence[float]
    management_strategy_values: Sequence[float]
    fix_effectiveness_values: Sequence[float]
    length_values: Sequence[float]
    map_x_range: Sequence[float]
    map_y_range: Sequence[float]
    initial_range: Sequence[float]
    management_strategy_range: Sequence[float]
    fix_effectiveness_range: Sequence[float]
    measure: Measure = "final"
    map_x: str = "fix_effectiveness"
    map_y: str = "initial_ratio"
    distribution: Distribution = "uniform"
    draws: int = 100_000
    seed: int = 1
    band: float = 0.9


def settings_for(plan: StudyInputs, chosen: Mapping[str, Any]) -> Settings:
    """`chosen`, with suggestions for the rest. For the case of Seo et al. 2020 they are the sweeps of its section 4."""
    ratio, strategy, fix = plan.value("initial_ratio"), plan.management_strategy, plan.fix_effectiveness
    step = min(ratio / 8, (1 - ratio) / 2)
    places = 1 - floor(log10(step))
    spread = min(plan.initial / 10, 0.4 * (plan.goal - plan.initial))
    least = pm2.LEAST_RELIABILITY if plan.discrete else pm2.LEAST_HOURS
    lengths = [plan.length, *(float(f"{plan.length * share:.3g}") for share in (1 / 3, 2 / 3, 2))]
    if plan.discrete:
        lengths = [min(max(round(each), 2), pm2.MOST_TRIALS) for each in lengths]
    else:
        lengths = [min(max(each, pm2.LEAST_HOURS), pm2.MOST_HOURS) for each in lengths]
    suggested = {
        "initial_ratio_values": _tidy(round(ratio - step, places), ratio, round(ratio + step, places)),
        "management_strategy_values": _tidy(0.9, 0.95, 0.99, strategy),
        "fix_effectiveness_values": _tidy(max(fix - 0.1, fix / 2), fix, min(fix + 0.1, 1)),
        "length_values": _tidy(*lengths),
        "map_x_range": map_range(plan, chosen.get("map_x", Settings.map_x)),
        "map_y_range": map_range(plan, chosen.get("map_y", Settings.map_y)),
        "initial_range": [max(_round(plan.initial - spread), least), _round(plan.initial + spread)],
        "management_strategy_range": [min(0.9, strategy), max(0.99, strategy)],
        "fix_effectiveness_range": [_round(max(fix - 0.15, fix / 2)), _round(min(fix + 0.15, 1))],
    }
    return Settings(**{**suggested, **chosen})


def carried_over(settings: Mapping[str, Any], before: StudyInputs, now: StudyInputs) -> Settings:
    """An earlier study's settings for the plan as it is now: what was typed stays, and suggestions follow the plan."""
    axes = {name: settings[name] for name in ("map_x", "map_y")}
    suggested = asdict(settings_for(before, axes))
    return settings_for(now, axes | {name: value for name, value in settings.items() if value != suggested[name]})


def map_range(plan: StudyInputs, parameter: str) -> list[float]:
    """Equal steps, one of which is the plan's own value."""
    own = plan.value(parameter)
    steps = {"initial_ratio": min(own, 1 - own) / 8, "management_strategy": 0.025, "fix_effectiveness": 0.05}
    least, ceiling = 0.0, 1.0
    if parameter == "goal":
        least, ceiling = (pm2.LEAST_RELIABILITY, (1 + own) / 2) if plan.discrete else (pm2.LEAST_HOURS, pm2.MOST_HOURS)
    step = min(steps.get(parameter, (plan.goal - plan.initial) / 8), (own - least) / MAP_STEPS)
    above = min(MAP_STEPS // 2, int((ceiling - own) / step + 1e-9))
    return [_round(own - (MAP_STEPS - 1 - above) * step), _round(own + above * step)]


def _round(value: float) -> float:
    """To six figures, which just below 1 are those of the distance from it."""
    return round(1 - float(f"{1 - value:.6g}"), 15) if 0.9 < value < 1 else float(f"{value:.6g}")


def _tidy(*values: float) -> list[float]:
    return sorted({_round(each) for each in values})
