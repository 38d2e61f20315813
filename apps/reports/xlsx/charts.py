"""A chart block as a chart of Excel's own, above the cells that it reads."""

from typing import Any

from ..blocks import Axis, Chart, Series
from ..palette import COLOURS
from .sheets import BOX, HEADER, Sheet, number_format, one_line

_ROWS, _SIZE = 17, {"width": 960, "height": 330}


def add_chart(sheet: Sheet, chart: Chart) -> None:
    sheet.paragraph(chart.description, {})
    if not chart.categories or not chart.series:
        return
    top = sheet.row
    sheet.row = header = top + _ROWS
    detailed = any(each.detail for each in chart.categories)
    names = [(each.name, 1, HEADER) for each in chart.series]
    sheet.spread((chart.category_title, 1, HEADER), *names, *[("", 6, HEADER)] * detailed)
    for index, category in enumerate(chart.categories):
        values = [(each.values[index], 1, BOX | number_format(each.decimals)) for each in chart.series]
        sheet.spread((category.label, 1, BOX), *values, *[(category.detail, 6, BOX)] * detailed)

    drawn: dict[str, Any] = {}
    name, last = sheet.native.name, sheet.row - 1
    for column, series in enumerate(chart.series, 1):
        if series.kind not in drawn:
            bars = {"type": "column"} | ({"subtype": "stacked"} if chart.stacked else {})
            drawn[series.kind] = sheet.book.native.add_chart(bars if series.kind == "bar" else {"type": "line"})
        cells = {
            "name": [name, header, column],
            "categories": [name, header + 1, 0, last, 0],
            "values": [name, header + 1, column, last, column],
            # Previews draw from these copies, and do not read the cells.
            "name_data": [one_line(series.name)],
            "categories_data": [one_line(each.label) for each in chart.categories],
            "values_data": list(series.values),
        }
        drawn[series.kind].add_series(cells | _look(series))
        if series.on_second_axis and chart.second_axis:
            drawn[series.kind].set_y2_axis(_axis(chart.second_axis))
    first = drawn.pop("bar", None) or drawn.pop("line")
    if drawn:
        first.combine(drawn["line"])
    first.set_title({"none": True})
    first.set_x_axis(axis_title(chart.category_title))
    first.set_y_axis(_axis(chart.axis) | {"major_gridlines": {"visible": True, "line": {"color": "#e2e5eb"}}})
    first.set_legend({"position": "top"})
    first.set_size(_SIZE)
    sheet.native.insert_chart(top, 0, first, {"description": one_line(chart.description)})


def _look(series: Series) -> dict[str, Any]:
    colour = {"color": COLOURS[series.tone].fill}
    if series.kind == "bar":
        return {"fill": colour, "gap": 60, "y2_axis": series.on_second_axis}
    marker = {"type": "circle", "size": 5, "fill": colour, "border": colour}
    return {"line": colour | {"width": 1.5}, "marker": marker, "y2_axis": series.on_second_axis}


def _axis(axis: Axis) -> dict[str, Any]:
    return axis_title(axis.title) | {"min": 0, "max": axis.maximum}


def axis_title(text: str) -> dict[str, Any]:
    """XlsxWriter takes a title such as "Sheet!A1" for a formula, unless something follows the mark."""
    return {"name": one_line(text).replace("!", "!\u200b"), "name_font": {"bold": False}}
