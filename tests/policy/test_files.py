"""What people type stays text in every file that leaves the product."""

import io

import pytest
import xlsxwriter

from .files import FORMATS, export_routes, faults_of, fetch
from .markup import MARK, altered, build_marked_demo, mark_the_rest

#: All reports share their writers. These hold each kind of block, and the worksheet has a writer of its own.
IN_EVERY_FORMAT = ("worksheets/<uuid:pk>/exports/", "worksheets/<uuid:pk>/report/exports/", "/document/exports/")


@pytest.mark.parametrize("everything", [False, pytest.param(True, marks=pytest.mark.thorough)])
def test_markup_and_formulas_stay_text(team, eager_jobs, api_as, furnish, monkeypatch, everything):
    project = build_marked_demo(team["owner"], monkeypatch)
    furnish(project, MARK)
    mark_the_rest()
    client, faults, marked, unread = api_as("owner"), [], set(), set(export_routes())
    for route in export_routes():
        every_format = everything or route.endswith(IN_EVERY_FORMAT)
        for file_format in FORMATS if every_format else ["xlsx"]:
            for content in fetch(client, route, file_format):
                found, holds_mark = faults_of(content, file_format)
                faults += [f"{route} {file_format}: {each}" for each in found]
                marked |= {file_format} if holds_mark else set()
                unread.discard(route)
    assert not faults, "\n".join(faults)
    assert marked == set(FORMATS)
    assert not unread


def test_the_reading_notices_a_formula_and_lost_markup():
    careless = io.BytesIO()
    with xlsxwriter.Workbook(careless) as book:
        book.add_worksheet().write("A1", "=1+1")
    assert faults_of(careless.getvalue(), "xlsx")[0] == ["runs 1+1"]
    assert faults_of(b"=1+1", "csv")[0][0] == "runs =1+1"
    assert altered(MARK.replace("<b x-m>", "")) and altered(MARK.replace("&lt;", "<"))
    assert not altered(f"{MARK[:9]}\n{MARK[9:]} and {MARK[:12]}…")
