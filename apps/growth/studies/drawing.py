"""Several planning curves in one plot and one table, for the sweeps and the scenarios."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.reports import blocks as b
from apps.reports.palette import Tone

from ..curves import decimals, goal_rule
from ..methods.study_settings import StudyInputs
from ..models import Plan
from ..wording import level_title, time_title
from .inputs import as_plan, is_close
from .wording import verdict

#: A `PlannedCurve` as it is stored.
Stored = Mapping[str, Any]
_TONES: tuple[Tone, ...] = ("medium", "good", "dark", "bad", "neutral", "warning")


def verdict_tones() -> dict[str, Tone]:
    tones: dict[str, Tone] = {verdict(each): "bad" for each in ("above_potential", "no_growth", "range")}
    return tones | {verdict("close"): "warning"}


def curves_plot(key: str, inputs: StudyInputs, curves: Sequence[tuple[str, Stored, bool]], description: str) -> b.Plot:
    """Each curve has a name, and says whether it is the plan's own, which is the same colour in every plot."""
    traces, others = [], 0
    for name, curve, own in curves:
        if not curve["obstacle"]:
            points = [b.Point(*each) for each in zip(curve["at"], curve["values"], strict=True)]
            tone = "accent" if own else _TONES[others % len(_TONES)]
            traces.append(b.Trace(name, points, tone, dashed=not own and others >= len(_TONES)))
            others += not own
    end = max((trace.points[-1].x for trace in traces), default=inputs.length)
    return b.Plot(
        key=key,
        description=description,
        x_axis=b.Scale(time_title(inputs.discrete), int(inputs.discrete), end),
        y_axis=b.Scale(level_title(inputs.discrete)),
        traces=traces,
        rules=[goal_rule(as_plan(inputs))],
    )


def curve_columns(plan: Plan) -> list[b.Column]:
    halfway = _("Half the growth by trial") if plan.discrete else _("Half the growth by hour")
    return [
        b.Column("verdict", pgettext("growth study", "Goal is"), "badge", tones=verdict_tones()),
        b.Column("growth_potential", _("Growth potential"), "number", decimals=decimals(plan)),
        b.Column("goal_ratio", _("Goal / potential"), "number", decimals=3),
        b.Column("shape", "n" if plan.discrete else "β (1/h)", "number", decimals=2 if plan.discrete else 6),
        b.Column("halfway", halfway, "number", decimals=1),
    ]


def curve_cells(inputs: StudyInputs, curve: Stored) -> list[b.Value]:
    potential = curve["growth_potential"]
    ratio = potential and inputs.goal / potential
    return [
        verdict("close" if is_close(inputs) else curve["obstacle"]),
        potential,
        ratio,
        curve["shape"],
        curve["halfway"],
    ]
