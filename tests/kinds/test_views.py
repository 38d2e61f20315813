import pytest

from apps.tables import read_workbook


def texts(api, worksheet, step):
    lines = api.get(f"worksheets/{worksheet.pk}/seven-steps/{step}/").json()["results"]
    return [[entry["text"] for entry in line] for line in lines]


def test_the_control_plan_has_a_line_for_each_cause(api, process):
    first, second = api.get(f"worksheets/{process.pk}/control-plan/").json()["lines"]
    assert (first["item"], first["specification"], first["detection_control"], first["missing"]) == (
        "OP 10",
        "2 kN",
        "Monitor",
        [],
    )
    assert (second["number"], len(second["missing"])) == (3, 6)
    api.edit(process, (first, "specification", "3 kN"))
    assert [row["specification"] for row in api.rows(process)] == ["3 kN", "3 kN", ""]


def test_the_steps_read_the_trees_and_the_rows(api, process, worksheet):
    assert texts(api, process, 2) == [["Line 1", "OP 10", "Machine: Press"], ["", "OP 20", "Environment"]]
    assert texts(api, process, 3)[0] == ["OP 10", "", "Tight", "Force"]
    [lacking] = api.get(f"worksheets/{process.pk}/seven-steps/6/").json()["results"]
    assert lacking[3]["missing"]
    assert lacking[3]["link"].endswith(f"?row={api.rows(process)[0]['id']}&field=action")
    assert ["RPN, before and after", "1,277 → 901"] in texts(api, worksheet, 7)
    paged = api.get(f"worksheets/{worksheet.pk}/seven-steps/4/?limit=5&offset=10").json()
    assert (paged["count"], len(paged["results"])) == (14, 4)


def test_each_view_belongs_to_its_kinds_and_to_members(api_as, client_as, fmeca, process, worksheet):
    viewer, page = api_as("viewer"), client_as("viewer")
    for view, own, other in (("criticality/", fmeca, process), ("control-plan/", process, worksheet)):
        assert viewer.get(f"worksheets/{own.pk}/{view}").status_code == 200
        assert viewer.get(f"worksheets/{other.pk}/{view}").status_code == 404
        assert api_as("outsider").get(f"worksheets/{own.pk}/{view}").status_code == 404
        assert page.get(f"/worksheets/{other.pk}/{view}").url == other.get_absolute_url()
        assert view in page.get(f"/worksheets/{own.pk}/settings/").text
        assert view not in page.get(f"/worksheets/{other.pk}/settings/").text
    assert viewer.get(f"worksheets/{process.pk}/seven-steps/8/").status_code == 404
    for step in range(1, 8):
        assert page.get(f"/worksheets/{process.pk}/seven-steps/?step={step}").status_code == 200


@pytest.mark.usefixtures("eager_jobs")
def test_both_reports_are_written_as_files(api_as, fmeca, process):
    viewer = api_as("viewer")

    def export(sheet, view, file_format):
        job = viewer.post(f"worksheets/{sheet.pk}/{view}/exports/", {"format": file_format}).json()["job"]
        return viewer.get(viewer.get(f"jobs/{job}/").json()["result"]["url"]).getvalue()

    for sheet, view, wanted in (
        (fmeca, "criticality", {1.08, 0.72, 10.8}),
        (process, "control-plan", {"=Hold the lot"}),
    ):
        book = read_workbook(export(sheet, view, "xlsx"), "report.xlsx")
        assert wanted <= {cell for each in book.sheets for row in each.rows for cell in row}
        assert export(sheet, view, "pdf").startswith(b"%PDF")
