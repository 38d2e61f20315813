import pytest

from apps.functions.models import Item
from apps.projects.ledger import current_revision


def test_the_calculator(api):
    answer = api.post("calc/occurrence/", {"failure_rate": 2e-07, "life": 10000}).json()
    assert (answer["probability"], answer["rank"]) == (pytest.approx(0.0019980013, rel=1e-6), 5)
    for field, value in (("failure_rate", -1), ("life", "nan"), ("life", "inf"), ("limits", [2, 1])):
        assert list(api.post("calc/occurrence/", {"failure_rate": 1, "life": 1, field: value}).json()) == [field]


def test_o_is_suggested_once_nothing_is_missing_and_never_applied(api, api_as, project, worksheet):
    def first():
        return api_as("viewer").get(f"worksheets/{worksheet.pk}/row-suggestions/").json()["results"][0]["occurrence"]

    row = api.rows(worksheet)[0]
    assert first()["missing"] == ["failure_rate", "design_life"]
    Item.objects.filter(pk=row["item_id"]).update(failure_rate=200, failure_rate_unit="fit")
    assert first()["missing"] == ["design_life"]
    api.patch(f"worksheets/{worksheet.pk}/", {"design_life": 10000})
    revision, found = current_revision(project.pk), first()
    assert (found["rank"], found["formula"]) == (5, "p = 1 − exp(−2e-07/h × 10,000 h) = 0.001998")
    assert "figure, 2.7, is not exceeded" in found["reason"]
    assert current_revision(project.pk) == revision
    api.patch(f"projects/{project.pk}/scales/10/", {"cells": {"occurrence.5.limit": 1.5}})
    assert first()["rank"] == 6
    assert api_as("outsider").get(f"worksheets/{worksheet.pk}/row-suggestions/grouped/").status_code == 404


def test_actions_come_from_the_plans_of_the_category(api, api_as, project, worksheet):
    def first():
        found = api.get(f"worksheets/{worksheet.pk}/row-suggestions/?limit=1").json()["results"]
        return [each["text"] for each in found[0]["actions"]]

    row, path = api.rows(worksheet)[0], f"projects/{project.pk}/management-plans/"
    api.edit(worksheet, (row, "category", "S"), (row, "action", "Operating procedure"))
    assert first() == ["Design for safety", "Check with support equipment", "Training procedure"]
    built_in = api.get(path).json()["plans"]
    assert api.patch(path, {"plans": {"S": [" Interlock ", "", "Interlock"]}, "expected": built_in}).status_code == 200
    assert first() == ["Interlock"]
    assert api.patch(path, {"plans": {"S": ["Guard"]}, "expected": built_in}).status_code == 409
    assert api.patch(path, {"plans": {"X": []}}).status_code == 400
    assert api_as("reviewer").patch(path, {"plans": {"S": None}}).status_code == 403
    api.patch(path, {"plans": {"S": None}})
    assert api.get(path).json() == {"plans": built_in, "changed": []}
