import csv
import io
import threading

import pytest

from apps.checks import results
from apps.checks.services import findings, project_findings
from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.failures.methods.ratings import Rating
from apps.functions.models import Function, Item, Link
from apps.projects.ledger import current_revision
from apps.projects.models import Change
from apps.requirements.models import Requirement
from apps.tables import read_workbook


def row(mode, **values):
    sound = {"item": "Pump", "effect": f"After {mode}", "severity": 3, "cause": "Wear", "detection_control": "Test"}
    return RowDraft(failure_mode=mode, **sound | {"occurrence": 2, "detection": 2} | values)


@pytest.fixture
def load(team, project):
    return lambda *rows, **more: load_worksheets(team["editor"], project, [WorksheetDraft("Pump", list(rows), **more)])[
        0
    ]


@pytest.fixture
def unsafe(load):
    return load(row("Hums"), row("=Burns", category="S", severity=7))


def listed(api, worksheet, query="state=all"):
    return api.get(f"worksheets/{worksheet.pk}/findings/?{query}").json()["results"]


def rules(worksheet):
    return [(each.rule, each.number) for each in findings(worksheet)]


def test_rules_follow_the_scale_and_the_kind(load):
    bare = {"category": "S", "severity": 5, "detection_control": "", "occurrence": 5}
    short = load(row("Burns", **bare, detection=5), row("Melts", **bare, detection=4), scale=5)
    assert rules(short) == [("detection_without_control", 2)]
    shares = [("Pump", "Leaks", 0.6, "I"), ("Pump", "Leaks", 0.6, "II"), ("Pump", "Stops", 0.4, "I")]
    shares += [("Valve", "Sticks", 0.5, "I"), ("Valve", "Leaks", 0.3, "I")]
    lines = [row(mode, item=item, **bare, extras={"alpha": a, "severity_class": c}) for item, mode, a, c in shares]
    [finding] = findings(load(*lines, row("Rusts", item="Pipe"), kind="fmeca"))
    assert (finding.number, finding.message) == (4, "The mode ratios (α) of “Valve” add to 0.8.")


def test_dropped_actions_blank_rows_and_repeated_names(load):
    dropped = ActionDraft("Redesign", status="not_implemented")
    silent = ActionDraft(status="not_implemented", rating=Rating(occurrence=1))
    worksheet = load(
        row("Burns", severity=9, actions=[dropped, silent]),
        RowDraft(),
        row("Leaks", function="Contain"),
        row("Leaks", function="Guide"),
        row("Leaks", item="Valve"),
    )
    assert rules(worksheet) == [("action_missing", 1)]


def test_a_waiver_holds_lapses_is_renewed_and_taken_back(api, unsafe):
    [finding] = listed(api, unsafe)
    assert finding["url"] == f"/worksheets/{unsafe.pk}/?row={api.rows(unsafe)[1]['id']}&field=severity"
    path, sent = (
        f"worksheets/{unsafe.pk}/waivers/",
        {"key": finding["key"], "basis": finding["basis"], "reason": "Fused"},
    )
    assert "reason" in api.post(path, sent | {"reason": " "}).json()
    assert api.post(path, sent | {"key": "nothing"}).status_code == 409
    first = api.post(path, sent, headers={"Idempotency-Key": "one"}).json()
    assert api.post(path, sent, headers={"Idempotency-Key": "one"}).json() == first
    assert api.post(path, sent).json()["detail"] == "Editor has already waived this finding."
    assert (findings(unsafe), listed(api, unsafe, "")) == ([], [])

    hums, burns = api.rows(unsafe)
    api.post(f"worksheets/{unsafe.pk}/rows/move/", {"rows": [burns["id"]], "before": hums["id"]})
    api.edit(unsafe, (burns, "occurrence", 3))
    deletion = api.post(f"worksheets/{unsafe.pk}/rows/delete/", {"rows": [burns["id"]]}).json()["revision"]
    api.post(f"worksheets/{unsafe.pk}/undo/", {"change": deletion})
    [held] = listed(api, unsafe)
    assert (held["state"], held["number"], held["waiver"]["author_name"]) == ("waived", 1, "Editor")

    api.edit(unsafe, (burns, "severity", 6))
    [lapsed] = listed(api, unsafe, "")
    assert (lapsed["key"], lapsed["state"], lapsed["waiver"]["finding"]) == (sent["key"], "lapsed", finding["message"])
    assert api.post(path, sent).status_code == 409
    api.post(path, sent | {"basis": lapsed["basis"], "reason": "Still fused"})
    assert listed(api, unsafe, "state=waived")[0]["waiver"]["reason"] == "Still fused"
    api.delete(f"waivers/{held['waiver']['id']}/")
    assert [(each["state"], each["waiver"]) for each in listed(api, unsafe)] == [("open", None)]
    logged = Change.objects.filter(action__startswith="finding.").order_by("number")
    assert [each.action for each in logged] == ["finding.waive", "finding.waive", "finding.reopen"]
    assert "Still fused" in api.get(f"worksheets/{unsafe.pk}/history/").content.decode()


