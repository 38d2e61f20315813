import io
from datetime import date, timedelta

import openpyxl
import pytest
from django.utils import timezone

from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.failures.methods.ratings import Rating
from apps.failures.report.building import build_report
from apps.failures.report.source import Source
from apps.failures.rows import read_rows
from apps.reports.blocks import Report


def row(severity=None, occurrence=None, detection=None, *actions):
    return RowDraft(severity=severity, occurrence=occurrence, detection=detection, actions=list(actions))


@pytest.fixture
def sheet_of(team, project):
    return lambda *rows, **more: load_worksheets(
        team["editor"], project, [WorksheetDraft("Sheet", list(rows), **more)]
    )[0]


@pytest.fixture
def parts(api):
    """The blocks and the figures of a worksheet's report, by key."""

    def read(worksheet, query=""):
        blocks = api.get(f"worksheets/{worksheet.pk}/report/{query}").json()["blocks"]
        figures = {each["key"]: each["value"] for block in blocks for each in block.get("figures", [])}
        assert len({each["key"] for each in blocks}) == len(blocks)
        return {each["key"]: each for each in blocks} | figures

    return read


def column(table, key):
    index = [each["key"] for each in table["columns"]].index(key)
    return [values[index] for values in table["rows"]]


def placed(matrix):
    return {
        (*labels, label): [int(each["text"]) for each in cell["references"]]
        for labels, cells in zip(matrix["row_labels"], matrix["cells"], strict=True)
        for label, cell in zip(matrix["column_labels"], cells, strict=True)
        if cell["count"]
    }


def test_the_case_study(parts, worksheet, api):
    report = parts(worksheet)
    assert (report["rpn_sum"], report["rpn_sum_after"], round(report["rpn_index"], 3)) == (1277, 901, 29.444)
    assert (report["rpn_index_achieved"], report["action_required"], report["action_lacking"]) == (0, 7, 0)
    assert column(report["required"], "number") == [1, 2, 7, 9, 12, 13, 14]
    assert column(report["required"], "reason") == ["S ≥ 9, AP H", *["AP H"] * 3, *["S ≥ 9"] * 3]
    assert report["required"]["links"][2] == f"/worksheets/{worksheet.pk}/?row={api.rows(worksheet)[6]['id']}"
    assert sum(column(report["before_after"], "change")) == 901 - 1277
    assert report["ap_counts"]["rows"] == [["H", 4, 0, 4], ["M", 0, 4, 0], ["L", 10, 10, 10]]
    bars, line = (each["values"] for each in report["pareto_chart"]["series"])
    assert bars == [189, 175, 175, 140, 81, 72, 63, 63, 63, 63, 54, 54, 45, 40]
    assert (line[0], line[-1]) == (pytest.approx(18900 / 1277), 100)
    assert "84.9 % of the total RPN lies in the highest 10 of 14" in report["ranking"]["note"]
    assert "2017 draft" in report["ap_table"]["title"]
    assert placed(report["ap_table"])["5–8", "4–5", "5–6"] == [2, 7, 9]
    assert placed(report["ap_table_after"])["5–8", "4–5", "1–4"] == [7, 9]
    assert (placed(report["heat_map"])["9", "7"], placed(report["heat_map_after"])["9", "5"]) == ([1], [1])


def test_an_action_counts_if_it_has_text_and_is_not_dropped(parts, sheet_of):
    dropped, late = ActionDraft("Drop", status="not_implemented"), timezone.localdate() - timedelta(days=2)
    sheet = sheet_of(
        row(9, 1, 1),
        row(9, 1, 1, dropped),
        row(9, 1, 1, ActionDraft(owner="Designer")),
        row(9, 1, 1, ActionDraft("Keep", due_date=late), dropped),
        row(9, 1, 1, ActionDraft("Done", due_date=late, status="completed")),
        row(10),
        row(8, 1, 1),
    )
    report = parts(sheet)
    assert column(report["lacking"], "number") == [1, 2, 3, 6]
    assert column(report["required"], "status") == [*["No action"] * 3, "Overdue", "Completed", "No action"]
    assert report["need"]["reference"]["link"] == f"/worksheets/{sheet.pk}/?filter=needs-action"


def test_unrated_rows_are_said_and_never_zero(parts, sheet_of):
    report = parts(
        sheet_of(row(5, 4, 2, ActionDraft("Fix", status="completed", rating=Rating(None, 6))), row(5, 4), row())
    )
    assert (report["rpn_sum"], report["rpn_index"], report["rpn_index_achieved"]) == (40, -50, -50)
    assert "raise the total RPN from 40 to 60" in report["help"]["text"]
    assert report["unrated_notice"]["text"].startswith("2 rows of 3 lack")
    assert report["unrated_notice"]["reference"]["link"].endswith("/?filter=unrated")
    assert column(report["unrated"], "occurrence") == [4, None]
    assert placed(report["heat_map"]) == {("5", "4"): [1, 2]}


