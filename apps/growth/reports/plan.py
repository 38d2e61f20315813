"""The blocks that describe a plan, saved or not. Its page and its report show the same ones."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from apps.reports import blocks as b

from ..advice import cautions, guidance
from ..checking import remedies_for, symbol
from ..curves import decimals, plan_series, plan_steps, shown
from ..methods import pm2
from ..methods.steps import level_at
from ..methods.targets import CLOSE, milestones, nearness, targets
from ..models import Plan
from ..wording import input_labels, phase_labels, target_labels

#: For a one-shot plan, and for an MTBF plan.
_FORMULAS = {
    "curve": ("R(t) = RA × RB^(1 − d (t − 1) / (n + t − 1))", "M(t) = MI / (1 − MS d β t / (1 + β t))"),
    "growth_potential": ("RGP = RI^(1 − MS d)", "MGP = MI / (1 − MS d)"),
    "shape": ("n = (T − 1) ln(RGP / RG) / ln(RG / RI)", "β = (1 − MI / MG) / (MI / MG − (1 − MS d)) / T"),
    "failures": ("Σ (1 − R(t)), t = 1 … T", "∫ dt / M(t), t = 0 … T"),
    "b_modes": ("−n ln(RB) (ψ(n + T) − ψ(n))", "MS ln(1 + β T) / (MI β)"),
    "surfaced": ("(1 − RB^((T − 1) / (n + T − 1))) / (1 − RB)", "β T / (1 + β T)"),
}
_PAPER, _HANDBOOK = "Seo, Jeon, Kim and Kim 2020", "MIL-HDBK-189C"


def _formula(plan: Plan, key: str) -> str:
    return _FORMULAS[key][not plan.discrete]


def _time_decimals(places: Iterable[float]) -> int:
    return max((len(f"{t:.4f}".rstrip("0").partition(".")[2]) for t in places), default=0)


def summary(plan: Plan) -> str:
    values = {"initial": shown(plan, plan.initial), "goal": shown(plan, plan.goal), "length": f"{plan.length:,.10g}"}
    if plan.discrete:
        return _("Reliability grows from %(initial)s to %(goal)s over %(length)s trials.") % values
    return _("The MTBF grows from %(initial)s to %(goal)s over %(length)s hours of test.") % values


def warnings(plan: Plan) -> list[b.Block]:
    return [b.Text(key=f"caution-{each.code}", text=each.message, tone="warning") for each in cautions(plan)]


def figures(plan: Plan) -> b.Figures:
    curve, end = plan.curve(), plan.length
    known = {symbol(plan, name): getattr(plan, name) for name in ("initial", "goal")}
    known |= {"T": end, "MS": plan.management_strategy, "d": plan.fix_effectiveness}
    if isinstance(curve, pm2.Discrete):
        known |= {"RB": curve.r_b, "RGP": curve.growth_potential, "n": curve.n}
        shape, shape_label, shape_note = curve.n, _("Shape, n"), f"RA\xa0{curve.r_a:.6f} RB\xa0{curve.r_b:.6f}"
    else:
        known |= {"β": curve.beta}
        shape, shape_label, shape_note = curve.beta * 1000, _("Scale, β"), _("per 1,000 h")

    def figure(key: str, label: str, value: float, places: int, note: str = "", unit: str = "") -> b.Figure:
        formula = _formula(plan, key)
        right = formula.split(" = ")[-1] if key in ("growth_potential", "shape") else formula
        words = "".join(each if each.isalpha() else " " for each in right.replace("dt", "")).split()
        inputs = [b.Fact(name, each) for name, each in known.items() if name in words or key == "failures"]
        source = _PAPER if plan.discrete and key in ("growth_potential", "shape") else _HANDBOOK
        return b.Figure(key, label, value, b.Derivation(formula, inputs, source), unit, places, note)

    near = _("Nearness of the goal: %(ratio)s") % {"ratio": f"{nearness(curve):.2f}"}
    stepped = sum(each.failures for each in plan_steps(plan))
    by_steps = _("%(count)s on the step curve") % {"count": f"{stepped:,.1f}"} if stepped else ""
    places, unit = (max(6, decimals(plan)), "") if plan.discrete else (decimals(plan), "h")
    return b.Figures(
        key="plan-figures",
        figures=[
            figure("growth_potential", _("Growth potential"), curve.growth_potential, places, near, unit),
            figure("shape", shape_label, shape, 2 if shape >= 1 else 4 if shape >= 0.01 else 7, shape_note),
            figure("failures", _("Expected failures"), curve.failures(0, end), 1, by_steps),
            figure("b_modes", _("Expected B-modes"), curve.b_modes(end), 1, _("Modes that will be fixed")),
            figure(
                "surfaced", _("Fraction surfaced"), 100 * curve.surfaced(end), 1, _("Of the B-modes' failures"), "%"
            ),
        ],
    )


def plot(plan: Plan) -> b.Plot:
    series, traces = plan_series(plan), []
    if series.steps:
        # A name needs about a tenth of the width.
        wide = [each for each in series.steps if each.name and each.until - each.since >= plan.length / 10]
        middles = [(max(each.since, series.curve.start) + each.until) / 2 for each in wide]
        names = [
            b.Point(x, each.level, each.name, label_at="below" if each.level > plan.initial else "above")
            for x, each in zip(middles, wide, strict=True)
        ]
        traces.append(b.Trace("", names, kind="labels", guide=True))
    return b.Plot(
        key="plan-curve",
        title=_("Planning curve"),
        description=summary(plan),
        x_axis=series.x_axis,
        y_axis=series.y_axis,
        traces=[*series.traces, *traces],
        rules=series.rules,
    )


def phases(plan: Plan) -> b.Table:
    steps, labels, places = plan_steps(plan), phase_labels(plan.discrete), decimals(plan)
    time = _time_decimals(t for each in steps for t in (each.until, each.lag))
    unit = "" if plan.discrete else " (h)"
    columns = [
        b.Column("name", labels["name"]),
        b.Column("end", labels["end"], "number", decimals=time),
        b.Column("lag", labels["lag"], "number", decimals=time),
        b.Column("level", _("During the phase") + unit, "number", decimals=places),
        b.Column("after", _("After its fixes") + unit, "number", decimals=places),
        b.Column("failures", _("Expected failures"), "number", decimals=1),
    ]
    rows = [(s.name or _("Rest of the test"), s.until, s.lag, s.level, s.after, s.failures) for s in steps]
    totals = [_("Total"), "", "", "", "", sum(each.failures for each in steps)]
    note = _("Fixes go in between phases. After a phase that ends at t with a lag L, the step is the curve at t − L.")
    return b.Table(key="plan-phases", title=_("Steps by phase"), note=note, columns=columns, rows=rows, totals=totals)


def interim_targets(plan: Plan, every_trial: bool = False) -> b.Table:
    curve, steps = plan.curve(), plan_steps(plan)
    places = range(1, int(plan.length) + 1) if every_trial and plan.discrete else milestones(curve)
    found = targets(curve, [*places, *(each.until for each in steps)])
    digits = {"at": _time_decimals(each.at for each in found), "value": decimals(plan), "step": decimals(plan)}
    digits |= {"failures": 2, "b_modes": 2, "new_b_mode": 4 if plan.discrete else 3, "surfaced": 1}
    labels = {key: label for key, label in target_labels(plan.discrete).items() if steps or key != "step"}
    rows = []
    for each in found:
        cells = vars(each) | {"surfaced": 100 * each.surfaced, "step": level_at(steps, each.at) if steps else None}
        cells["new_b_mode"] = each.new_b_mode * (1 if plan.discrete else 1000)
        rows.append([cells[key] for key in labels])
    columns = [b.Column(key, label, "number", decimals=digits[key]) for key, label in labels.items()]
    note = _("Counts are those expected on the idealised curve, where each fix is made at once.")
    note += " " + _("One failed trial can show several B-modes.") if plan.discrete else ""
    return b.Table(key="plan-targets", title=_("Interim targets"), note=note, columns=columns, rows=rows)


def inputs(plan: Plan) -> b.Table:
    """With the value of each at which the goal would go out of reach."""
    usual, limits = guidance(plan.discrete), vars(remedies_for(plan))
    limits = limits | {"goal": limits["growth_potential"]}
    rows = []
    for name, label in input_labels(plan.discrete).items():
        limit = f"{'≥' if name == 'goal' else '≤'} {limits[name]:,.6g}" if limits.get(name) else ""
        rows.append((label, f"{getattr(plan, name):,.10g}", limit, usual[name]))
    columns = [
        b.Column("input", _("Planning input")),
        b.Column("value", _("Planned value")),
        b.Column("limit", _("Goal out of reach at")),
        b.Column("usual", _("Guidance")),
    ]
    note = _("Each limit holds with the other inputs as planned, however long the test.")
    return b.Table(key="plan-inputs", title=_("Inputs and their margins"), note=note, columns=columns, rows=rows)


def method(plan: Plan) -> list[b.Block]:
    formulas = [_formula(plan, key) for key in ("curve", "growth_potential", "shape")]
    formulas += ["RA = RI^(1 − MS), RB = RI^MS"] if plan.discrete else []
    terms = _(
        "A B-mode is a failure mode that will be fixed once it is seen, and an A-mode one that will not. The growth "
        "potential is what the system would reach if every B-mode were seen and fixed."
    )
    assumed = _(
        "The model assumes many independent failure modes, each of which causes a failure, and fixes that bring no "
        "new modes. A planning curve sets targets; it is no evidence of the reliability reached."
    )
    near = _(
        "The nearness of the goal is %(formula)s. At 1 the goal is out of reach, and above %(close)s it is called "
        "close. That threshold and the rule for lags are Faultsheet's own."
    ) % {"formula": "ln RGP / ln RG" if plan.discrete else "MG / MGP", "close": CLOSE}
    sources = f"{_PAPER}; {_HANDBOOK}" if plan.discrete else _HANDBOOK
    return [
        b.Text(key="plan-formulas", title=plan.get_model_display(), note=sources, text="\n".join(formulas)),
        b.Text(key="plan-terms", title=_("Terms and assumptions"), text=f"{terms}\n{assumed}\n{near}"),
    ]
