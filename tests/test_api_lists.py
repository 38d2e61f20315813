"""Filters, pages and bulk writes of the REST API's collections."""

import unicodedata

import pytest

from apps.accounts.models import User
from apps.failures.models import Action
from apps.projects.ledger import current_revision
from apps.web.ids import uuid7
from tests.fixtures import PASSWORD
from tests.production.sheets import PAPER, Production, leak, lot


def every(api, path):
    """Follows `next` to the end."""
    found = []
    while path:
        page = api.get(path).json()
        found += page["results"]
        path = page["next"]
    return found


def values(api, path, key="name"):
    return [each[key] for each in api.get(path).json()["results"]]


def test_filtered_rows_are_those_that_a_client_would_pick(api, worksheet):
    api.edit(worksheet, (api.rows(worksheet)[0], "detection", None))
    rows = api.rows(worksheet)
    word = rows[3]["cause"].split()[0]
    texts = ("item", "function", "failure_mode", "effect", "cause", "prevention_control", "detection_control")
    for query, passes in {
        "ap=H&ap=M": lambda row: row["ap"] in ("H", "M"),
        "action_required=true": lambda row: row["action_required"],
        "rated=false": lambda row: row["rpn"] is None,
        "min_rpn=100&min_severity=7": lambda row: (row["rpn"] or 0) >= 100 and row["severity"] >= 7,
        "has_action=true": lambda row: row["actions"],
        f"mode={rows[5]['mode_id']}": lambda row: row["mode_id"] == rows[5]["mode_id"],
        f"item={rows[5]['item_id']}": lambda row: row["item"] == rows[5]["item"],
        f"q={word.upper()}": lambda row: any(word.lower() in row[key].lower() for key in texts),
    }.items():
        expected = list(filter(passes, rows))
        assert expected, query
        assert every(api, f"worksheets/{worksheet.pk}/rows/?limit=3&{query}") == expected, query
    assert api.get(f"worksheets/{worksheet.pk}/rows/?item={uuid7()}").json()["results"] == []


def test_a_whole_list_is_paged_only_when_asked(api, project):
    path, top = f"projects/{project.pk}/items/", str(uuid7())
    parts = [{"name": f"펌프 Bolt {at}", "part_number": f"B-{at}", "parent": top} for at in range(5)]
    api.post(path, {"records": [{"id": top, "name": "Frame"}, *parts]})
    whole = api.get(path).json()
    assert set(whole) == {"revision", "results"}
    assert every(api, f"{path}?limit=2") == whole["results"]
    page = api.get(f"{path}?parent={top}&limit=2&offset=4").json()
    assert (page["count"], page["next"], page["results"]) == (5, None, whole["results"][5:])
    assert values(api, f"{path}?depth=0") == ["Frame"]
    assert values(api, f"{path}?part_number=B-1") == ["펌프 Bolt 1"]
    assert values(api, f"{path}?q=b-3 {unicodedata.normalize('NFD', '펌프')}") == ["펌프 Bolt 3"]

    path = f"projects/{project.pk}/requirements/"
    ids = api.post(path, {"records": [{"text": "Lift"}, {"text": "Lower"}]}).json()["ids"]
    api.post(f"{path}links/", {"ids": ids[1:], "create": ["Move"]})
    (function,) = values(api, f"projects/{project.pk}/functions/?q=move", "id")
    assert values(api, f"{path}?function={function}", "text") == ["Lower"]


def test_stored_lists_are_filtered(api, project, worksheet):
    api.post("projects/", {"name": "Radar"})
    base = f"projects/{project.pk}/"
    assert values(api, "projects/?q=rad") == ["Radar"]
    assert (values(api, "projects/?archived=true"), len(values(api, "projects/?archived="))) == ([], 2)
    assert values(api, f"{base}members/?role=viewer&q=view", "role") == ["viewer"]
    assert [len(values(api, f"{base}worksheets/?kind={kind}")) for kind in ("design", "fmeca")] == [1, 0]

    production = Production(api, project)
    production.post("rows/", 201, records=[PAPER, PAPER | {"item": "Fan"}])
    production.send(lot(), lot("B"), leak(date="2026-03-02", complaints=1), leak(date="2026-04-02", complaints=2))
    assert [each["complaints"] for each in production.get("faults/?since=2026-04-02&q=seal")] == [2]
    assert [each["name"] for each in production.get("lots/?name=B")] == ["B"]
    (fan,) = production.get("rows/?q=fan&kind=part")
    assert "Fan" in api.get(f"production-rows/{fan['id']}/report/").json()["title"]


