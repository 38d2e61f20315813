import csv
import io

from django.core.files.uploadedfile import SimpleUploadedFile
from python_calamine import CalamineWorkbook

from apps.comments.services import start_thread
from apps.demo.services import build_demo
from apps.revisions.comparing import read_comparison
from apps.revisions.models import Content


def download(api, path, **body):
    job = api.get(f"jobs/{api.post(path, body).json()['job']}/").json()
    assert job["state"] == "done", job
    content = b"".join(api.get(job["result"]["url"]).streaming_content)
    if body["format"] == "csv":
        return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))
    return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()


def test_todays_report_says_which_release_it_follows(api, worksheet, submit, act):
    def says():
        return api.get(f"worksheets/{worksheet.pk}/report/").json()["revision"]

    revision = submit("reviewer").json()
    assert "no revision is released" in says()
    act("reviewer", revision, "approve")
    assert "the same as revision 1" in says()
    api.edit(worksheet, (api.rows(worksheet)[0], "occurrence", 1))
    assert "changed since revision 1" in says()
    api.edit(worksheet, (api.rows(worksheet)[0], "occurrence", 7))
    assert "the same as revision 1" in says()


def test_files_carry_the_revision_and_its_approvals(eager_jobs, released, api, api_as, worksheet):
    api_as("owner").patch(f"projects/{worksheet.project_id}/", {"marking": "Marked since"})
    row = api.rows(worksheet)[0]
    api.edit(worksheet, (row, "cause", "=1+1"))
    for route, file_format in (("exports", "xlsx"), ("exports", "csv"), ("report/exports", "xlsx")):
        text = str(download(api, f"revisions/{released['id']}/{route}/", format=file_format))
        assert all(each in text for each in ("1 · Released", "Approved by", "Reviewer")) and "=1+1" not in text
        assert "Marked since" in text
    assert "changed since revision 1" in str(download(api, f"worksheets/{worksheet.pk}/exports/", format="xlsx"))
    for file_format, new in (("xlsx", "=1+1"), ("csv", "'=1+1")):
        lines = download(api, f"worksheets/{worksheet.pk}/comparison/exports/", format=file_format, old="1")
        assert (lines[-1][0], *lines[-1][-3:]) == ("Changed", "Cause", row["cause"], new)


def test_damage_is_named_and_todays_work_goes_on(released, api, client_as, worksheet):
    Content.objects.update(packed=b"damaged")
    assert api.get(f"revisions/{released['id']}/rows/").status_code == 409
    for path in (f"/revisions/{released['id']}/", f"/worksheets/{worksheet.pk}/revisions/"):
        assert "does not match its SHA-256" in client_as("viewer").get(path).text
    assert "cannot be read" in api.get(f"worksheets/{worksheet.pk}/report/").json()["revision"]


def test_the_pages_of_a_revision(released, client_as, api, worksheet):
    row = api.rows(worksheet)[3]
    expected = {"": released["digest"], "rows/": row["cause"], f"rows/?row={row['id']}": "frozen-wanted"}
    expected |= {"rows/?filter=unrated": "Show all rows", "scales/": "Undetectable", "report/": "1,277"}
    for part, text in expected.items():
        assert text in client_as("viewer").get(f"/revisions/{released['id']}/{part}").text
        assert client_as("outsider").get(f"/revisions/{released['id']}/{part}").status_code == 404


def test_what_a_reviewer_will_ask_is_said_before_submitting(api, worksheet, client_as, team):
    rows = api.rows(worksheet)
    api.edit(worksheet, (rows[0], "action", ""), (rows[2], "detection", None), (rows[3], "occurrence", None))
    page = client_as("editor").get(f"/worksheets/{worksheet.pk}/revisions/").text
    assert "Rows that lack S, O or D: 2" in page and "Rows that require action and have none: 1" in page
    assert "Comment threads" not in page
    start_thread(team["reviewer"], worksheet, rows[0]["id"], "severity", "Too low?")
    page = client_as("editor").get(f"/worksheets/{worksheet.pk}/revisions/").text
    assert '?filter=commented">Comment threads still open: 1' in page


def test_the_demo_has_a_release_that_differs_from_today(team):
    worksheet = build_demo(team["owner"]).worksheets.order_by("id")[0]
    release = worksheet.revisions.get(state="released")
    found = read_comparison(worksheet, release, None)
    assert [row.new_number for row in found.rows] == [2, 7, 9]
    assert (found.old.summary.rpn_sum, found.new.summary.rpn_sum) == (1277 - 7 * 5 + 7 * 4, 1277)


def test_an_exported_revision_imports_with_its_figures(eager_jobs, submit, act, api, project):
    revision = act("owner", submit("reviewer", "owner", "editor").json(), "approve").json()
    for file_format in ("xlsx", "csv"):
        job = api.post(f"revisions/{revision['id']}/exports/", {"format": file_format}).json()["job"]
        result = api.get(f"jobs/{job}/").json()["result"]
        upload = SimpleUploadedFile(result["name"], b"".join(api.get(result["url"]).streaming_content))
        started = api.post(f"projects/{project.pk}/imports/", {"file": upload, "accept": "true"}, format="multipart")
        [made] = api.get(f"jobs/{started.json()['job']}/").json()["result"]["worksheets"]
        summary = api.get(f"worksheets/{made}/summary/").json()
        assert (summary["rows"], summary["rpn_sum"], summary["rpn_sum_after"]) == (14, 1277, 901)


def test_the_change_log_names_each_step(released, client_as, project):
    page = client_as("viewer").get(f"/projects/{project.pk}/changes/").text
    assert all(text in page for text in ("Submitted a revision", "Approved a revision", "(Rev. 1)"))
