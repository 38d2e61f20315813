"""A plot block as a scatter chart of Excel's own, which reads a sheet of its own: a curve has many points."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from ..blocks import Plot, Point, Trace
from ..palette import COLOURS
from ..plotting import Layout, Span, lay_out
from .charts import axis_title
from .sheets import BOX, HEADER, Sheet, one_line

_WIDTH, _ROW_HEIGHT, _ROWS, _TALL_ROWS = 960, 20, 17, 24
#: Excel refuses a chart with more. The cells still hold the rest.
_MOST_SERIES = 255
_PALE_RULE = {"color": "#e2e5eb"}


def add_plot(sheet: Sheet, plot: Plot) -> None:
    sheet.paragraph(plot.description, {})
    layout = lay_out(plot)
    traces = [each for each in _traces(layout) if each.points]
    if not traces:
        return
    top, rows = sheet.row, _TALL_ROWS if plot.tall else _ROWS
    sheet.row += rows
    titles = (plot.x_axis.title or "x", plot.y_axis.title or "y")
    data = sheet.book.sheet(plot.title, plot.description, name=_("Plot data"), widths=(28, 18, 18, 60))
    data.spread(*((each, 1, HEADER) for each in ("", *titles, "")))
    chart, page = sheet.book.native.add_chart({"type": "scatter"}), data.native.name
    names, unlisted = {""}, []
    for index, trace in enumerate(traces):
        first = data.row
        for point in trace.points:
            words = f"{point.label} {point.detail}".strip()
            data.spread(*((each, 1, BOX) for each in (trace.name, point.x, point.y, words)))
        if index >= _MOST_SERIES:
            continue
        cells = {
            "name": [page, first, 0],
            "categories": [page, first, 1, data.row - 1, 1],
            "values": [page, first, 2, data.row - 1, 2],
            # Previews draw from these copies, and do not read the cells.
            "name_data": [one_line(trace.name)],
            "categories_data": [0 if each.y is None else each.x for each in trace.points],
            "values_data": [each.y for each in trace.points],
        }
        chart.add_series(cells | _look(trace))
        if trace.name in names or trace.kind == "labels":
            unlisted.append(index)
        names.add(trace.name)
    chart.set_title({"none": True})
    chart.set_x_axis(_axis(layout.x))
    chart.set_y_axis(_axis(layout.y))
    chart.set_legend({"position": "top", "delete_series": unlisted} if len(names) > 1 else {"none": True})
    width, height = _WIDTH, rows * _ROW_HEIGHT - 10
    if plot.equal_scale:
        # With the same share of both sides given to the plot, the chart's own shape sets the scale.
        chart.set_plotarea({"layout": {"x": 0.12, "y": 0.13, "width": 0.76, "height": 0.76}})
        unit = min(width / layout.x.length, height / layout.y.length)
        width, height = round(unit * layout.x.length), round(unit * layout.y.length)
    chart.set_size({"width": width, "height": height})
    sheet.native.insert_chart(top, 0, chart, {"description": one_line(plot.description)})


def _traces(layout: Layout) -> Iterator[Trace]:
    """A scatter chart has only series. A band becomes its outline; a rule and a named tick, series of their own."""
    yield from layout.traces
    for band in layout.bands:
        corners = [Point(*each) for each in layout.outline(band)]
        yield Trace(band.name, [*corners, corners[0]], band.tone, guide=True)
    for rule in layout.rules:
        start, end = (Point(*each) for each in layout.ends(rule))
        end = replace(end, label=rule.label, label_at="above")
        yield Trace("", [start, end], rule.tone, dashed=True, guide=True)
    x, y = layout.x, layout.y
    left, bottom = (span.high if span.scale.reversed else span.low for span in (x, y))
    if not x.scale.hidden:
        yield Trace("", [Point(t.value, bottom, t.label, label_at="below") for t in x.scale.ticks], kind="labels")
    if not y.scale.hidden:
        yield Trace("", [Point(left, t.value, t.label, label_at="left") for t in y.scale.ticks], kind="labels")


def _look(trace: Trace) -> dict[str, Any]:
    colour = {"color": COLOURS[trace.tone].fill}
    line = colour | {"width": 0.75 if trace.guide else 1.5, "dash_type": "dash" if trace.dashed else "solid"}
    marker = {"type": "circle", "size": 6, "fill": colour, "border": colour}
    look: dict[str, Any] = {
        "line": line if trace.kind in ("line", "line_and_points") else {"none": True},
        "marker": marker if trace.kind in ("points", "line_and_points") else {"type": "none"},
    }
    if any(each.label for each in trace.points):
        # XlsxWriter takes a label such as "=A1" or "Sheet!A1" for a formula.
        custom = [
            {"value": "\u200b" + one_line(each.label).replace("!", "!\u200b"), "position": each.label_at}
            if each.label
            else {"delete": True}
            for each in trace.points
        ]
        position = next(each.label_at for each in trace.points if each.label)
        look["data_labels"] = {"value": True, "position": position, "custom": custom}
    return look


def _axis(span: Span) -> dict[str, Any]:
    scale = span.scale
    axis = {
        "min": span.low,
        "max": span.high,
        "reverse": scale.reversed,
        "visible": not scale.hidden,
        "crossing": "max" if scale.reversed else "min",
        "label_position": "none" if scale.ticks else "next_to",
        "major_tick_mark": "none",
        "num_format": "0E+0" if scale.logarithmic else "#,##0" if 1000 <= span.length < 1e15 else "General",
        "major_gridlines": {"visible": not (scale.hidden or scale.ticks), "line": _PALE_RULE},
    }
    return axis | ({"log_base": 10} if scale.logarithmic else {}) | ({} if scale.hidden else axis_title(scale.title))
