"""One row's assessment as blocks: both methods with their formulas and inputs, and the prior beside the posterior."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from apps.reports.blocks import Block, Column, Heading, Plot, Point, Rule, Scale, Table, Text, Trace

from ..assessing import Assessed
from ..methods.initial import InitialRisk
from ..methods.mass import MassRisk
from ..services.settings import ProjectSettings
from ..wording import GOVERNS, STAGES, figure, span

#: A step, its formula with the inputs put in, its result and the level that this gives.
Step = tuple[Any, str, str, int | None]


def blocks_of(each: Assessed, settings: ProjectSettings) -> Iterator[Block]:
    if each.now is None:
        return
    yield Heading(key="initial-section", title=str(STAGES["initial"]))
    if initial := each.initial:
        yield _steps("initial", list(_initial(each, initial, settings)), _verdict(initial))
        yield _plot("initial", initial, _("Failure rate per hour"), settings)
    elif process := each.process:
        inputs = each.inputs
        steps: list[Step] = [
            (_("Effect level"), f"⌈S / 2⌉ = ⌈{inputs.severity} / 2⌉", "", process.effect),
            (_("Likelihood"), f"⌈O / 2⌉ = ⌈{inputs.occurrence} / 2⌉", "", process.level),
            ("RPN", f"{inputs.severity} × {inputs.occurrence} × {inputs.detection or '?'}", figure(process.rpn), None),
        ]
        yield _steps("initial", steps, _("Halving the ratings is our rule: the paper gives none."))
    yield Heading(key="mass-section", title=str(STAGES["mass"]))
    if each.mass is None:
        text = _("Mass production keeps only the processes with an RPN of %(rpn)s or more.")
        yield Text(key="mass-note", text=text % {"rpn": settings.risk.process_rpn_threshold})
    elif not each.units:
        yield Text(key="mass-note", text=_("No lot has units for this row yet."))
    else:
        yield _steps("mass", list(_mass(each, each.mass, settings)), _verdict(each.mass))
        yield _plot("mass", each.mass, _("Probability of a fault per unit"), settings)


def _verdict(risk: InitialRisk | MassRisk) -> str:
    said = _(
        "The higher level counts. Governing: %(method)s. Likelihood %(level)s and effect %(effect)s give risk %(risk)s."
    )
    return said % {"method": GOVERNS[risk.governs], "level": risk.level, "effect": risk.effect, "risk": risk.risk}


def _steps(key: str, steps: list[Step], note: str) -> Table:
    columns = [
        Column("step", _("Quantity assessed")),
        Column("formula", _("Formula and inputs")),
        Column("result", _("Value found")),
        Column("level", _("Level"), "number"),
    ]
    return Table(
        key=f"{key}-steps", note=note, columns=columns, rows=[(str(a), *rest) for a, *rest in steps], half=True
    )


def _interval(risk: InitialRisk | MassRisk, formula: str) -> Step:
    label = _("%(percent)s %% credible interval") % {"percent": figure(100 * risk.credible_level)}
    return label, formula, span(*risk.interval), None


def _initial(each: Assessed, risk: InitialRisk, settings: ProjectSettings) -> Iterator[Step]:
    mode, row, rate = each.inputs.mode, each.row, figure(risk.failure_rate)
    origin = row.similar_part or _("Entered for this row")
    if mode and not row.failure_rate:
        origin = f"α × λp = {figure(1 if mode.alpha is None else mode.alpha)} × {figure(mode.failure_rate)} / 10⁶ h"
    yield _("Design rate λ"), origin, f"{rate} /h", risk.design_level
    hours = [*map(figure, row.lives[:12]), *["…"] * (len(row.lives) > 12)]
    hours += [f"({figure(row.failure_free_hours)})"] if row.failure_free_hours else []
    yield _("Hours tested T"), " + ".join(hours) or _("No test results yet"), f"{figure(risk.exposure)} h", None
    formula = f"λ′ = (n + 1) / (1/λ + T) = ({risk.failures} + 1) / (1/{rate} + {figure(risk.exposure)})"
    yield GOVERNS["method_1"], formula, f"{figure(risk.posterior_rate)} /h", risk.method_1_level
    yield _interval(risk, "Gamma(n + 1, 1/λ + T)")
    if risk.life_ratio_percent is None:
        yield GOVERNS["method_2"], _("With no failure, the design level stands."), "", risk.method_2_level
    else:
        two, one = map(figure, settings.risk.life_ratio_cuts)
        formula = f"(T / n) / MTBF = {figure(risk.mean_life)} / {figure(1 / risk.failure_rate)}"
        formula += f" (< {two} %: +2, < {one} %: +1)"
        yield GOVERNS["method_2"], formula, f"{figure(risk.life_ratio_percent)} %", risk.method_2_level


def _mass(each: Assessed, risk: MassRisk, settings: ProjectSettings) -> Iterator[Step]:
    origin = _("The figure of occurrence rank %(rank)s") % {"rank": each.inputs.occurrence}
    if each.initial:
        origin = f"1 − exp(−λ′ t) = 1 − exp(−{figure(each.initial.posterior_rate)} × {figure(each.observed_hours)} h)"
    yield _("Prior p"), origin, figure(risk.prior), risk.prior_level
    plant, field = (" + ".join(map(figure, counts)) for counts in (each.counts[:2], each.counts[2:]))
    yield (
        _("Plant faults"),
        _("Line defects + corrective-action requests") + f" = {plant}",
        figure(risk.plant_faults),
        None,
    )
    yield _("Field faults"), _("Field failures + complaints") + f" = {field}", figure(risk.field_faults), None
    weight = figure(risk.prior_units)
    formula = f"(k p + x) / (k + N) = ({weight} × {figure(risk.prior)} + {risk.faulty}) / ({weight} + {risk.units})"
    yield GOVERNS["method_1"], formula, figure(risk.posterior), risk.method_1_level
    yield _interval(risk, "Beta(k p + x, k (1 − p) + N − x)")
    constant, of_plant, of_field = map(figure, settings.risk.score_coefficients)
    formula = f"{constant} + {of_plant} × {figure(risk.plant_rate)} + {of_field} × {figure(risk.field_rate)}"
    if "score_cuts" not in settings.own:
        formula += f" ({_('level cuts not calibrated')})"
    yield GOVERNS["method_2"], formula, figure(risk.score), risk.method_2_level


def _plot(key: str, risk: InitialRisk | MassRisk, axis: str, settings: ProjectSettings) -> Plot:
    curves = risk.densities()
    prior, posterior = ([Point(*at) for at in zip(curves.x, y, strict=True)] for y in (curves.prior, curves.posterior))
    cuts = enumerate(settings.risk.likelihood_cuts, 1)
    return Plot(
        key=f"{key}-plot",
        title=_("Before and after the evidence"),
        description=_("The prior and the posterior. Upright lines part the likelihood levels."),
        x_axis=Scale(axis, logarithmic=True),
        y_axis=Scale(_("Probability per power of ten"), minimum=0),
        traces=[
            Trace(_("Prior distribution"), prior, "neutral", dashed=True),
            Trace(_("Posterior distribution"), posterior),
        ],
        rules=[Rule("x", cut, f"{level} | {level + 1}") for level, cut in cuts if curves.x[0] <= cut <= curves.x[-1]],
        half=True,
    )
