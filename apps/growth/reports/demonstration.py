"""A plan's demonstration test as report blocks: the verdict, both risks, the operating characteristic, the options."""

from math import ceil

from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext

from apps.reports import blocks as b
from apps.reports.wording import show, significant

from ..demonstration.designing import Design, Option, design_for
from ..methods.demonstration import MOST_FAILURES, characteristic
from ..models import Plan


def labels(plan: Plan) -> dict[str, str]:
    return {
        "requirement": _("Reliability to show") if plan.discrete else _("MTBF to show (h)"),
        "confidence": pgettext("demonstration", "Confidence"),
        "allowed_failures": pgettext("demonstration", "Allowed failures"),
        "producer_risk": _("Highest producer's risk"),
    }


def blocks(plan: Plan) -> list[b.Block]:
    return [b.Heading(key="demonstration", title=_("Demonstration test")), *design_blocks(plan, design_for(plan))]


def design_blocks(plan: Plan, design: Design) -> list[b.Block]:
    return [_verdict(plan, design), _figures(plan, design), _curve(plan, design), _options(plan, design)]


def _value(plan: Plan, value: float) -> str:
    return significant(value, 6) if plan.discrete else f"{significant(value, 6)} h"


def _percent(chance: float) -> str:
    return f"{significant(100 * chance)}%"


def _run(plan: Plan, option: Option) -> float:
    """Hours are rounded up, since a test that is cut short shows less than it claims."""
    return option.length if plan.discrete else ceil(10 * option.length) / 10


def _length(plan: Plan, option: Option) -> str:
    if not plan.discrete:
        return f"{show(_run(plan, option), 1)} h"
    return ngettext("%(count)s trial", "%(count)s trials", int(option.length)) % {"count": show(option.length)}


def _keeps_both(design: Design, plan: Plan, option: Option) -> bool:
    return option == design.recommended or (
        design.good > design.required and option.producer_risk <= plan.producer_risk
    )


def _verdict(plan: Plan, design: Design) -> b.Text:
    chosen, best = design.chosen, design.recommended
    shows = _("To show %(value)s with %(confidence)s confidence, run %(length)s. Failures allowed: %(failures)s.") % {
        "value": _value(plan, design.required),
        "confidence": _percent(plan.confidence),
        "length": _length(plan, chosen),
        "failures": chosen.allowed_failures,
    }
    kept = _keeps_both(design, plan, chosen)
    if kept:
        advice = _("Both risks are within their limits.")
    elif design.good <= design.required:
        advice = _("The requirement is not below the growth potential, so this plan cannot be expected to meet it.")
    elif best:
        advice = _("A good system fails it too often. Both risks are kept by %(length)s, with %(failures)s allowed.")
        failures = ngettext("%(count)s failure", "%(count)s failures", best.allowed_failures)
        advice %= {"length": _length(plan, best), "failures": failures % {"count": best.allowed_failures}}
    else:
        advice = _(
            "No test that allows up to %(most)s failures keeps both risks. Set the goal further above the requirement."
        )
        advice %= {"most": show(MOST_FAILURES)}
    if design.required == plan.goal:
        advice += " " + _("The goal itself is being shown, which a system that only reaches it will seldom pass.")
    return b.Text(key="demonstration-verdict", text=f"{shows} {advice}", tone="good" if kept else "warning")


def _good_name(design: Design) -> str:
    return pgettext("demonstration", "Goal") if design.good_is_goal else pgettext("demonstration", "Growth potential")


def _length_name(plan: Plan) -> str:
    return _("Trials needed") if plan.discrete else _("Test hours needed")


