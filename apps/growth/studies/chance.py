"""A study's Monte Carlo as report blocks."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from apps.reports import blocks as b
from apps.reports.wording import show, significant

from ..curves import decimals, goal_rule, shown
from ..methods.study_settings import StudyInputs
from ..models import Study
from ..wording import figure, level_title, time_title
from .inputs import as_plan
from .wording import DISTRIBUTIONS, symbol


def _drawn(study: Study, inputs: StudyInputs) -> list[b.Fact]:
    settings = study.settings
    return [
        *(
            b.Fact(symbol(inputs.discrete, name), " – ".join(map(figure, settings[f"{name}_range"])))
            for name in ("initial", "management_strategy", "fix_effectiveness")
        ),
        b.Fact("n" if inputs.discrete else "β", significant(study.results["curve"]["shape"], 6)),
        b.Fact(_("Distribution"), str(DISTRIBUTIONS[settings["distribution"]])),
        b.Fact(_("Draws"), settings["draws"]),
        b.Fact(_("Seed"), str(settings["seed"])),
    ]


def _band_name(study: Study) -> str:
    return _("Middle %(share)s%% of draws") % {"share": f"{100 * study.settings['band']:.6g}"}


def chance_figures(study: Study, inputs: StudyInputs) -> b.Figures:
    found, plan, drawn = study.results["simulation"], as_plan(inputs), _drawn(study, inputs)
    curve = "R(t) = RI^(1 − MS·d·(t−1)/(n+t−1))" if inputs.discrete else "M(t) = MI / (1 − MS·d·βt/(1+βt))"
    letter = curve[0]

    def how(formula: str) -> b.Derivation:
        return b.Derivation(f"{formula}; {curve}", drawn, f"MIL-HDBK-189C, {plan.get_model_display()}")

    length = next(each["length"] for each in found["lengths"] if each["chance"] == 0.8)
    planned = _("The plan has %(length)s.") % {"length": figure(inputs.length)}
    return b.Figures(
        key="study-figures",
        figures=[
            b.Figure(
                "chance",
                _("Chance of meeting the goal"),
                100 * found["chance"],
                how(f"P({letter}(T) ≥ {letter}G)"),
                "%",
                1,
                _("Standard error %(error)s points") % {"error": show(100 * found["standard_error"], 2)},
            ),
            b.Figure(
                "median",
                _("Median at the end of the test"),
                found["median"][-1],
                how(f"P({letter}(T) ≤ x) = 0.5"),
                "" if inputs.discrete else "h",
                decimals(plan),
                f"{_band_name(study)}: {shown(plan, found['low'][-1])} – {shown(plan, found['high'][-1])}",
            ),
            b.Figure(
                "length",
                _("Trials for a four-in-five chance") if inputs.discrete else _("Hours for a four-in-five chance"),
                length,
                how(f"min t: P({letter}(t) ≥ {letter}G) ≥ 0.8"),
                note=_("No length of test is enough.") if length is None else planned,
                tone="bad" if length is None else None,
            ),
            b.Figure(
                "reachable",
                _("Chance that the goal is feasible"),
                100 * found["reachable"],
                how(f"P({letter}(∞) > {letter}G)"),
                "%",
                1,
                _("However long the test runs"),
            ),
        ],
    )


def chance_blocks(study: Study, inputs: StudyInputs) -> Iterator[b.Block]:
    found, discrete = study.results["simulation"], inputs.discrete
    at = found["at"]

    def points(values: list[float]) -> list[b.Point]:
        return [b.Point(*each) for each in zip(at, values, strict=True)]

    note = _(
        "The plan's shape is held while the three inputs are drawn independently. The plan ends exactly at its goal, "
        "so ranges centred on it give a chance near one half."
    )
    drawn = " · ".join(f"{fact.label}: {show(fact.value)}" for fact in _drawn(study, inputs))
    yield b.Heading(key="study-chance", title=_("Monte Carlo"), note=f"{note} {drawn}")
    x_axis = b.Scale(time_title(discrete), at[0], at[-1])
    yield b.Plot(
        key="study-band",
        description=_("The planning curve, with the median and the band of the draws at each point of the test."),
        x_axis=x_axis,
        y_axis=b.Scale(level_title(discrete)),
        traces=[
            b.Trace(_("The plan"), points(study.results["curve"]["values"])),
            b.Trace(_("Median"), points(found["median"]), "dark", dashed=True),
        ],
        bands=[b.Band(_band_name(study), at, found["low"], found["high"])],
        rules=[goal_rule(as_plan(inputs))],
        half=True,
    )
    lengths = " · ".join(f"{each['chance']:.0%}: {show(each['length'])}" for each in found["lengths"])
    yield b.Plot(
        key="study-chances",
        description=_("The share of draws that have met the goal. The length of test for each chance is %(lengths)s.")
        % {"lengths": lengths},
        x_axis=x_axis,
        y_axis=b.Scale("%", 0, 100),
        traces=[b.Trace(_("Chance of meeting the goal"), points([100 * each for each in found["chances"]]))],
        half=True,
    )