def test_roles(api_as, client_as, unsafe, project):
    sent = {"key": findings(unsafe)[0].key, "reason": "Fused"}
    roles = ("outsider", "reviewer", "editor")
    assert [api_as(each).post(f"worksheets/{unsafe.pk}/waivers/", sent).status_code for each in roles] == [
        404,
        403,
        200,
    ]
    assert [api_as(each).delete(f"waivers/{unsafe.waivers.get().pk}/").status_code for each in roles] == [404, 403, 200]
    reads = [f"/api/v1/worksheets/{unsafe.pk}/findings/{end}" for end in ("", "marks/", "export.csv")]
    reads += [f"/api/v1/projects/{project.pk}/findings/", f"/projects/{project.pk}/checks/"]
    outsider, viewer = client_as("outsider"), client_as("viewer")
    for path in (*reads, f"/worksheets/{unsafe.pk}/checks/"):
        assert (outsider.get(path).status_code, viewer.get(path).status_code) == (404, 200)


def test_the_project_lacks_modes_for_cells_and_requirements(api, project, load):
    load(row("Leaks", function="Contain"))
    Link.objects.update(mark="essential")
    for name, mark in (("Cool", "essential"), ("Shine", "non_essential")):
        function = Function.objects.create(project=project, name=name)
        Link.objects.create(project=project, item=Item.objects.get(), function=function, mark=mark)
    Requirement.objects.create(project=project, text="Runs for a year", position="a0")
    cell, requirement = project_findings(project)
    assert cell.message.startswith("“Pump” is essential to “Cool”") and "Runs for a year" in requirement.message
    api.post(f"projects/{project.pk}/waivers/", {"key": cell.key, "reason": "The supplier's FMEA has it"})
    assert [each["key"] for each in api.get(f"projects/{project.pk}/findings/").json()["results"]] == [requirement.key]


def test_exports_keep_text_as_text_and_hold_waivers(api, unsafe):
    api.post(f"worksheets/{unsafe.pk}/waivers/", {"key": findings(unsafe)[0].key, "reason": "Fused"})
    text, book = (api.get(f"worksheets/{unsafe.pk}/findings/export.{each}").getvalue() for each in ("csv", "xlsx"))
    [line] = csv.DictReader(io.StringIO(text.decode("utf-8-sig")))
    assert [line[key] for key in ("Row", "Failure mode", "Status", "Waived by")] == ["2", "'=Burns", "Waived", "Editor"]
    assert read_workbook(book, "checks.xlsx").sheets[0].rows[-1][3] == "=Burns"


def test_one_run_serves_everyone_and_nobody_waits_for_marks(api, api_as, unsafe, monkeypatch):
    runs, check = [], results.check_worksheet
    monkeypatch.setattr(results, "check_worksheet", lambda worksheet: runs.append(1) or check(worksheet))
    path, revision = f"worksheets/{unsafe.pk}/findings/marks/", current_revision(unsafe.project_id)
    first = api.get(path).json()
    burns = api.rows(unsafe)[1]
    assert first["marks"] == [{"title": "Safety failure under S 9", "field": "severity", "rows": [burns["id"]]}]
    assert api_as("viewer").get(f"{path}?stamp={first['stamp']}").json() == first | {"marks": None}
    api.edit(unsafe, (burns, "category", "R"))
    assert (api.get(f"{path}?since={revision}").json(), len(runs)) == (first, 1)
    with monkeypatch.context() as patched, (taken := threading.Lock()):
        patched.setattr(results, "_turn", lambda worksheet: taken)
        assert api.get(f"{path}?since={revision + 1}").status_code == 204
    assert (api.get(f"{path}?since={revision + 1}").json()["open"], len(runs)) == (0, 2)
