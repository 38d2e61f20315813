"""Word files, read back by python-docx and openpyxl."""

import io
import zipfile
from dataclasses import replace
from typing import get_args
from xml.etree import ElementTree

import docx
import openpyxl
import pytest
from django.utils import translation

from apps.reports import blocks as b
from apps.reports.docx.report import render_docx

from .test_plots import curve, report_of
from .test_rendering import sample


def read(content):
    return docx.Document(io.BytesIO(content))


def part(content, name):
    return ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read(name))


def grids(document):
    return [[[cell.text for cell in row.cells] for row in table.rows] for table in document.tables]


def text_of(content):
    return "\n".join("".join(each.itertext()) for each in part(content, "word/document.xml").iterfind(".//{*}p"))


def test_every_kind_of_block_is_there_to_edit():
    report = sample()
    report = replace(report, marking="대외비", blocks=[*report.blocks, curve()])
    assert {type(each) for each in report.blocks} == set(get_args(b.Block))
    with translation.override("ko"):
        content = render_docx(report)
    document = read(content)
    assert [each.style.name for each in document.paragraphs if each.text][:5] == [
        "Subtitle", "Title", "Callout", "Heading 1", "Heading 2",
    ]  # fmt: skip
    assert [["Spares", "Cost", "Due"], ["Spares", "1,234.5", "2026-03-05"], ["b", "–", "–"]] in grids(document)
    assert [["Approved"], ["Lead\n2026-03-05"]] in grids(document)
    assert all(each in text_of(content) for each in ("Spares: 0.000125", "1,200", "Spares: Spares +2", "계산식"))
    assert len(document.inline_shapes) == 2
    section = document.sections[0]
    assert section.header.paragraphs[0].text == section.footer.paragraphs[-1].text == "대외비"
    assert section.footer.part.element.xpath("//w:fldSimple/@w:instr") == ["PAGE", "NUMPAGES"]
    assert document.styles.element.xpath("//w:rFonts/@w:eastAsia") == ["Malgun Gothic"]
    defined = set(document.styles.element.xpath("//w:style/@w:styleId"))
    assert set(document.element.xpath("//w:pStyle/@w:val | //w:tblStyle/@w:val")) <= defined


def test_text_stays_text_and_every_part_is_well_formed():
    text = '=A1 <w:t a="b">&amp; ]]> {0} %s 故障'
    report = sample(f"{text}\x00\x1b\uffff")
    content = render_docx(replace(report, blocks=[*report.blocks, curve(f"{text}\x00")]))
    for name in zipfile.ZipFile(io.BytesIO(content)).namelist():
        if not name.endswith(".xlsx"):
            part(content, name)
    document = read(content)
    assert document.paragraphs[1].text == document.core_properties.title == text
    assert [text, "1,234.5", "2026-03-05"] in [row for grid in grids(document) for row in grid]


def test_a_chart_holds_its_data_and_a_gap_is_not_a_zero():
    chart = replace(sample().blocks[4], categories=[b.Category("007"), b.Category("2")])
    content = render_docx(report_of(chart))
    drawn = part(content, "word/charts/chart1.xml")
    series = drawn.find(".//{*}ser")
    assert [each.text for each in series.iterfind("{*}cat/{*}strRef/{*}strCache//{*}v")] == ["007", "2"]
    assert [each.text for each in series.iterfind("{*}val/{*}numRef/{*}numCache//{*}v")] == ["3"]
    (link,) = part(content, "word/charts/_rels/chart1.xml.rels")
    assert list(drawn.find("{*}externalData").attrib.values()) == [link.get("Id")]
    data = zipfile.ZipFile(io.BytesIO(content)).read(link.get("Target").replace("..", "word"))
    book = openpyxl.load_workbook(io.BytesIO(data))
    sheet, cells = series.find("{*}val//{*}f").text.replace("$", "").split("!")
    assert [cell.value for (cell,) in book[sheet][cells]] == [3, None]


def test_a_wide_table_is_split_and_its_grouped_header_repeats():
    columns = [b.Column("n", "Name"), *(b.Column(f"c{i}", f"C{i}", "number", f"G{i // 2}") for i in range(80))]
    table = b.Table(key="wide", columns=columns, rows=[["a\nb", *range(1000, 1080)]])
    document = read(render_docx(report_of(table), upright=True))
    section, found = document.sections[0], grids(document)
    assert section.page_width < section.page_height and len(found) > 1
    assert [cell for grid in found for cell in grid[2][1:]] == [f"{each:,}" for each in range(1000, 1080)]
    assert [row[:3] for row in found[0]] == [["Name", "G0", "G0"], ["Name", "C0", "C1"], ["a\nb", "1,000", "1,001"]]
    room = section.page_width - section.left_margin - section.right_margin
    for each in document.tables:
        assert len(each._tbl.xpath("w:tr[w:trPr/w:tblHeader]")) == 2
        assert sum(column.width for column in each.columns) == pytest.approx(room, rel=0.002)


def test_empty_blocks_draw_nothing():
    plot = replace(curve("Nothing yet"), traces=[], bands=[], rules=[], y_axis=b.Scale())
    content = render_docx(report_of(plot, b.Figures(key="f", figures=[]), b.Table(key="t", columns=[], rows=[])))
    assert text_of(content).split("\n") == ["Plots", "Nothing yet"]


def test_a_report_is_exported_by_its_route_and_refused_past_the_limit(
    eager_jobs, api_as, client_as, worksheet, monkeypatch
):
    api, route = api_as("viewer"), f"worksheets/{worksheet.pk}/report/exports/"
    result = api.get(f"jobs/{api.post(route, {'format': 'docx'}).json()['job']}/").json()["result"]
    assert result["name"].endswith(".docx")
    assert "1,277" in text_of(client_as("viewer").get(result["url"]).getvalue())
    monkeypatch.setattr("apps.reports.pdf.limits.MAX_ROWS", 13)
    refused = api.post(route, {"format": "docx"})
    assert refused.status_code == 400 and "A Word file holds at most 13 rows" in refused.json()["format"][0]
