import csv
import gzip
import hashlib
import io
from datetime import date

import orjson
import pytest
import xlsxwriter
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.exchange.exporting.formulas import Formulas, priority_names
from apps.failures.frozen import freeze, pack, unpack
from apps.failures.models import Worksheet
from apps.projects.services import create_project

from .helpers import FIVE, band, content, imported, make_table, short_worksheet


def figures(api, worksheet):
    return [(row["ap"], row["action_required"]) for row in api.rows(worksheet)]


def test_a_table_gives_a_short_scale_its_ap_and_its_own_rule(api, api_as, client_as, team, project):
    sheet, table = short_worksheet(team["editor"], project), make_table(api, project)
    path = f"projects/{project.pk}/ap-tables/{table['key']}/"
    assert figures(api, sheet) == [(None, None)] * 4
    assert api_as("owner").patch(f"projects/{project.pk}/", {"ap_table": table["key"]}).status_code == 200
    assert figures(api, sheet) == [("M", True), ("H", True), ("M", False), ("L", False)]
    log = client_as("viewer").get(f"/projects/{project.pk}/changes/").text
    assert "AIAG &amp; VDA 2017 draft" in log and table["key"] not in log
    report = f"/worksheets/{sheet.pk}/report/"
    assert "where S ≥ 5, whatever" in client_as("viewer").get(report).text
    frozen = pack(freeze(Worksheet.objects.get(pk=sheet.pk)))

    assert api.put(path, {"version": 1, "action_severity": None}).json()["version"] == 2
    assert figures(api, sheet) == [("M", False), ("H", True), ("M", False), ("L", False)]
    assert api.get(f"worksheets/{sheet.pk}/summary/").json()["action_required"] == 1
    assert "Action is required where AP is H." in client_as("viewer").get(report).text
    assert (unpack(*frozen).table.action_severity, unpack(*frozen).summary.action_required) == (5, 2)


def test_a_ten_point_worksheet_says_why_a_short_table_does_not_fit(api, project, worksheet):
    api.patch(f"worksheets/{worksheet.pk}/", {"ap_table": make_table(api, project)["key"]})
    summary = api.get(f"worksheets/{worksheet.pk}/summary/").json()
    assert summary["ap"] is None
    assert "for 1-5 ratings, and this scale is 1-10" in summary["ap_withheld"]


def test_a_worksheet_frozen_without_a_rule_keeps_severity_9(worksheet):
    first, rest = gzip.decompress(pack(freeze(worksheet)).content).split(b"\n", 1)
    about = orjson.loads(first)
    del about["table"]["action_severity"]
    text = orjson.dumps(about) + b"\n" + rest
    assert unpack(gzip.compress(text), hashlib.sha256(text).hexdigest()).table.action_severity == 9


def test_formulas_follow_the_table(api, team, project):
    table = short_worksheet(team["editor"], project, make_table(api, project)["key"]).table
    letters = priority_names(table)["AP_LEVELS"].replace('"', "").replace("&", "")
    assert [letters[s * 100 + o * 10 + d - 111] for s, o, d in [(5, 1, 1), (3, 3, 2), (2, 5, 5)]] == ["M", "H", "L"]
    keys = ["severity", "occurrence", "detection", "ap"]
    assert ">=5," in Formulas(keys, table, "", "Yes", "No").of(13)["action_required"]


@pytest.mark.parametrize(
    ("bands", "message"),
    [
        (FIVE[:2], "No band covers S 1–2, O 1–5, D 1–5."),
        ([*FIVE, band((5, 5), (1, 1), (2, 3), "H")], "Bands 2 and 4 both cover S 5, O 1, D 2–3."),
        (
            [band((1, 6), (1, 5), (1, 5), "H")],
            "Band 1 (S 1–6, O 1–5, D 1–5): a range runs from low to high, within 1–5.",
        ),
    ],
)
def test_a_broken_table_is_refused_by_its_ratings(api, project, bands, message):
    answer = api.post(f"projects/{project.pk}/ap-tables/", {"name": "Broken", "scale": 5, "bands": bands})
    assert (answer.status_code, answer.json()) == (400, {"bands": [message]})
    assert not project.own_ap_tables.exists()


def test_a_reversal_is_saved_with_a_warning(api, project):
    table = make_table(api, project, bands=[band((1, 4), (1, 5), (1, 5), "M"), band((5, 5), (1, 5), (1, 5), "L")])
    assert [each["message"] for each in table["warnings"]] == [
        "S 5, O 1–5, D 1–5 gives L, but with S one lower it gives M."
    ]