def test_every_filter_works_and_refuses_bad_values(api, project, worksheet):
    base, sheet, pk = f"projects/{project.pk}/", f"worksheets/{worksheet.pk}/", uuid7()
    for path, good, bad in [
        ("projects/", "archived=false", "archived=perhaps"),
        (f"{base}items/", f"limit={10**30}&offset={10**30}", "limit=0"),
        (f"{base}definitions/", f"function={pk}&category=S", "function=7"),
        (f"{base}growth-plans/", "", "q=" + "x" * 201),
        (f"{base}csp-plans/", "", "q=%00"),
        (f"{base}surveys/", "open=true", "open=2"),
        (f"{base}production/faults/", f"subject={pk}&record=7", "until=2026-02-30"),
        (f"{base}production/missed/", "limit=1", "offset=-1"),
        (f"{sheet}revisions/", "state=released", "state=nice"),
        (f"{sheet}views/", "", "q=%00"),
        (f"{sheet}rows/", f"min_rpn={10**30}", "min_rpn=NaN"),
        ("actions/", f"item={pk}&due_by=2026-01-01", "due_by=soon"),
    ]:
        assert api.get(f"{path}?q=%25_%5C&{good}").json()["results"] == [], path
        refused = api.get(f"{path}?{bad}")
        assert (refused.status_code, list(refused.json())) == (400, [bad.partition("=")[0]]), path


def test_actions_are_written_in_bulk_all_or_none(api, api_as, project, worksheet):
    path, rows = f"worksheets/{worksheet.pk}/actions/batch/", api.rows(worksheet)
    add = [{"row": rows[at]["id"], "text": f"Qq {name}"} for at, name in ((1, "a"), (0, "b"), (1, "c"))]
    once = {"headers": {"Idempotency-Key": "one"}}
    ids = api.post(path, {"add": add}, **once).json()["ids"]
    assert api.post(path, {"add": add}, **once).json()["ids"] == ids
    assert [Action.objects.get(pk=pk).text for pk in ids] == ["Qq a", "Qq b", "Qq c"]
    assert len(values(api, "actions/?q=qq", "id")) == 3

    before, revision = api.rows(worksheet), current_revision(project.pk)
    good = {"id": ids[0], "owner": "Reviewer", "expected": {"owner": ""}}
    unproven = {"id": ids[1], "status": "completed", "expected": {"status": "open"}}
    refused = api.post(path, {"update": [good, unproven], "add": [add[0] | {"severity": 11}], "delete": ids[2:]}).json()
    assert (list(refused["update"]["1"]), list(refused["add"]["0"])) == (["evidence"], ["severity"])
    stale = api.post(path, {"update": [good, {"id": ids[1], "text": "New", "expected": {"text": "Old"}}]})
    assert (stale.status_code, stale.json()["conflicts"][0]["current"]) == (409, "Qq b")
    assert api.post(path, {"delete": [ids[0], uuid7()]}).status_code == 409
    for body in ({}, {"add": [7]}, {"add": [add[0] | {"colour": 1}]}, {"update": [good], "delete": ids[:1]}):
        assert api.post(path, body).status_code == 400
    assert api_as("reviewer").post(path, {"update": [good]}).status_code == 403
    assert (api.rows(worksheet), current_revision(project.pk)) == (before, revision)

    done = api.post(path, {"update": [good], "delete": ids[2:], "add": add[2:]}).json()
    assert done["revision"] == revision + 1
    assert values(api_as("reviewer"), "actions/?assignee=me", "id") == ids[:1]
    assert api.post(f"worksheets/{worksheet.pk}/undo/", {"change": done["revision"]}).status_code == 200
    assert api.rows(worksheet) == before


def test_members_are_written_in_bulk_all_or_none(api_as, project):
    def send(role="owner", **roles):
        members = [{"username": name, "role": given} for name, given in roles.items()]
        return api_as(role).post(f"projects/{project.pk}/members/batch/", {"members": members})

    assert send("editor", editor="owner").status_code == 403
    assert list(send(viewer=None, nobody="viewer").json()["members"]) == ["1"]
    assert list(send(owner="viewer", viewer=None).json()["members"]["0"]) == ["role"]
    assert send(viewer=None, Viewer="editor").status_code == 400
    assert current_revision(project.pk) == project.revision
    team = send(owner="viewer", editor="owner", viewer=None, outsider="editor").json()["members"]
    roles = {each["user"]["username"]: each["role"] for each in team}
    assert roles == {"owner": "viewer", "editor": "owner", "reviewer": "reviewer", "outsider": "editor"}


@pytest.mark.parametrize(
    ("old", "new", "faults"),
    [
        ("wrong", "another long one", ["old_password"]),
        (PASSWORD, "123", ["new_password"]),
        (PASSWORD, "a new one ", []),
    ],
)
def test_a_password_is_changed_by_the_pages_rules(client_as, old, new, faults):
    client = client_as("viewer")
    answer = client.post("/api/v1/me/password/", {"old_password": old, "new_password": new})
    assert (list(answer.json()) if answer.content else []) == faults
    assert User.objects.get(username="viewer").check_password(PASSWORD if faults else new)
    assert client.get("/api/v1/me/").status_code == 200
