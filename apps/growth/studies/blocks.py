"""A stored study as report blocks. They show the inputs that it had, whatever the plan has now."""

from collections.abc import Iterator
from dataclasses import replace
from math import isclose

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.reports import blocks as b
from apps.reports.palette import Tone
from apps.reports.wording import show, significant

from ..curves import decimals
from ..methods.study_settings import StudyInputs
from ..models import Study
from ..wording import figure, level_title, time_title
from . import drawing
from .chance import chance_blocks, chance_figures
from .inputs import NUMBERS, as_plan, is_close, why_infeasible
from .wording import MEASURES, label, symbol


def facts(study: Study) -> list[b.Fact]:
    inputs = StudyInputs(**study.inputs)
    return [
        *(b.Fact(label(inputs.discrete, name), study.inputs[name]) for name in NUMBERS),
        b.Fact(_("Method version"), study.method_version),
        b.Fact(pgettext("growth study", "Run"), str(study)),
    ]


def study_blocks(study: Study) -> list[b.Block]:
    inputs = StudyInputs(**study.inputs)
    sweeps = _("One input changes at a time, and each curve is planned afresh to meet the goal. The plan's is blue.")
    return [
        chance_figures(study, inputs),
        *_tornado(study, inputs),
        b.Heading(key="study-sweeps", title=_("Sweeps"), note=sweeps),
        *_sweeps(study, inputs),
        b.Heading(key="study-map", title=_("Feasibility map")),
        _map(study, inputs),
        *chance_blocks(study, inputs),
    ]


def _sweeps(study: Study, inputs: StudyInputs) -> Iterator[b.Block]:
    rows: list[list[b.Value]] = []
    notes = []
    for sweep in study.results["sweeps"]:
        parameter, curves = sweep["parameter"], []
        short, title = symbol(inputs.discrete, parameter), label(inputs.discrete, parameter)
        for value, curve in zip(sweep["values"], sweep["curves"], strict=True):
            name, point = f"{short} = {figure(value)}", inputs.changed(**{parameter: value})
            # A suggested value is rounded to six figures.
            curves.append((name, curve, isclose(value, inputs.value(parameter), rel_tol=5e-6)))
            rows.append([name, *drawing.curve_cells(point, curve)])
            if curve["obstacle"]:
                notes.append(f"{name}: {why_infeasible(point)}")
        description = _("The planning curve for each feasible value of %(input)s.") % {"input": short}
        yield replace(drawing.curves_plot(f"sweep-{parameter}", inputs, curves, description), title=title, half=True)
    for at, note in enumerate(notes):
        yield b.Text(key=f"sweep-note-{at}", text=note, tone="bad")
    columns = [b.Column("input", pgettext("growth study", "Input")), *drawing.curve_columns(as_plan(inputs))]
    yield b.Table(key="sweep-table", title=_("Figures of the sweeps"), columns=columns, rows=rows)


