"""The tracking part of a plan's report, which the Tracking tab shows too."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.reports import blocks as b
from apps.reports.wording import UNKNOWN, show, significant

from ..curves import decimals, plan_steps, planned_at, shown
from ..methods.crow_discrete import DiscreteFit
from ..models import Plan
from ..tracking import plotting, wording
from ..tracking.assessing import Assessment, Fit, assess, lines_of, projected
from ..tracking.cells import LABELS
from ..tracking.tallying import Tally, by_mode

_SOURCE = "MIL-HDBK-189C"
_MOST_ROWS = 100


def blocks(plan: Plan) -> list[b.Block]:
    found = assess(plan, lines_of(plan))
    heading = b.Heading(key="tracking-section", title=pgettext("growth", "Tracking"))
    if not found.estimate:
        return [heading, _verdict(plan, found)]
    return [heading, *summary(plan, found), *details(plan, found)]


def summary(plan: Plan, found: Assessment) -> Iterator[b.Block]:
    yield _verdict(plan, found)
    if not found.estimate:
        purpose = _("Once results are entered or imported, a growth curve is fitted to them and drawn over the plan.")
        yield b.Text(key="tracking-purpose", text=purpose)
    if notes := wording.cautions(plan, found):
        yield b.Text(key="tracking-cautions", text=" ".join(notes))
    if found.estimate:
        yield b.Figures(key="tracking-figures", figures=list(_figures(plan, found)))
        yield plotting.over_the_plan(plan, found)


def details(plan: Plan, found: Assessment) -> Iterator[b.Block]:
    if not found.evidence.failed:
        return
    tallies = by_mode(plan, found.evidence)
    yield _modes(plan, tallies)
    yield _against_plan(plan, found, tallies)
    if found.fit:
        yield _fit(plan, found.fit)
        yield plotting.cumulative_failures(plan, found)
    if isinstance(found.fit, DiscreteFit) and len(found.fit.trials) < found.evidence.tested:
        yield _configurations(plan, found, found.fit)


def _verdict(plan: Plan, found: Assessment) -> b.Text:
    text = f"{wording.VERDICTS[found.verdict]}. {wording.explanation(plan, found)}"
    return b.Text(key="tracking-verdict", text=text, tone=wording.TONES[found.verdict])


def _between(low: float | None, high: float | None, places: int) -> str:
    return f"{show(low or 0, places)} – {'∞' if high is None else show(high, places)}"


def _figures(plan: Plan, found: Assessment) -> Iterator[b.Figure]:
    seen, fit, estimate = found.evidence, found.fit, found.estimate
    unit, places, interval = "" if plan.discrete else "h", decimals(plan), plotting.interval_name(plan)
    facts = [b.Fact("T", seen.tested), b.Fact("N", seen.failures)]
    facts += [b.Fact("β", fit.beta), b.Fact("λ", significant(fit.scale, 8))] if fit else []
    if estimate:
        label = _("Reliability now") if plan.discrete else _("MTBF now")
        formula = "R = 1 − λ (Tₖ^β − Tₖ₋₁^β) / Nₖ" if plan.discrete else "M = T / (N β)"
        if not fit:
            label = _("Reliability so far") if plan.discrete else _("MTBF so far")
            formula = "R = 1 − N / T" if plan.discrete else "M = T / N"
        how = b.Derivation(formula, facts, f"{_SOURCE}. {_bounds_method(plan)}" if fit else "")
        note = f"{interval}: {_between(estimate.lower, estimate.upper, places)}"
        yield b.Figure("estimate", label, estimate.value, how, unit, places, note, wording.TONES[found.verdict])
    curve = _("Step curve") if plan.phases else _("Idealised curve")
    how = b.Derivation(_("The plan's value at the point that the test has reached."), facts[:1], curve)
    goal = pgettext("growth", "Goal") + f" {shown(plan, plan.goal)}"
    yield b.Figure("planned", _("Planned by now"), found.planned, how, unit, places, goal)
    how = b.Derivation(_("The counted trials, or the latest cumulative time."), facts[:2])
    length = significant(plan.length, 6)
    note = _("Of %(length)s planned. Failures: %(count)s") % {"length": length, "count": show(seen.failures)}
    label = _("Trials run") if plan.discrete else _("Hours tested")
    yield b.Figure("tested", label, seen.tested, how, unit, 0 if seen.tested == int(seen.tested) else 1, note)
    if fit:
        low, high = fit.beta_bounds(plan.confidence)
        span = f"{show(None if high is None else 1 - high, 2)} – {show(1 - (low or 0), 2)}"
        how = b.Derivation("α = 1 − β", facts[2:3], _("Above 0, reliability is growing."))
        yield b.Figure("growth_rate", _("Growth rate"), 1 - fit.beta, how, "", 2, f"{interval}: {span}")
    if (ahead := projected(plan, found)) is not None and ahead < 1e12:
        formula = "R = 1 − λ (t^β − (t − 1)^β)" if plan.discrete else "M = 1 / (λ β t^(β − 1))"
        how = b.Derivation(formula, [b.Fact("t", plan.length), *facts[2:]], _("An extrapolation of the fit."))
        note = _("Meets the goal") if ahead >= plan.goal else _("Short of the goal")
        if ahead > plan.curve().growth_potential:
            note = _("Above the plan's growth potential")
        yield b.Figure("projected", _("At the end, if the trend holds"), ahead, how, unit, places, note)


def _bounds_method(plan: Plan) -> str:
    return _("Likelihood-ratio bounds (approximate)") if plan.discrete else _("Crow's exact bounds")


def _modes(plan: Plan, tallies: list[Tally]) -> b.Table:
    kept, places = tallies[:_MOST_ROWS], 0 if plan.discrete else 1
    when = pgettext("growth", "Trial").lower() if plan.discrete else "h"
    columns = [
        b.Column("failure_mode", _("Failure mode")),
        b.Column("worksheet", _("Worksheet")),
        b.Column("mode_class", "A/B", "badge", tones={"A/B": "warning"}),
        b.Column("failures", str(LABELS["failures"]), "number"),
        b.Column("first", _("First seen") + f" ({when})", "number", decimals=places),
        b.Column("last", _("Last seen") + f" ({when})", "number", decimals=places),
    ]
    rows = [
        (
            each.name or _("No mode named"),
            each.link.worksheet if each.link else _("Not linked") if each.name else UNKNOWN,
            each.mode_class or UNKNOWN,
            each.failures,
            each.first,
            each.last,
        )
        for each in kept
    ]
    return b.Table(
        key="tracking-modes",
        title=_("Failures by mode"),
        note=_("A mode marked A/B has lines that disagree.") if any(len(each.classes) > 1 for each in kept) else "",
        columns=columns,
        rows=rows,
        links=[each.link.url if each.link else "" for each in kept],
        omitted=len(tallies) - len(kept),
    )


def _against_plan(plan: Plan, found: Assessment, tallies: list[Tally]) -> b.Table:
    curve, tested = plan.curve(), found.evidence.tested
    within = min(tested, plan.length)
    if steps := plan_steps(plan):
        expected = sum(curve.failures_at(each.level, max(0, min(each.until, within) - each.since)) for each in steps)
    else:
        expected = curve.failures(0, within)
    expected += curve.failures_at(found.planned, tested - within)
    of_a, of_b = (sum(each.failures for each in tallies if each.mode_class == name) for name in "AB")
    b_modes = sum(each.mode_class == "B" for each in tallies if each.name)
    share = show(of_b / (of_a + of_b), 2) if of_a + of_b else UNKNOWN
    return b.Table(
        key="tracking-against-plan",
        title=_("Against the plan so far"),
        columns=[
            b.Column("measure", pgettext("growth result", "Measure")),
            b.Column("planned", pgettext("growth result", "Planned"), "number"),
            b.Column("seen", pgettext("growth result", "Seen"), "number"),
        ],
        rows=[
            (str(LABELS["failures"]), show(expected, 1), show(found.evidence.failures)),
            (_("Distinct B-modes"), show(curve.b_modes(tested), 1), show(b_modes)),
            (_("Share of the marked failures that are B"), UNKNOWN, share),
            (_("Failures marked neither A nor B"), UNKNOWN, show(found.evidence.failures - of_a - of_b)),
        ],
        half=True,
    )


def _fit(plan: Plan, fit: Fit) -> b.Table:
    interval = plotting.interval_name(plan)
    rows = [
        ("β", f"{show(fit.beta, 4)} ({interval}: {_between(*fit.beta_bounds(plan.confidence), 3)})"),
        ("λ", significant(fit.scale)),
    ]
    if not isinstance(fit, DiscreteFit):
        ending = _("Time terminated") if fit.time_terminated else _("Failure terminated")
        rows += [(_("Unbiased β"), show(fit.unbiased_beta, 4)), (_("End of the test"), ending)]
    rows.append((_("Confidence bounds"), _bounds_method(plan)))
    if goodness := fit.goodness():
        name = f"χ² (df = {goodness.size})" if plan.discrete else f"Cramér–von Mises (M = {goodness.size})"
        outcome = _("The model is rejected at 10%.") if goodness.rejected else _("The model is not rejected at 10%.")
        chance = "p < 0.01" if goodness.p_value < 0.01 else f"p = {goodness.p_value:.2f}"
        rows += [(name, f"{show(goodness.statistic, 3)} ({chance})"), (_("Critical value"), show(goodness.critical, 3))]
    else:
        outcome = _("There are too few results to test it.")
    return b.Table(
        key="tracking-fit",
        title=_("Crow-AMSAA fit"),
        columns=[b.Column("measure", pgettext("growth result", "Measure")), b.Column("value", _("Value"))],
        rows=[*rows, (_("Goodness of fit"), outcome)],
        half=True,
    )


def _configurations(plan: Plan, found: Assessment, fit: DiscreteFit) -> b.Table:
    places, reliability = decimals(plan), pgettext("growth", "Reliability")
    latest = list(zip(found.evidence.configurations, fit.reliability, strict=True))[-_MOST_ROWS:]
    levels = (
        ("seen", pgettext("growth result", "Seen")),
        ("fitted", pgettext("growth result", "Fitted")),
        ("planned", pgettext("growth result", "Planned")),
    )
    return b.Table(
        key="tracking-configurations",
        title=_("By configuration"),
        columns=[
            b.Column("configuration", str(LABELS["configuration"])),
            *(b.Column(key, str(LABELS[key]), "number") for key in ("trials", "failures")),
            *(b.Column(key, label, "number", reliability, places) for key, label in levels),
        ],
        rows=[
            (
                each.name or f"{each.first}–{each.last}",
                each.trials,
                each.failures,
                1 - each.failures / each.trials,
                fitted,
                min(planned_at(plan, each.last), plan.goal),
            )
            for each, fitted in latest
        ],
        omitted=len(fit.trials) - len(latest),
        selection=_("The latest configurations are listed."),
    )
