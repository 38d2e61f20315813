"""The plot block, in every format."""

import io
import random
import zipfile
from dataclasses import replace
from math import inf, nan, sqrt
from xml.etree import ElementTree

import openpyxl
import orjson
import pytest

from apps.reports import blocks as b
from apps.reports.html import render_html
from apps.reports.pdf.report import render_pdf
from apps.reports.plotting import lay_out
from apps.reports.serializers import as_json, serializer_for
from apps.reports.wording import significant
from apps.reports.xlsx import render_xlsx

from .pdf.reading import pages_of
from .test_rendering import AWKWARD


def curve(text="Rate"):
    points = [b.Point(1e-6, 1, text, text, "/row/1/"), b.Point(1e-5, None), b.Point(1e-4, 3), b.Point(1e-3, 2)]
    return b.Plot(
        key="curve",
        description=text,
        x_axis=b.Scale(text, logarithmic=True),
        y_axis=b.Scale("Rank", reversed=True, ticks=[b.Tick(1, text), b.Tick(3, "Last")]),
        traces=[b.Trace(text, points, kind="line_and_points", dashed=True)],
        bands=[b.Band("Band", [1e-5, 1e-4], [1, 1], [2, 3])],
        rules=[b.Rule("x", 1e-4, text), b.Rule("y", 2, "Goal")],
    )


def report_of(*plots):
    return b.Report(title="Plots", blocks=plots)


def test_places_on_logarithmic_and_reversed_axes():
    layout = lay_out(curve())
    assert [tick.label for tick in layout.x.ticks] == ["1e-6", "1e-5", "1e-4", "0.001"]
    assert layout.place(1e-6, 1) == pytest.approx((0, 1))
    assert layout.place(1e-4, 2.5) == pytest.approx((2 / 3, 0.25))


def test_whatever_is_drawn_lies_within_the_axes():
    rng = random.Random(1)
    for _ in range(400):
        size, start = 10 ** rng.uniform(-12, 12), rng.choice([0, 1, -5, 1e6])
        values = [start + size * rng.uniform(-1, 1) for _ in range(rng.randint(0, 4))]
        points = [b.Point(each, each) for each in [*values, rng.choice([nan, inf, 0, 1e308, 5e-324])]]
        scale = b.Scale(minimum=rng.choice([None, 0]), maximum=rng.choice([None, 1]), logarithmic=rng.random() < 0.5)
        layout = lay_out(b.Plot(key="k", description="", x_axis=scale, y_axis=b.Scale(), traces=[b.Trace("", points)]))
        drawn = [each for each in layout.traces[0].points if each.y is not None]
        assert len(drawn) >= sum(each > 0 or not scale.logarithmic for each in values)
        assert all(0 <= share <= 1 for each in drawn for share in layout.place(each.x, each.y))
        assert 2 <= len({tick.label for tick in layout.y.ticks}) == len(layout.y.ticks) <= 9


def test_points_on_one_spot_share_a_label_and_traces_of_one_name_a_legend_entry():
    traces = [b.Trace("Experts", [b.Point(0.5, sqrt(0.5), name)], kind="points") for name in "AG"]
    layout = lay_out(replace(curve(), traces=traces, bands=[]))
    assert [each.label for each in layout.labels()] == ["A, G"]
    assert [each.name for each in layout.legend()] == ["Experts"]


def test_html_has_a_table_and_keeps_text_as_text():
    page = render_html(report_of(curve('<i a="b">x</i>')))
    assert "<i " not in page and 'a="b"' not in page
    assert 'href="/row/1/"' in page and ">1e-6<" in page and ">Last<" in page


def test_json_is_what_its_schema_says():
    (block,) = orjson.loads(orjson.dumps(as_json(report_of(curve()))))["blocks"]
    assert set(block) == set(serializer_for(b.Plot)().fields)
    assert [each["y"] for each in block["traces"][0]["points"]] == [1, None, 3, 2]


@pytest.mark.parametrize("text", AWKWARD)
def test_xlsx_has_a_native_chart_that_reads_its_cells_and_keeps_text_as_text(text):
    content = render_xlsx(report_of(curve(text)))
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert not any(cell.data_type == "f" for sheet in book for row in sheet.iter_rows() for cell in row)
    chart = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read("xl/charts/chart1.xml"))
    assert chart.findall(".//{*}dLbl//{*}t") and not chart.findall(".//{*}dLbl//{*}f")
    assert chart.find(".//{*}logBase") is not None
    sheet, cells = chart.find(".//{*}yVal//{*}f").text.split("!")
    assert [cell.value for (cell,) in book[sheet.strip("'")][cells.replace("$", "")]] == [1, None, 3, 2]


def test_pdf_draws_a_full_plot_and_an_empty_one():
    empty = replace(curve("Nothing yet"), traces=[], bands=[], rules=[], equal_scale=True)
    text = " ".join(pages_of(render_pdf(report_of(curve("#고장률 $x$"), empty)).content))
    assert all(each in text for each in ("#고장률 $x$", "1e-6", "Last", "Goal", "Band", "Nothing yet"))


def test_numbers_of_any_size():
    values = [None, 0, -0.0, 1277, 123456.7, 0.011833, 1.7662563e-6, -2e12, nan]
    assert list(map(significant, values)) == ["–", "0", "0", "1,277", "123,457", "0.01183", "1.766e-6", "-2e12", "–"]
