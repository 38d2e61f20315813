"""The renderers, on a report that has nothing to do with FMEA."""

import io
import zipfile
from dataclasses import replace
from datetime import date, datetime
from xml.etree import ElementTree

import openpyxl
import orjson
import pytest

from apps.reports import blocks as b
from apps.reports.html import render_html
from apps.reports.palette import heat
from apps.reports.serializers import ReportSerializer, as_json
from apps.reports.wording import show
from apps.reports.xlsx import render_xlsx

AWKWARD = ["=1+1", "+1", "-1", "@SUM(A1)", "{=A1}", "<r>a & b</r>", "<i>x</i>", "http://localhost/", "Sheet!A1", "007"]


def sample(text="Spares"):
    how = b.Derivation(text, [b.Fact(text, 0.000125)], text)
    columns = [b.Column("name", text), b.Column("cost", "Cost", "number", decimals=1), b.Column("due", "Due", "date")]
    series = [
        b.Series(text, [3, None], "accent"),
        b.Series("Spare", [1, 2], "neutral"),
        b.Series("Share", [40, 100], "dark", "line", on_second_axis=True),
    ]
    return b.Report(
        title=text,
        subtitle=text,
        title_block=[b.Fact(text, text)],
        marking=text,
        revision="Rev B",
        approvals=[b.Approval("Approved", "Lead", date(2026, 3, 5))],
        blocks=[
            b.Text(key="words", text=text, tone="good"),
            b.Figures(key="figures", figures=[b.Figure("cost", text, 1234.5, how, decimals=1)]),
            b.Heading(key="section", title=text),
            b.Table(
                key="table",
                title=text,
                columns=columns,
                rows=[[text, 1234.5, date(2026, 3, 5)], ["b", None, None]],
                omitted=1200,
            ),
            b.Chart(
                key="chart",
                description=text,
                category_title=text,
                categories=[b.Category(text, text), b.Category("b")],
                series=series,
                axis=b.Axis(text),
                second_axis=b.Axis("%", 100),
                stacked=True,
            ),
            b.Matrix(
                key="matrix",
                row_titles=[text],
                row_labels=[[text]],
                column_title=text,
                column_labels=[text],
                cells=[[b.Cell(3, text, "high", [b.Reference(text)])]],
                shows="references",
            ),
        ],
    )


def test_html_shows_every_part():
    page = render_html(sample())
    for part in (
        "1,234.5",
        "0.000125",
        "2026-03-05",
        "Rev B",
        "Approved",
        "1,200 more rows are not shown.",
        "+2",
        ">–<",
    ):
        assert part in page


def test_html_keeps_text_as_text():
    page = render_html(sample('<i a="b">x</i>'))
    assert "<i " not in page and 'a="b"' not in page and "&lt;i a=&quot;b&quot;&gt;" in page


def test_json_is_what_its_schema_says():
    data = orjson.loads(orjson.dumps(as_json(sample())))
    assert set(data) == set(ReportSerializer().fields)
    assert [each["type"] for each in data["blocks"]] == ["text", "figures", "heading", "table", "chart", "matrix"]
    assert data["blocks"][3]["rows"] == [["Spares", 1234.5, "2026-03-05"], ["b", None, None]]


@pytest.mark.parametrize("text", AWKWARD)
def test_xlsx_keeps_text_as_text(text):
    content = render_xlsx(sample(text))
    book = openpyxl.load_workbook(io.BytesIO(content))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    rows = list(book.worksheets[-1].values)
    assert (text, 1234.5, datetime(2026, 3, 5)) in rows and ("b", None, None) in rows
    chart = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read("xl/charts/chart1.xml"))
    assert chart.findall(".//{*}title") and not chart.findall(".//{*}title//{*}f")


def test_xlsx_charts_are_native_and_read_their_cells():
    content = render_xlsx(sample())
    chart = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read("xl/charts/chart1.xml"))
    assert chart.find(".//{*}barChart/{*}grouping").get("val") == "stacked"
    assert len(chart.findall(".//{*}valAx")) == 2
    sheet, cells = chart.find(".//{*}lineChart//{*}val//{*}f").text.split("!")
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert [cell.value for (cell,) in book[sheet][cells.replace("$", "")]] == [40, 100]


def test_xlsx_is_well_formed_whatever_the_names():
    report = replace(sample("'a/b: [c]?\x0b " * 9), marking="R&D only")
    content = render_xlsx(report)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            ElementTree.fromstring(archive.read(name))
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert len(set(book.sheetnames)) == 3
    assert all(sheet["A1"].value == "R&D only" for sheet in book)


def test_shades_and_numbers():
    assert [heat(count, 100) for count in (0, 1, 20, 21, 100)] == [None, "heat1", "heat1", "heat2", "heat5"]
    assert [show(None), show(0), show(-0.0001, 1), show(1277)] == ["–", "0", "0.0", "1,277"]
