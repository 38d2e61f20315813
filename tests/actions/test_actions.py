import csv
import io
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from python_calamine import CalamineWorkbook

from apps.actions import services
from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.failures.models import Action
from apps.notices.models import Notice
from apps.projects.ledger import current_revision
from apps.projects.services import add_member, create_project


def day(offset):
    return timezone.localdate() + timedelta(days=offset)


@pytest.fixture
def sheet(team, project):
    rows = [RowDraft(failure_mode=name, severity=8, cause="Wear", occurrence=5, detection=4) for name in "ABC"]
    return load_worksheets(team["editor"], project, [WorksheetDraft("Pump", rows)])[0]


@pytest.fixture
def add(api, sheet):
    def adding(text, row=0, **values):
        answer = api.post(
            f"worksheets/{sheet.pk}/actions/", {"row": api.rows(sheet)[row]["id"], "text": text, **values}
        )
        assert answer.status_code == 201, answer.json()
        return f"actions/{answer.json()['id']}/"

    return adding


def change(client, path, **values):
    seen = client.get(path).json()
    return client.patch(path, {**values, "expected": {name: seen.get(name) for name in values}})


def attach(client, path, name="report.txt"):
    return client.post(f"{path}attachments/", {"file": SimpleUploadedFile(name, b"passed")}, format="multipart")


def texts(client, query=""):
    return [each["text"] for each in client.get(f"actions/?{query}").json()["results"]]


def test_order_decides_the_planned_rating_and_completion_the_achieved(api, sheet, add):
    first, second = add("Coat", occurrence=3), add("Seal", occurrence=2, detection=1)

    def figures():
        return [api.rows(sheet)[0][key] for key in ("rpn", "rpn_after", "rpn_achieved")]

    assert figures() == [8 * 5 * 4, 8 * 2 * 1, 8 * 5 * 4]
    api.post(f"{second}move/", {"before": first.split("/")[1]})
    change(api, first, status="completed", evidence="TR-1")
    assert figures() == [8 * 5 * 4, 8 * 3 * 1, 8 * 3 * 4]
    assert api.post(f"{first}move/", {"before": None}).json()["change"] is None
    assert api.post(f"{first}move/", {"before": add("Elsewhere", row=1).split("/")[1]}).status_code == 400


def test_a_stale_edit_is_refused_whole_with_both_values(api, add):
    path = add("Coat")
    change(api, path, text="Coat twice")
    answer = api.patch(path, {"text": "Paint", "owner": "Lab", "expected": {"text": "Coat", "owner": ""}})
    [conflict] = answer.json()["conflicts"]
    assert (answer.status_code, conflict["value"], conflict["current"]) == (409, "Paint", "Coat twice")
    assert api.get(path).json()["owner"] == ""
    assert list(api.patch(path, {"text": "Paint", "expected": {}}).json()) == ["expected"]


@pytest.mark.parametrize(
    ("field", "value"),
    [("severity", 11), ("due_date", "soon"), ("status", "half"), ("text", "a\x00"), ("text", ["x"]), ("assignee", "x")],
)
def test_bad_values_are_refused_by_field(api, add, field, value):
    answer = change(api, add("Coat"), **{field: value})
    assert (answer.status_code, list(answer.json())) == (400, [field])


def test_a_deletion_can_be_repeated_and_undone(api, sheet, add):
    path = add("Coat")
    first, again = (api.delete(path, headers={"Idempotency-Key": "k"}).json() for _ in range(2))
    assert first == again
    assert api.patch(path, {"text": "x", "expected": {"text": "Coat"}}).json()["conflicts"][0]["reason"] == "deleted"
    later = add("Seal")  # takes the deleted one's position
    api.post(f"worksheets/{sheet.pk}/undo/", {"change": first["revision"]})
    api.post(f"{add('Between')}move/", {"before": later.split("/")[1]})
    assert [each["text"] for each in api.rows(sheet)[0]["actions"]] == ["Coat", "Between", "Seal"]


def test_a_completed_action_has_evidence_and_a_file_will_do(api, api_as, add, monkeypatch):
    path = add("Coat")
    assert list(change(api, path, status="completed").json()) == ["evidence"]
    [file] = attach(api, path, "시험 성적서.txt").json()["change"]["operations"][0]["new"]["attachments"]
    assert (file["name"], change(api, path, status="completed").status_code) == ("시험 성적서.txt", 200)
    assert b"".join(api_as("viewer").get(f"files/{file['id']}/").streaming_content) == b"passed"
    assert api.delete(f"{path}attachments/{file['id']}/").status_code == 400
    monkeypatch.setattr(services, "MAX_FILES", 1)
    assert list(attach(api, path).json()) == ["file"]
    change(api, path, evidence="See the lab's log")
    assert api.delete(f"{path}attachments/{file['id']}/").status_code == 200
    assert api.get(path).json()["attachments"] == []


