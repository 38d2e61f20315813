"""A plot block as the shapes that static/js/reports/plots.js draws, each placed from 0 to 1 along both axes."""

from collections.abc import Sequence
from typing import Any

from .blocks import Plot, Point, Trace
from .palette import COLOURS
from .plotting import Layout, Span, lay_out, listed
from .wording import cut

_LONGEST_LABEL, _LONGEST_DETAIL, _MOST_LISTED = 40, 120, 500


def plot_context(plot: Plot) -> dict[str, Any]:
    layout = lay_out(plot)
    legend = [id(each) for each in layout.legend()]
    data = {
        "half": plot.half,
        "tall": plot.tall,
        "aspect": layout.y.length / layout.x.length if plot.equal_scale else None,
        "x_axis": _axis(layout.x),
        "y_axis": _axis(layout.y),
        "traces": [_trace(layout, each) | {"in_legend": id(each) in legend} for each in layout.traces],
        "bands": [
            {"name": each.name, "colour": COLOURS[each.tone].fill, "in_legend": id(each) in legend}
            | _path(layout, layout.outline(each))
            for each in layout.bands
        ],
        "rules": [
            {"label": each.label, "axis": each.axis, "colour": COLOURS[each.tone].fill}
            | _path(layout, layout.ends(each))
            for each in layout.rules
        ],
        "labels": [
            {"text": cut(each.label, _LONGEST_LABEL), "at": each.label_at} | _path(layout, [(each.x, each.y)])
            for each in layout.labels()
        ],
    }
    points = list(listed(plot))
    lines = [
        (trace.name, point, layout.x.text(point.x), layout.y.text(point.y)) for trace, point in points[:_MOST_LISTED]
    ]
    return {"data": data, "lines": lines, "unlisted": len(points) - len(lines)}


def _axis(span: Span) -> dict[str, Any]:
    return {
        "title": span.scale.title,
        "hidden": span.scale.hidden,
        "places": [span.share(tick.value) for tick in span.ticks],
        "labels": [tick.label for tick in span.ticks],
    }


def _path(layout: Layout, values: Sequence[tuple[float, float | None]]) -> dict[str, Any]:
    places = [None if y is None else layout.place(x, y) for x, y in values]
    return {name: [place and round(place[index], 5) for place in places] for index, name in enumerate("xy")}


def _trace(layout: Layout, trace: Trace) -> dict[str, Any]:
    return _path(layout, [(each.x, each.y) for each in trace.points]) | {
        "name": trace.name,
        "kind": trace.kind,
        "dashed": trace.dashed,
        "guide": trace.guide,
        "colour": COLOURS[trace.tone].fill,
        "links": [each.link for each in trace.points],
        "hints": [] if trace.guide else [_hint(layout, trace, each) for each in trace.points],
    }


def _hint(layout: Layout, trace: Trace, point: Point) -> list[str]:
    values = [
        f"{span.scale.title}: {span.text(value)}".removeprefix(": ")
        for span, value in ((layout.x, point.x), (layout.y, point.y))
        if not span.scale.hidden
    ]
    return [cut(line, _LONGEST_DETAIL) for line in (point.label or trace.name, point.detail, *values) if line]