def _figures(plan: Plan, design: Design) -> b.Figures:
    chosen, named = design.chosen, labels(plan)
    passing = "BinomCDF(c; N, 1 − R)" if plan.discrete else "PoissonCDF(c; T / M)"
    source = _("Binomial distribution") if plan.discrete else _("Poisson distribution, at a constant failure rate")
    allowed = b.Fact(f"{named['allowed_failures']} c", chosen.allowed_failures)
    test = [b.Fact("N" if plan.discrete else "T", chosen.length), allowed]
    required = b.Fact(named["requirement"], design.required)
    confidence = b.Fact(f"{named['confidence']} C", plan.confidence)
    length = f"min N: {passing} ≤ 1 − C" if plan.discrete else "T = M × χ²(C; 2c + 2) / 2"
    limit = _percent(plan.producer_risk)
    figures = [
        b.Figure(
            "demonstration-length",
            _length_name(plan),
            _run(plan, chosen),
            b.Derivation(length, [required, confidence, allowed], source),
            unit="" if plan.discrete else "h",
            decimals=0 if plan.discrete else 1,
            note=f"{named['allowed_failures']}: {chosen.allowed_failures}",
        ),
        b.Figure(
            "consumer-risk",
            _("Consumer's risk"),
            100 * chosen.consumer_risk,
            b.Derivation(passing, [required, *test], source),
            unit="%",
            decimals=1,
            note=_("A system at %(value)s passes") % {"value": _value(plan, design.required)},
        ),
        b.Figure(
            "producer-risk",
            _("Producer's risk"),
            100 * chosen.producer_risk,
            b.Derivation(f"1 − {passing}", [b.Fact(_good_name(design), design.good), *test], source),
            unit="%",
            decimals=1,
            note=_("A system at %(value)s fails") % {"value": f"{_value(plan, design.good)} ({_good_name(design)})"},
            tone=None if _keeps_both(design, plan, chosen) else "warning",
        ),
        b.Figure(
            "value-needed",
            _("True value needed"),
            chosen.value_needed,
            b.Derivation(
                f"1 − {passing} = α", [b.Fact(f"{named['producer_risk']} α", plan.producer_risk), *test], source
            ),
            unit="" if plan.discrete else "h",
            decimals=4 if plan.discrete else 1,
            note=_("To fail no more often than %(risk)s") % {"risk": limit},
        ),
    ]
    return b.Figures(key="demonstration-figures", figures=figures)


def _curve(plan: Plan, design: Design) -> b.Plot:
    def trace(option: Option, *, chosen: bool) -> b.Trace:
        points = [b.Point(x, 100 * y) for x, y in characteristic(option.test, design.required, design.good)]
        name = f"{_length(plan, option)}, c = {option.allowed_failures}"
        return b.Trace(name, points, "accent" if chosen else "good", dashed=not chosen)

    traces = [trace(design.chosen, chosen=True)]
    if design.recommended and design.recommended != design.chosen:
        traces.append(trace(design.recommended, chosen=False))
    marks = [(pgettext("demonstration", "Requirement"), design.required), (_good_name(design), design.good)]
    points = [b.Point(value, 100 * design.chosen.test.passing(value), name) for name, value in marks]
    return b.Plot(
        key="operating-characteristic",
        title=_("Operating characteristic"),
        description=_("The chance of passing the test, for each true value of the system."),
        x_axis=b.Scale(_("True reliability") if plan.discrete else _("True MTBF (h)"), logarithmic=not plan.discrete),
        y_axis=b.Scale(_("Chance of passing") + " (%)", 0, 100),
        traces=[*traces, b.Trace("", points, "dark", "points")],
        half=True,
    )


def _options(plan: Plan, design: Design) -> b.Table:
    chosen, shortest = pgettext("demonstration", "Chosen"), _("Shortest for both risks")
    columns = [
        b.Column("allowed_failures", labels(plan)["allowed_failures"], "number"),
        b.Column("length", _length_name(plan), "number", decimals=0 if plan.discrete else 1),
        b.Column("consumer_risk", _("Consumer's risk") + " (%)", "number", decimals=1),
        b.Column("producer_risk", _("Producer's risk") + " (%)", "number", decimals=1),
        b.Column("note", pgettext("demonstration", "Note"), tones={chosen: "accent", shortest: "good"}),
    ]
    rows: list[list[b.Value]] = [
        [
            each.allowed_failures,
            _run(plan, each),
            100 * each.consumer_risk,
            100 * each.producer_risk,
            shortest if each == design.recommended else chosen if each == design.chosen else "",
        ]
        for each in design.options
    ]
    return b.Table(
        key="demonstration-options", title=_("Other tests at this confidence"), columns=columns, rows=rows, half=True
    )