def test_stale_saves_names_roles_and_deletion(api, api_as, team, project):
    table, tables = make_table(api, project), f"projects/{project.pk}/ap-tables/"
    path = f"{tables}{table['key']}/"
    assert api.put(path, {"version": 1, "name": "First"}).status_code == 200
    assert api.put(path, {"version": 1, "name": "Second"}).status_code == 409
    assert list(api.post(tables, {"name": "FIRST", "copy_of": "aiag-vda-2019"}).json()) == ["name"]
    assert list(api.put(path, {"version": 2, "action_severity": 6}).json()) == ["action_severity"]
    assert api.put(f"{tables}aiag-vda-2019/", {"version": 1}).status_code == 409
    for role, status in (("reviewer", 403), ("outsider", 404)):
        client = api_as(role)
        answers = (
            client.put(path, {"version": 2}),
            client.delete(path),
            client.post(tables, {"name": "x", "copy_of": table["key"]}),
        )
        assert [each.status_code for each in answers] == [status] * 3
    foreign = short_worksheet(team["editor"], create_project(team["editor"], name="Other"))
    assert api.patch(f"worksheets/{foreign.pk}/", {"ap_table": table["key"]}).status_code == 400

    sheet = short_worksheet(team["editor"], project, table["key"])
    assert "in use: Short" in api.delete(path).json()["detail"]
    api.patch(f"worksheets/{sheet.pk}/", {"ap_table": ""})
    assert api.delete(path).status_code == 204
    assert [each["key"] for each in api.get(tables).json()] == ["aiag-vda-2017-draft", "aiag-vda-2019"]


def test_a_built_in_table_costs_an_edit_no_query(api, worksheet):
    row = api.rows(worksheet)[0]
    with CaptureQueriesContext(connection) as queries:
        assert api.edit(worksheet, (row, "occurrence", 9)).status_code == 200
    assert not [each for each in queries if "scales_" in each["sql"]]


def test_the_rows_on_which_two_tables_disagree(api, client_as, team, project):
    sheet, first = short_worksheet(team["editor"], project), make_table(api, project)
    other = [band((4, 5), (1, 5), (1, 5), "H"), band((1, 3), (1, 5), (1, 5), "L")]
    query = f"?first={first['key']}&second={make_table(api, project, name='Other', bands=other)['key']}"
    path = f"projects/{project.pk}/ap-disagreement/"
    found = api.get(path + query).json()
    assert [(row["number"], row["first"]["ap"], row["second"]["ap"]) for row in found["results"]] == [
        (1, "M", "H"),
        (2, "H", "L"),
        (3, "M", "H"),
    ]
    keys = ("rated_rows", "higher", "lower", "newly_required", "no_longer_required", "ratings_differing")
    assert [found[key] for key in keys] == [4, 2, 1, 1, 1, 25 + 2 * 2 * 5]
    lines = list(csv.reader(io.StringIO(content(api.get(f"{path}export.csv{query}")).decode("utf-8-sig"))))
    assert lines[2][6:13] == ["3", "3", "2", "H", "L", "Yes", "No"]
    assert (
        f"/worksheets/{sheet.pk}/?row={found['results'][0]['row']}" in client_as("viewer").get(f"/{path}{query}").text
    )
    assert list(api.get(f"{path}?first={first['key']}&second=aiag-vda-2019").json()) == ["second"]


def test_ranges_that_excel_made_dates_and_merged_cells_are_read(api, project, eager_jobs):
    with xlsxwriter.Workbook(data := io.BytesIO(), {"default_date_format": "d-mmm"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(1, 0, ["Severity", "Occurrence", "Detection", "AP"])
        sheet.merge_range(2, 0, 3, 0, "3-5")
        sheet.write_row(2, 1, [date(2026, 3, 5), date(2026, 5, 1), "H"])
        sheet.write_row(3, 1, [date(2026, 1, 2), date(2026, 1, 5), "M"])
        sheet.write_row(4, 0, ["1–2", "1 to 5", "1～5", "Low"])
    imported(api, project, "Customer.xlsx", data.getvalue(), "ap_table")
    assert list(project.own_ap_tables.values_list("name", "bands", "action_severity")) == [("Customer", FIVE, None)]


def test_tables_and_their_worksheets_come_back_from_files(api, team, project, eager_jobs):
    table, tables = make_table(api, project), f"projects/{project.pk}/ap-tables/"
    for extension, language in (("xlsx", "ko"), ("csv", "en")):
        data = content(api.get(f"{tables}{table['key']}/export.{extension}", HTTP_ACCEPT_LANGUAGE=language))
        job = imported(api, project, f"Plant 2019.{extension}", data, "ap_table")
        made = api.get(f"{tables}{job['result']['ap_tables'][0]}/").json()
        assert (made["bands"], made["action_severity"], made["scale"]) == (FIVE, 5, 5)

    typed = "심각도,발생도,검출도,AP\n5-3,3~5,1-5,H\n3 - 5,1-2,1-5,m\n1-2,1-5,1-5,L\n"
    job = imported(api, project, "typed.csv", typed.encode("cp949"), "ap_table")
    assert api.get(f"{tables}{job['result']['ap_tables'][0]}/").json()["bands"] == FIVE
    job = imported(api, project, "gap.csv", typed.replace("3~5", "4~5").encode(), "ap_table")
    assert "No band covers S 3–5, O 3, D 1–5." in job["error"]

    sheet = short_worksheet(team["editor"], project, table["key"])
    for extension in ("pdf", "xlsx"):
        job = api.get(
            f"jobs/{api.post(f'worksheets/{sheet.pk}/exports/', {'format': extension}).json()['job']}/"
        ).json()
        data = content(api.get(job["result"]["url"]))
    result = imported(api, project, "back.xlsx", data, "worksheet")["result"]
    back = Worksheet.objects.get(pk=result["worksheets"][0])
    assert (back.ap_table, back.columns.count(), figures(api, back)) == (table["key"], 0, figures(api, sheet))