def _tornado(study: Study, inputs: StudyInputs) -> Iterator[b.Block]:
    measure, tornado, discrete = study.settings["measure"], study.results["tornado"], inputs.discrete
    base, bars = tornado["base"], tornado["bars"]
    places = (0 if discrete else 1) if measure == "needed" else decimals(as_plan(inputs))
    areas, traces, ticks = [], [], []
    for y, bar in zip(range(len(bars), 0, -1), bars, strict=True):
        ticks.append(b.Tick(y, symbol(discrete, bar["parameter"])))
        sides: tuple[tuple[str, str, Tone, float], ...] = (
            ("low", _("Lowest value"), "warning", y + 0.15),
            ("high", _("Highest value"), "accent", y - 0.15),
        )
        for side, name, tone, middle in sides:
            found, top, bottom = bar[f"at_{side}"], middle + 0.15, middle - 0.15
            text = figure(bar[side]) if found is not None else f"{figure(bar[side])}: {_('Infeasible')}"
            end = base if found is None else found
            areas.append(b.Band(name, sorted([base, end]), [bottom] * 2, [top] * 2, tone))
            edge = [b.Point(base, top), b.Point(end, top), b.Point(end, bottom), b.Point(base, bottom)]
            tip = b.Point(end, middle, text, label_at="left" if end < base else "right")
            traces += [b.Trace("", edge, tone, guide=True), b.Trace("", [tip], tone, "labels")]
    reach = [point.x for trace in traces for point in trace.points]
    room = (max(reach) - min(reach)) * 0.2
    how = {
        "final": _("The plan's shape is held, so the curve may end above or below the goal."),
        "needed": _("The plan's shape is held, and the test runs until the curve meets the goal."),
        "early": _("Read at %(time)s, on a curve planned afresh to meet the goal.")
        % {"time": f"t = {significant(tornado['early_at'], 6)}"},
        "potential": _("The length of the test has no bearing on it."),
    }
    title = _("What moves it most: %(measure)s") % {"measure": MEASURES[measure]}
    yield b.Plot(
        key="study-tornado",
        title=title,
        description=_("Each input alone, at the ends of its sweep.") + " " + how[measure],
        x_axis=b.Scale(
            time_title(discrete) if measure == "needed" else level_title(discrete),
            max(min(reach) - room, 0),
            min(max(reach) + room, 1) if discrete and measure != "needed" else max(reach) + room,
        ),
        y_axis=b.Scale("", 0.4, len(bars) + 0.8, ticks=ticks),
        traces=traces,
        bands=areas,
        rules=[b.Rule("x", base, f"{_('The plan')} {show(base, places)}")],
        half=True,
    )
    columns = [
        b.Column("input", pgettext("growth study", "Input")),
        b.Column("range", pgettext("growth study", "Range"), "number"),
        b.Column("at_low", _("At the lowest"), "number", decimals=places),
        b.Column("at_high", _("At the highest"), "number", decimals=places),
        b.Column("swing", _("Swing"), "number", decimals=places),
    ]
    rows = [
        [
            label(discrete, bar["parameter"]),
            f"{figure(bar['low'])} – {figure(bar['high'])}",
            bar["at_low"],
            bar["at_high"],
            None if None in (bar["at_low"], bar["at_high"]) else bar["swing"],
        ]
        for bar in bars
    ]
    note = _("A dash is a value at which the goal is infeasible.") if any(None in row for row in rows) else ""
    yield b.Table(key="study-swings", title=_("Inputs by influence"), note=note, columns=columns, rows=rows, half=True)


def _map(study: Study, inputs: StudyInputs) -> b.Matrix:
    found, across, down = study.results["map"], study.settings["map_x"], study.settings["map_y"]

    def cell(row: int, column: int) -> b.Cell:
        potential, obstacle = found["growth_potential"][row][column], found["obstacles"][row][column]
        if obstacle not in ("", "above_potential"):
            return b.Cell(label="–")
        point = inputs.changed(**{across: found["x"][column], down: found["y"][row]})
        ratio = f"{point.goal / potential:.3f}"
        if obstacle:
            return b.Cell(label=f"× {ratio}", tone="neutral")
        return b.Cell(label=f"! {ratio}", tone="medium") if is_close(point) else b.Cell(label=ratio, tone="heat1")

    rows = range(len(found["y"]) - 1, -1, -1)
    note = _(
        "Each cell is the goal over the growth potential. No test meets a goal marked ×, and one marked ! is barely "
        "feasible. A dash has no growth to plan, or is out of range. The plan stands at %(place)s."
    )
    place = ", ".join(f"{symbol(inputs.discrete, each)} = {significant(inputs.value(each))}" for each in (across, down))
    return b.Matrix(
        key="study-feasibility",
        note=note % {"place": place},
        row_titles=[symbol(inputs.discrete, down)],
        row_labels=[[significant(found["y"][row], 5)] for row in rows],
        column_title=label(inputs.discrete, across),
        column_labels=[significant(each, 5) for each in found["x"]],
        cells=[[cell(row, column) for column in range(len(found["x"]))] for row in rows],
    )
