"""The calculation in words and figures, for the page, the files and the report alike."""

from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from ..methods.human_error import EFFECTS, Projection, projection
from ..models import Plan
from .matrix import Matrix
from .needs import Need

SOURCE = "Baek and Ha 2021, 2.6"
CAUTION = gettext_lazy(
    "The paper's formula treats a probability per task as a rate per hour, so its answer depends on how many systems "
    "were watched: one and the same error rate gives 4.9 spares from 5 systems, 9.0 from 10 and 15.5 from 20. "
    "Compare it with the plain projection, which counts every error that the fleet can expect in a year."
)
EFFECT_LABELS = {
    "A": gettext_lazy("The mission cannot be carried out"),
    "B": gettext_lazy("Critical effect"),
    "C": gettext_lazy("Minor effect"),
    "X": gettext_lazy("No effect on the mission"),
}


@dataclass(frozen=True)
class Step:
    key: str
    label: str
    formula: str
    #: The formula with its inputs in place.
    working: str
    value: float
    shown: str

    @property
    def sign(self) -> str:
        return "→" if self.key == "quantity" else "="


def short(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.5g}"


def projected(plan: Plan, need: Need) -> Projection | None:
    """It needs no K, so it can be known before the quantity is."""
    return projection(need.errors, need.exposure, plan.systems) if need.exposure else None


def working(plan: Plan, need: Need, matrix: Matrix) -> list[Step]:
    """Empty while an input is missing."""
    steps, task, subsystem, effect = need.steps, need.exposure, need.subsystem, need.mission_effect
    if steps is None or task is None or subsystem is None or effect is None:
        return []

    def step(key: str, label: str, formula: str, pattern: str, *inputs: float) -> Step:
        value = getattr(steps, key)
        return Step(key, label, formula, pattern.format(*map(short, inputs)), value, short(value))

    weighted = [(each.weight, subsystem.classes[each.id]) for each in matrix.functions if each.weight]
    terms = " + ".join(f"{short(weight)} × {EFFECTS[letter]:g} ({letter})" for weight, letter in weighted)
    tasks = task.tasks_per_day, task.days_per_year, task.observed_systems
    return [
        Step("mission_effect", _("Mission effect K"), _("Σ function weight × class"), terms, effect, short(effect)),
        step(
            "annual_errors",
            _("Errors a year, HE"),
            _("errors ÷ years watched"),
            "{} ÷ {}",
            need.errors,
            task.observed_years,
        ),
        step("system_performance", _("System performance SP"), "HE × K", "{} × {}", steps.annual_errors, effect),
        step(
            "opportunities",
            _("Opportunities for error"),
            _("tasks a day × days × systems × years watched"),
            "{} × {} × {} × {}",
            *tasks,
            task.observed_years,
        ),
        step(
            "hep",
            _("Human error probability HEP"),
            _("errors ÷ opportunities"),
            "{} ÷ {}",
            need.errors,
            steps.opportunities,
        ),
        step(
            "hours",
            _("Task hours a year, t"),
            _("tasks a day × days × systems × minutes ÷ 60"),
            "{} × {} × {} × {} ÷ 60",
            *tasks,
            task.minutes_per_task,
        ),
        step(
            "operator_reliability",
            _("Operator reliability R"),
            "exp(−HEP × t)",
            "exp(−{} × {})",
            steps.hep,
            steps.hours,
        ),
        step(
            "annual_requirement",
            _("Annual need of the systems watched"),
            "SP × (1 − R)",
            "{} × (1 − {})",
            steps.system_performance,
            steps.operator_reliability,
        ),
        step(
            "fleet_requirement",
            _("Annual need of the fleet"),
            _("× systems in the fleet ÷ systems watched"),
            "{} × {} ÷ {}",
            steps.annual_requirement,
            plan.systems,
            task.observed_systems,
        ),
        step(
            "total_requirement",
            _("Need before rounding"),
            _("× years to cover"),
            "{} × {}",
            steps.fleet_requirement,
            matrix.mission.years,
        ),
        step("quantity", _("Human-error spares"), _("rounded up"), "{}", steps.total_requirement),
    ]