def test_another_scale_has_no_ap(parts, sheet_of):
    sheet = sheet_of(row(4, 4, 4), scale=4)
    report = parts(sheet)
    assert report["ap_withheld"]["text"] == sheet.ap_withheld
    assert not {"need", "action_required", "required", "ap_chart", "ap_table"} & set(report)
    assert "AP" not in [each["label"] for each in report["before_after"]["columns"]]
    assert report["heat_map"]["column_labels"] == ["1", "2", "3", "4"]


@pytest.mark.parametrize(
    ("rows", "words"), [([], "has no rows yet"), ([row(), row(3)], "No row has all of S, O and D")]
)
def test_a_page_with_nothing_rated_says_what_to_do(client_as, sheet_of, rows, words):
    page = client_as("viewer").get(f"/worksheets/{sheet_of(*rows).pk}/report/").text
    assert words in page and "Open the worksheet" in page and "report-value" not in page


def test_a_limit_keeps_the_worst_rows_and_counts_the_rest(parts, worksheet, api):
    report = parts(worksheet, "?limit=2")
    assert (column(report["required"], "number"), report["required"]["omitted"]) == ([1, 13], 5)
    assert (column(report["before_after"], "number"), report["before_after"]["omitted"]) == ([7, 9], 12)
    assert 1277 in report["before_after"]["totals"]
    for limit in ("0", "1001", "x"):
        assert list(api.get(f"worksheets/{worksheet.pk}/report/?limit={limit}").json()) == ["limit"]


def test_a_long_worksheet_is_summed_up(parts, sheet_of):
    report = parts(sheet_of(*[row(5, 2, 1)] * 90, *[row(5, 3, 4)] * 10))
    bars, line = (each["values"] for each in report["pareto_tenths"]["series"])
    assert (bars, line[0], line[-1]) == ([600, *[100] * 9], 40, 100)
    assert placed(report["ap_table"]) == {("5–8", "1–3", "1–4"): [91, 92, 93]}
    assert sum(cell["count"] for cells in report["ap_table"]["cells"] for cell in cells) == 100
    assert (len(report["pareto"]["rows"]), report["pareto"]["omitted"]) == (25, 75)


def test_it_is_built_without_the_database(worksheet, django_assert_num_queries):
    source = Source(rows=read_rows(worksheet), scale=10, table=worksheet.table, as_of=date(2026, 3, 5))
    with django_assert_num_queries(0):
        report = build_report(source, Report(title="Frozen", revision="A"))
    assert report.revision == "A" and "from 1,277 to 901" in report.blocks[1].text
    assert "?row=" not in repr(report)


def test_a_report_that_was_read_before_follows_edits_and_the_language(parts, worksheet, api):
    assert parts(worksheet) == parts(worksheet)
    api.edit(worksheet, (api.rows(worksheet)[2], "occurrence", 4))
    assert parts(worksheet)["rpn_sum"] == 1277 - 63 + 84
    korean = api.get(f"worksheets/{worksheet.pk}/report/", headers={"Accept-Language": "ko"})
    assert korean.json()["subtitle"].startswith("DFMEA 보고서")


def test_outsiders_get_nothing(worksheet, api, api_as, client_as):
    path = f"worksheets/{worksheet.pk}/report/"
    assert api.get(path).status_code == 200
    assert client_as("outsider").get(f"/{path}").status_code == 404
    assert api_as("outsider").get(path).status_code == api_as("outsider").post(f"{path}exports/").status_code == 404


def test_a_viewer_downloads_every_row(eager_jobs, api_as, sheet_of):
    viewer, sheet = api_as("viewer"), sheet_of(*[row(9, 2, 3)] * 40)
    path = f"worksheets/{sheet.pk}/report/exports/"
    assert list(viewer.post(path, {"format": "doc"}).json()) == ["format"]
    job = viewer.get(f"jobs/{viewer.post(path, {'format': 'xlsx'}).json()['job']}/").json()
    book = openpyxl.load_workbook(io.BytesIO(viewer.get(job["result"]["url"]).getvalue()))
    for name in ("Rows that lack an action", "Ratings row by row", "Rows by RPN"):
        assert [line[0] for line in book[name].values if isinstance(line[0], int)] == list(range(1, 41))
    assert any(line[0] == "Total RPN before" and line[3] == 40 * 54 for line in book["Summary"].values)
