import re
from collections import Counter

import pytest
from django.utils import timezone

from apps.accounts.models import User
from apps.demo import services
from apps.failures.models import Row
from apps.failures.rows import read_rows, read_summary
from apps.projects.models import Project
from tests.case_study import case_study_draft


@pytest.fixture
def sheets(team):
    return list(services.build_demo(team["outsider"]).worksheets.order_by("id"))


def test_the_case_study_keeps_the_papers_figures(sheets):
    for row, source in zip(read_rows(sheets[0]), case_study_draft().rows, strict=True):
        for name in ("item", "failure_mode", "category", "severity", "occurrence", "control_type", "detection"):
            assert row[name] == getattr(source, name)
        [action] = row["actions"]
        assert (action["severity"], action["occurrence"], action["detection"]) == source.actions[0].rating
    summary = read_summary(sheets[0])
    # Of the rows that are rated again, 1 (189 to 135) and 7 (175 to 35) are completed.
    assert (summary.rpn_sum, summary.rpn_sum_after, summary.rpn_sum_achieved) == (1277, 901, 1277 - 54 - 140)


def test_the_case_study_suggests_the_occurrence_that_it_has(sheets, api_as):
    found = api_as("outsider").get(f"worksheets/{sheets[0].pk}/row-suggestions/").json()["results"]
    assert [each["occurrence"]["rank"] for each in found[:3]] == [7, 5, 3]


def test_completed_actions_lie_in_the_past_and_have_evidence(sheets):
    actions = [action for sheet in sheets for row in read_rows(sheet) for action in row["actions"]]
    assert len({action["status"] for action in actions}) == 5
    for action in actions:
        if action["status"] == "completed":
            assert action["evidence"] and action["due_date"] < timezone.localdate().isoformat()


def test_the_pump_shows_shared_records_and_unfinished_work(sheets):
    rows = read_rows(sheets[1])
    for key in ("item_id", "mode_id", "effect_id", "cause_id"):
        assert max(Counter(row[key] for row in rows).values()) > 1
    assert all(row["custom"] for row in rows)
    assert [row["cause"] for row in rows if row["rpn"] is None] == ["Supply voltage surges"]
    assert [row["cause"] for row in rows if row["action_required"] and not row["actions"]] == ["Insulation breaks down"]


def test_the_api_builds_it_in_korean_for_the_caller_alone(api_as, team):
    client = api_as("outsider")
    answer = client.post("demo/", headers={"Accept-Language": "ko"})
    assert answer.status_code == 201
    project = Project.objects.get(pk=answer.json()["id"])
    assert answer.json()["revision"] == project.changes.count()
    assert "Seo, Oh, Kim and Kim 2022" in project.description
    assert list(project.memberships.values_list("user__username", "role")) == [("outsider", "owner")]
    assert User.objects.count() == len(team)
    for row in (row for sheet in project.worksheets.all() for row in client.rows(sheet)):
        for key in ("item", "function", "failure_mode", "effect", "cause", "action", "owner", "evidence"):
            assert row[key] in ("", team["outsider"].name) or re.search("[가-힣]", row[key])


def test_the_projects_page_offers_it_and_numbers_a_second(client_as):
    client = client_as("outsider")
    assert 'action="/demo/"' in client.get("/").text
    assert client.get("/demo/").status_code == 405
    names = [client.post("/demo/", follow=True).context["project"].name for _ in range(2)]
    assert names == ["Demo project", "Demo project 2"]


def test_a_stranger_gets_none(client, db):
    assert client.post("/api/v1/demo/").status_code == 401
    assert client.post("/demo/").status_code == 302
    assert not Project.objects.exists()


def test_a_failing_part_leaves_nothing(team, monkeypatch):
    monkeypatch.setattr(services, "PARTS", (*services.PARTS, lambda demo: 1 / 0))
    with pytest.raises(ZeroDivisionError):
        services.build_demo(team["owner"])
    assert not Project.objects.exists() and not Row.objects.exists()