def test_roles(api_as, project, sheet, add):
    theirs, other, viewers = add("Test", owner="reviewer"), add("Coat"), add("Look", owner="Viewer")
    reviewer, before = api_as("reviewer"), current_revision(project.pk)
    row = reviewer.rows(sheet)[0]["id"]
    for role, status in (("outsider", 404), ("viewer", 403), ("reviewer", 403)):
        client = api_as(role)
        answers = [
            client.post(f"worksheets/{sheet.pk}/actions/", {"row": row, "text": "x"}),
            change(client, theirs, text="x"),
            change(client, theirs, occurrence=1),
            change(client, other, evidence="x"),
            change(client, viewers, evidence="x"),
            attach(client, other),
            client.post(f"{theirs}move/", {"before": None}),
            client.delete(theirs),
        ]
        assert {answer.status_code for answer in answers} == {status}
    assert (texts(api_as("outsider")), api_as("outsider").get(other).status_code) == ([], 404)
    assert current_revision(project.pk) == before
    assert attach(reviewer, theirs).status_code == 201
    assert change(reviewer, theirs, status="completed", evidence="Done").status_code == 200


def test_my_actions_span_projects_and_reach_someone_who_joined_later(api_as, team, project, add):
    add("Undated", owner="Reviewer")
    add("Today", owner="reviewer", due_date=str(day(0)))
    add("Dropped", owner="reviewer", due_date=str(day(-9)), status="not_implemented")
    add("Not mine", owner="Lab", due_date=str(day(-20)))
    second = create_project(team["owner"], name="Second")
    row = RowDraft(failure_mode="Leaks", actions=[ActionDraft("Imported", "REVIEWER", day(-1))])
    load_worksheets(team["owner"], second, [WorksheetDraft("Valve", [row])])
    reviewer = api_as("reviewer")
    assert texts(reviewer, "assignee=me&overdue=true") == []
    add_member(team["owner"], second, "reviewer", "reviewer")
    assert texts(reviewer, "assignee=me") == ["Imported", "Today", "Undated", "Dropped"]
    assert texts(reviewer, "overdue=true") == ["Not mine", "Imported"]
    assert texts(reviewer, f"assignee=me&project={project.pk}&status=not_implemented") == ["Dropped"]
    [late] = reviewer.get("actions/?assignee=me&overdue=true").json()["results"]
    assert (late["row_number"], late["assignee"], late["can_update"]) == (1, str(team["reviewer"].pk), False)
    assert change(api_as("owner"), f"actions/{late['id']}/", owner="REVIEWER").status_code == 200
    assert reviewer.get(f"actions/{late['id']}/").json()["can_update"]
    assert change(reviewer, f"actions/{late['id']}/", status="decision_pending").status_code == 200
    assert reviewer.get("actions/?assignee=someone").status_code == 400


def test_taking_an_owners_name_gives_a_reviewer_no_right(api_as, team, add):
    lab, own = add("Test it", owner="Lab"), add("Coat it", owner="Reviewer")
    team["reviewer"].name = "Lab"
    team["reviewer"].save()
    reviewer = api_as("reviewer")
    assert not reviewer.get(lab).json()["can_update"]
    for values in ({"status": "not_implemented"}, {"evidence": "Trust me"}, {"owner": "Lab"}):
        assert change(reviewer, lab, **values).status_code == 403
    assert attach(reviewer, lab).status_code == 403
    assert change(reviewer, own, evidence="Work order 7").status_code == 200


def test_one_notice_a_change(api, team, sheet, add):
    api.edit(sheet, *((row, "owner", "Reviewer") for row in api.rows(sheet)))
    path = add("Coat", owner="viewer")
    change(api, path, owner="Viewer")  # the same person
    add("Mine", owner="editor")
    told = Notice.objects.order_by("id").values_list("recipient__username", "kind")
    assert list(told) == [("reviewer", "actions.assigned"), ("viewer", "action.assigned")]


def test_exports_and_pages(api, client_as, project, add):
    add("=1+1 <b>", owner="editor", due_date=str(day(-2)), row=1)
    lines = list(csv.reader(io.StringIO(api.get("actions/export.csv?assignee=me").getvalue().decode("utf-8-sig"))))
    assert lines[1][2:11] == ["2", "", "B", "Wear", "'=1+1 <b>", "editor", str(day(-2)), "Open", "Yes"]
    book = CalamineWorkbook.from_filelike(io.BytesIO(api.get("actions/export.xlsx").getvalue()))
    assert book.get_sheet_by_index(0).to_python()[-1][6:9] == ["=1+1 <b>", "editor", day(-2)]
    for path in ("/actions/", project.get_absolute_url()):
        page = client_as("editor").get(path).text
        assert "=1+1 &lt;b&gt;" in page and "2 d overdue" in page


def test_an_undo_leaves_no_completed_action_without_evidence(api, sheet, add):
    def undo(answer):
        return api.post(f"worksheets/{sheet.pk}/undo/", {"change": answer.json()["revision"]}).status_code

    path = add("Coat")
    noted, completed = change(api, path, evidence="Report 7"), change(api, path, status="completed")
    assert undo(noted) == 409
    reopened, emptied = change(api, path, status="open"), change(api, path, evidence="")
    assert undo(reopened) == 409
    assert [undo(each) for each in (emptied, reopened, completed, noted)] == [200] * 4

    # As an import may leave it. Going back to that state claims nothing new.
    Action.objects.update(status="completed")
    assert undo(change(api, path, evidence="Typed by mistake")) == 200
    assert undo(api.delete(path)) == 200
