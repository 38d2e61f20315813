"""A calibration as blocks, for its own page and for the production report."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.reports import blocks as b
from apps.reports.palette import Tone
from apps.reports.wording import UNKNOWN, show, show_input, significant

from ..methods.cuts import NoCuts
from ..methods.regression import Fit, NoFit
from .fitting import Calibration, Proposal
from .wording import cautions, why_no_cuts, why_no_fit

_RISKS: dict[str, Tone] = {"H": "high", "M": "medium", "L": "low"}
_MOST_POINTS, _SMALLEST_P = 1000, 0.001


def calibration_blocks(found: Calibration, limit: int = 100) -> list[b.Block]:
    """They need a heading before them. `limit` is how many rows to list."""
    blocks: list[b.Block] = [_status(found)]
    if isinstance(fit := found.fit, NoFit):
        blocks.append(b.Text(key="no_fit", text=why_no_fit(fit, len(found.observations)), tone="neutral"))
    else:
        blocks.append(_figures(found, fit))
        if words := cautions(found):
            blocks.append(b.Text(key="fit_cautions", text=" ".join(words), tone="warning"))
    if not found.observations:
        return blocks
    if isinstance(fit, Fit):
        blocks.append(_coefficients(found, fit))
    blocks += _cuts(found)
    if isinstance(fit, Fit):
        blocks += [_residuals(found, fit), *_levels(found), _rows(found, fit, limit)]
    return blocks


def _formula(coefficients: Sequence[float]) -> str:
    constant, plant, field = map(show_input, coefficients)
    text = _("Score = %(constant)s + %(plant)s × plant faults + %(field)s × field faults")
    return (text % {"constant": constant, "plant": plant, "field": field}).replace("+ -", "− ")


def _counted(found: Calibration) -> str:
    if (units := found.settings.risk.score_per_units) == 1:
        return _("Faults are counted per unit.")
    return _("Faults are counted per %(units)s units.") % {"units": significant(units)}


def _status(found: Calibration) -> b.Text:
    risk = found.settings.risk
    words = [_("In use: %(formula)s.") % {"formula": _formula(risk.score_coefficients)}, _counted(found)]
    if "score_coefficients" not in found.settings.own:
        words.append(_("These coefficients are the fit of Lee et al. 2014 for one product."))
    if found.calibrated:
        words.append(_("The level cuts are this project's own."))
    else:
        words.append(_("The level cuts are uncalibrated: they are our defaults, which no source gives."))
    return b.Text(key="calibration_status", text=" ".join(words), tone="good" if found.calibrated else "warning")


def _p(value: float | None) -> str:
    if value is None:
        return UNKNOWN
    return f"< {_SMALLEST_P}" if value < _SMALLEST_P else show(value, 3)


def _figures(found: Calibration, fit: Fit) -> b.Figures:
    rows = len(found.observations)
    left = sum(each**2 for each in fit.residuals)
    mean = sum(each.target for each in found.observations) / rows
    total = sum((each.target - mean) ** 2 for each in found.observations)
    squares = [b.Fact("SSE", left), b.Fact("SST", total), b.Fact("n", rows)]
    source = _("Ordinary least squares. SSE sums the squared residuals, and SST the squared distances from the mean.")
    target = b.Derivation(_("The risk score that the team entered, or else effect level × Method I level (ours)."))
    figures = [
        b.Figure(
            "r_squared",
            "R²",
            100 * fit.r_squared,
            b.Derivation("1 − SSE / SST", squares, source),
            unit="%",
            decimals=1,
            note=_("p-value of the whole fit: %(p)s") % {"p": _p(fit.p_value)},
        ),
        b.Figure(
            "adjusted_r_squared",
            _("Adjusted R²"),
            100 * fit.adjusted_r_squared,
            b.Derivation("1 − (SSE / (n − 3)) / (SST / (n − 1))", squares),
            unit="%",
            decimals=1,
        ),
        b.Figure(
            "residual_error",
            _("Residual standard error"),
            fit.residual_error,
            b.Derivation("√(SSE / (n − 3))", [squares[0], squares[2]]),
            decimals=2,
        ),
        b.Figure(
            "fitted_rows",
            _("Rows in the fit"),
            rows,
            target,
            note=_("%(count)s with an entered score") % {"count": show(found.entered_scores)},
        ),
    ]
    return b.Figures(key="fit_figures", figures=figures)


def _coefficients(found: Calibration, fit: Fit) -> b.Table:
    terms = (pgettext("regression", "Constant"), _("Plant faults"), _("Field faults"))
    in_use = found.settings.risk.score_coefficients
    columns = [
        b.Column("term", pgettext("regression", "Term")),
        b.Column("in_use", pgettext("regression", "In use"), "number", decimals=3),
        b.Column("coefficient", pgettext("regression", "Fitted"), "number", decimals=3),
        b.Column("standard_error", _("Standard error"), "number", decimals=3),
        b.Column("t", "t", "number", decimals=2),
        b.Column("p_value", _("p-value"), "number"),
    ]
    rows = [
        [term, now, each.value, each.standard_error, each.t, _p(each.p_value)]
        for term, now, each in zip(terms, in_use, fit.coefficients, strict=True)
    ]
    return b.Table(key="coefficients", title=_("Regression coefficients"), columns=columns, rows=rows, half=True)


def _cuts(found: Calibration) -> Iterator[b.Block]:
    choices = {
        "refitted": (_("For the fitted score"), found.refitted),
        "recut": (_("For the score in use"), found.recut),
    }
    offered = {key: (label, each) for key, (label, each) in choices.items() if isinstance(each, Proposal)}
    proposals = [each for _label, each in offered.values()]
    rows: list[list[b.Value]] = [
        [
            _("Level %(level)s starts at") % {"level": index + 2},
            show_input(now),
            *(show_input(each.cuts.scores[index]) + " *" * (index + 2 in each.cuts.extrapolated) for each in proposals),
        ]
        for index, now in enumerate(found.settings.risk.score_cuts)
    ]
    rows.append([_("Levels off, in all"), found.difference, *(each.cuts.difference for each in proposals)])
    note = _("%(count)s of the known levels were entered; any others are Method I's.") % {
        "count": show(found.entered_levels)
    }
    if any(each.cuts.extrapolated for each in proposals):
        note += " " + _("* Outside every row's score, and so extrapolated.")
    if any(len(set(each.cuts.scores)) < len(each.cuts.scores) for each in proposals):
        note += " " + _("Where two cuts are equal, the lower level is not used.")
    columns = [
        b.Column("level", pgettext("regression", "Cut")),
        b.Column("in_use", pgettext("regression", "In use"), "number"),
        *(b.Column(key, label, "number") for key, (label, _each) in offered.items()),
    ]
    half = isinstance(found.fit, Fit)
    yield b.Table(key="score_cuts", title=_("Level cuts"), note=note, columns=columns, rows=rows, half=half)
    labels: dict[str, list[str]] = {}
    for label, each in choices.values():
        if isinstance(each, NoCuts):
            labels.setdefault(why_no_cuts(each), []).append(label)
    if labels:
        text = " ".join(f"{', '.join(names)}: {reason}" for reason, names in labels.items())
        yield b.Text(key="no_cuts", text=text, tone="neutral")


def _worst_first(fit: Fit) -> list[int]:
    return sorted(range(len(fit.residuals)), key=lambda index: -abs(fit.residuals[index]))


def _points(found: Calibration, fit: Fit, y: Sequence[float], labelled: int) -> list[b.Point]:
    """Of very many rows: those that fit worst, and an even sample of the rest."""
    order = _worst_first(fit)
    if len(order) > _MOST_POINTS:
        order = order[:labelled] + order[labelled :: -(-len(order) // _MOST_POINTS)]
    points = []
    for rank, index in enumerate(order):
        each = found.observations[index].assessed
        label = each.row.reference if rank < labelled and fit.residuals[index] else ""
        detail = each.inputs.name if label else f"{each.row.reference} {each.inputs.name}"
        points.append(b.Point(fit.fitted[index], y[index], label, detail, each.row.get_absolute_url()))
    return points


def _sampled(found: Calibration, points: Sequence[b.Point]) -> str:
    if len(points) == len(found.observations):
        return ""
    return _("An even sample of %(count)s rows is drawn.") % {"count": show(len(points))}


def _residuals(found: Calibration, fit: Fit) -> b.Plot:
    outliers = sum(abs(each) > 2 * fit.residual_error for each in fit.residuals)
    points = _points(found, fit, fit.residuals, labelled=min(max(outliers, 1), 3))
    return b.Plot(
        key="residuals",
        title=pgettext("regression", "Residuals"),
        note=_sampled(found, points),
        half=isinstance(found.refitted, Proposal),
        description=_(
            "Each row's risk score less its fitted score. A curve or a funnel means that a straight line suits the "
            "rows badly. The largest residuals are named."
        ),
        x_axis=b.Scale(_("Fitted score")),
        y_axis=b.Scale(pgettext("regression", "Residual")),
        traces=[b.Trace("", points, kind="points")],
        rules=[b.Rule("y", 0, tone="dark")],
    )


def _levels(found: Calibration) -> Iterator[b.Plot]:
    if not (isinstance(proposal := found.refitted, Proposal) and isinstance(found.fit, Fit)):
        return
    points = _points(found, found.fit, [each.known_level for each in found.observations], labelled=0)
    starts = {
        cut: level for level, cut in enumerate(proposal.cuts.scores, 2) if level not in proposal.cuts.extrapolated
    }
    yield b.Plot(
        key="known_levels",
        title=_("Known levels and the fitted cuts"),
        note=_sampled(found, points),
        half=True,
        description=_("Each row's known level against its fitted score. A dotted line marks where a level starts."),
        x_axis=b.Scale(_("Fitted score")),
        y_axis=b.Scale(_("Known level"), 0.5, 5.5, ticks=[b.Tick(level, str(level)) for level in range(1, 6)]),
        traces=[b.Trace("", points, kind="points")],
        rules=[b.Rule("x", cut, str(level), "dark") for cut, level in starts.items()],
    )


def _rows(found: Calibration, fit: Fit, limit: int) -> b.Table:
    now, then = pgettext("regression", "In use"), _("With the fit")
    columns = [
        b.Column("reference", pgettext("regression", "Code")),
        b.Column("name", _("Failure mode")),
        b.Column("plant_rate", _("Plant faults"), "number", decimals=4),
        b.Column("field_rate", _("Field faults"), "number", decimals=4),
        b.Column("target", _("Risk score"), "number", decimals=2),
        b.Column("fitted", _("Fitted score"), "number", decimals=2),
        b.Column("residual", pgettext("regression", "Residual"), "number", decimals=2),
        b.Column("known_level", _("Known level"), "number"),
        b.Column("method_2_level", _("Method II"), "number", now),
        b.Column("risk", pgettext("regression", "Risk"), "badge", now, tones=_RISKS),
        b.Column("fitted_level", _("Method II"), "number", then),
        b.Column("fitted_risk", pgettext("regression", "Risk"), "badge", then, tones=_RISKS),
    ]
    order, proposal = _worst_first(fit)[:limit], found.refitted
    rows: list[list[b.Value]] = []
    for index in order:
        each = found.observations[index]
        names = [each.assessed.row.reference, each.assessed.inputs.name]
        scores = [each.plant_rate, each.field_rate, each.target, fit.fitted[index], fit.residuals[index]]
        after = (proposal.levels[index], proposal.risks[index]) if isinstance(proposal, Proposal) else (None, None)
        rows.append([*names, *scores, each.known_level, each.mass.method_2_level, each.mass.risk, *after])
    return b.Table(
        key="fit_rows",
        title=_("Rows in the fit"),
        note=_counted(found),
        columns=columns,
        rows=rows,
        links=[found.observations[index].assessed.row.get_absolute_url() for index in order],
        omitted=len(found.observations) - len(order),
        selection=_("The largest residuals come first."),
    )
