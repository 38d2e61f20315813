import pytest

from apps.functions.models import Function
from apps.projects.ledger import current_revision
from apps.projects.services import create_project
from apps.requirements.services import uncovered


def edit(pk, field, value, expected):
    return {"id": pk, "field": field, "value": value, "expected": expected}


def test_edits_land_together_or_not_at_all(requirements):
    first, second = requirements.add({"reference": "R1", "text": " Seal "}, {"reference": "R2"})
    stale = requirements.post("edits/", edits=[edit(second, "text", "Pump", ""), edit(first, "text", "Hold", "Old")])
    assert (stale.status_code, stale.json()["conflicts"][0]["current"]) == (409, "Seal")
    repeated = requirements.post(
        "edits/", edits=[edit(second, "text", "Pump", ""), edit(second, "reference", "r1", "R2")]
    )
    assert list(repeated.json()["edits"]) == ["1"]
    assert requirements.read("reference", "text") == [("R1", "Seal"), ("R2", "")]
    requirements.post("edits/", edits=[edit(first, "reference", "R2", "R1"), edit(second, "reference", "R1", "R2")])
    assert requirements.read("reference") == [("R2",), ("R1",)]


def test_bad_lines_are_named_and_none_is_added(definitions):
    records = [{"reference": "F1"}, {"reference": "F1"}, {"failure_class": "vital"}, {"reference": "x" * 101}]
    errors = definitions.post(records=records).json()["records"]
    assert {at: list(each) for at, each in errors.items()} == {
        "1": ["reference"],
        "2": ["failure_class"],
        "3": ["reference"],
    }
    assert definitions.read("id") == []


def test_a_repeated_request_adds_once(api, requirements):
    answers = [api.post(requirements.route, {"records": [{"text": "A"}]}, HTTP_IDEMPOTENCY_KEY="k") for _ in range(2)]
    assert answers[0].json()["ids"] == answers[1].json()["ids"] == [pk for (pk,) in requirements.read("id")]


def test_a_deleted_requirement_comes_back_with_its_links(client_as, project, requirements):
    pk = requirements.linked("R1", "Seal", "Cool")
    number = requirements.post("delete/", ids=[pk]).json()["revision"]
    [usurper] = requirements.add({"reference": "R1"})
    assert requirements.post("undo/", change=number).status_code == 409
    requirements.post("delete/", ids=[usurper])
    assert requirements.post("undo/", change=number).status_code == 200
    assert requirements.read("reference", "names") == [("R1", ["Seal", "Cool"])]
    assert requirements.post("undo/", change=1).status_code == 400
    requirements.post("links/", ids=[pk], remove=[Function.objects.get(name="Cool").pk])
    assert "R1: − Cool" in client_as("viewer").get(f"/projects/{project.pk}/changes/").text


def test_links_stay_in_the_project(team, requirements, definitions):
    foreign = Function.objects.create(project=create_project(team["editor"], name="Other"), name="Theirs")
    [pk] = requirements.add({"text": "A"})
    assert requirements.post("links/", ids=[pk], add=[foreign.pk]).status_code == 400
    definition = definitions.linked("F1", "Seal")
    assert definitions.post("links/", ids=[definition], create=["A", "B"]).status_code == 400
    definitions.post("links/", ids=[definition], create=["Cool"])
    assert definitions.read("names") == [(["Cool"],)]
    definitions.post("links/", ids=[definition], remove=[Function.objects.get(name="Cool").pk])
    assert definitions.read("function") == [(None,)]


def test_a_requirement_is_covered_by_modes_below_its_function_and_not_above(project, pump, requirements):
    for reference, function in [("top", "Cool"), ("own", "Seal"), ("below", "Seal the shaft"), ("gone", "Gone")]:
        requirements.linked(reference, function)
    requirements.add({"reference": "loose"})
    for child, parent in [("Seal", "Cool"), ("Seal the shaft", "Seal")]:
        Function.objects.filter(name=child).update(parent=Function.objects.get(name=parent))
    Function.objects.filter(name="Gone").delete()
    assert [each.reference for each in uncovered(project)] == ["below", "gone", "loose"]
    assert requirements.read("reference", "names")[3] == ("gone", [])


def test_links_hold_a_function_and_follow_its_merge(api, project, requirements, definitions):
    pk = requirements.linked("R1", "Seal", "Contain")
    definitions.linked("F1", "Seal")
    seal, contain = (Function.objects.get(name=name).pk for name in ("Seal", "Contain"))
    refused = api.post(f"projects/{project.pk}/functions/delete/", {"ids": [seal]}).json()["conflicts"]
    assert f"/projects/{project.pk}/requirements/?line={pk}" in [each["url"] for each in refused]
    api.post(f"projects/{project.pk}/functions/merge/", {"ids": [seal], "into": contain})
    assert requirements.read("names") == definitions.read("names") == [(["Contain"],)]


@pytest.mark.parametrize("key", ["requirements", "definitions"])
def test_roles(request, api_as, client_as, project, key):
    lists = request.getfixturevalue(key)
    [pk] = lists.add({"text": "<b>A</b>"})
    writes = {
        "": {"records": [{"text": "B"}]},
        "edits/": {"edits": [edit(pk, "source" if key == "requirements" else "criteria", "3.1", "")]},
        "links/": {"ids": [pk], "create": ["Seal"]},
        "undo/": {"change": current_revision(project.pk) + 1},
        "delete/": {"ids": [pk]},
    }
    page = f"/projects/{project.pk}/{key}/"
    assert "<b>A" not in client_as("viewer").get(page).text
    assert client_as("outsider").get(page).status_code == 404
    assert {api_as("outsider").get(lists.route[:-1] + end).status_code for end in ("/", ".csv")} == {404}
    for end, body in writes.items():
        before = current_revision(project.pk)
        answers = [
            api_as(role).post(lists.route + end, body).status_code for role in ("outsider", "reviewer", "editor")
        ]
        assert (answers, current_revision(project.pk)) == ([404, 403, 200 if end else 201], before + 1)
