"""What the plan page shows for inputs that are being typed. Nothing here is stored."""

from typing import Any

from django.http import QueryDict
from django.template.loader import render_to_string

from apps.reports import blocks as b
from apps.reports.html import render_blocks
from apps.reports.html_plots import plot_context

from .checking import MOST_PHASES, explain, least_inputs, read_phases, symbol
from .methods import pm2
from .models import GrowthModel, Plan
from .numerals import number
from .reports import plan as planned
from .wording import input_labels

#: The drawing's area, in the units of the viewBox in growth/curve.html.
_LEFT, _WIDTH, _BOTTOM, _HEIGHT = 62, 700, 262, 248


def preview(sent: QueryDict) -> dict[str, Any]:
    """Errors by field, and for feasible inputs the page's two parts as HTML. Faulty phases leave the curve drawn."""
    plan = Plan(model=GrowthModel.CONTINUOUS if sent.get("model") == GrowthModel.CONTINUOUS else GrowthModel.DISCRETE)
    vars(plan).update({name: number(sent.get(name)) or 0 for name in input_labels(plan.discrete)})
    try:
        plan.curve()
    except pm2.Refused as refusal:
        least = least_inputs(plan) if refusal.reason == "above_potential" else {}
        remedies = [{"field": name, "symbol": symbol(plan, name), "value": value} for name, value in least.items()]
        return {"errors": {refusal.field: explain(refusal, plan)}, "remedies": remedies, "phases": {}}
    lines = zip(*(sent.getlist(f"phase_{name}")[:MOST_PHASES] for name in ("name", "end", "lag")), strict=False)
    phases, faults = read_phases(plan, [{"name": name, "end": end, "lag": lag} for name, end, lag in lines])
    plan.phases = [] if faults else phases
    return {"errors": {}, "remedies": [], "phases": faults, **parts(plan)}


def parts(plan: Plan) -> dict[str, str]:
    drawn = render_to_string("growth/curve.html", _drawing(planned.plot(plan)))
    tables = [*([planned.phases(plan)] if plan.phases else []), planned.interim_targets(plan), planned.inputs(plan)]
    return {
        "answer": drawn + render_blocks([*planned.warnings(plan), planned.figures(plan)]),
        "tables": render_blocks(tables),
    }


def _x(share: float) -> str:
    return f"{_LEFT + _WIDTH * share:.1f}"


def _y(share: float) -> str:
    return f"{_BOTTOM - _HEIGHT * share:.1f}"


def _drawing(plot: b.Plot) -> dict[str, Any]:
    """The plot as SVG, which unlike Plotly is there at once and can be replaced at every keystroke."""
    data = plot_context(plot)["data"]
    lines = [
        each
        | {"points": [(_x(x), _y(y), hint) for x, y, hint in zip(each["x"], each["y"], each["hints"], strict=True)]}
        for each in data["traces"]
        if not each["guide"]
    ]
    goal, potential = ({"y": _y(each["y"][0]), "label": each["label"]} for each in data["rules"])
    return {
        "plot": plot,
        "x_ticks": list(zip(map(_x, data["x_axis"]["places"]), data["x_axis"]["labels"], strict=True)),
        "y_ticks": list(zip(map(_y, data["y_axis"]["places"]), data["y_axis"]["labels"], strict=True)),
        "lines": lines,
        "goal": goal,
        "potential": potential,
        "labels": [(_x(each["x"][0]), _y(each["y"][0]), each["text"], each["at"]) for each in data["labels"]],
    }
