"""The totals, wound through the log in either direction, against the worksheet's own reading at the time."""

import random
from dataclasses import asdict
from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.dashboard import trend
from apps.dashboard.figures import read_figures
from apps.dashboard.models import Memo
from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.failures.methods.ratings import Rating
from apps.failures.models import Worksheet
from apps.failures.rows import read_rows, read_summary
from apps.projects.ledger import current_revision

pytestmark = pytest.mark.django_db(transaction=True)


def draft(chance, count):
    def rank():
        return chance.choice([None, *range(1, 11)])

    rows = [
        RowDraft(
            item="Pump",
            failure_mode=f"Mode {at // 4}",
            effect=chance.choice(["", "Leak", "Stop"]),
            cause=chance.choice(["Wear", "Heat"]),
            severity=rank(),
            occurrence=rank(),
            detection=rank(),
            actions=[
                ActionDraft("Mend", status=status, rating=Rating(None, rank(), rank()))
                for status in chance.sample(["open", "completed", "not_implemented"], chance.randrange(3))
            ],
        )
        for at in range(count)
    ]
    return WorksheetDraft("Generated", rows)


def true_totals(worksheet):
    return asdict(read_summary(Worksheet.objects.get(pk=worksheet.pk)))


def disturb(api, worksheet, chance):
    rows, path = api.rows(worksheet), f"worksheets/{worksheet.pk}"
    row, rank = chance.choice(rows), chance.choice([None, *range(1, 11)])
    match chance.randrange(9):
        case 0:
            return api.post(f"{path}/rows/delete/", {"rows": [row["id"]]})
        case 1:
            return api.post(f"{path}/rows/duplicate/", {"rows": [row["id"]]})
        case 2:
            return api.post(f"{path}/undo/", {"change": current_revision(worksheet.project_id)})
        case 3:
            return api.edit(worksheet, (row, "status", chance.choice(["open", "completed", "not_implemented"])))
        case 4:
            field = chance.choice(["failure_mode", "effect", "cause"])
            return api.edit(worksheet, (row, field, chance.choice(["", chance.choice(rows)[field]])))
    field = chance.choice(["severity", "occurrence", "detection"]) + chance.choice(["", "", "_after"])
    return api.edit(worksheet, (row, field, rank))


@pytest.mark.parametrize("seed", [1, *(pytest.param(each, marks=pytest.mark.thorough) for each in range(2, 14))])
def test_every_point_is_what_the_worksheet_said_then(team, project, api, monkeypatch, seed):
    chance, clock = random.Random(seed), [timezone.now().replace(hour=12)]
    monkeypatch.setattr(timezone, "now", lambda: clock[0])
    [worksheet] = load_worksheets(team["editor"], project, [draft(chance, 20)])
    then, days = {current_revision(project.pk): true_totals(worksheet)}, {}
    days[timezone.localdate().isoformat()] = true_totals(worksheet)
    for step in range(42):
        clock[0] += timedelta(days=step % 5 == 4)
        if step == 25:
            assert api.patch(f"worksheets/{worksheet.pk}/", {"ap_table": "aiag-vda-2019"}).status_code == 200
            then[current_revision(project.pk)] = true_totals(worksheet)
        assert disturb(api, worksheet, chance).status_code in (200, 201, 400, 409)
        then[current_revision(project.pk)] = days[timezone.localdate().isoformat()] = true_totals(worksheet)
        if chance.random() < 0.2:
            assert read_figures(project)["totals"] == then[current_revision(project.pk)]
    followed = read_figures(project)
    Memo.objects.all().delete()
    assert read_figures(project) == followed
    points = [each for each in followed["history"] if each["totals"]["rows"]]
    assert len(points) > 20
    assert [each["totals"] for each in points] == [then[each["revision"]] for each in points]
    ends = {each["date"]: each["totals"] for each in points}
    assert ends == {day: days[day] for day in ends}
    assert len(ends) >= 8
    shown, by_day = trend.shown_points(followed["history"])
    assert by_day
    assert shown[-1]["totals"]["rpn_sum"] == followed["totals"]["rpn_sum"]


def test_lists_and_worst_rows_agree_with_the_worksheet(team, project, api):
    [worksheet] = load_worksheets(team["editor"], project, [draft(random.Random(5), 150)])
    rows = read_rows(worksheet)
    tests = {
        "required": lambda row: row["action_required"],
        "M": lambda row: row["ap"] == "M",
        "H_after": lambda row: row["rpn"] and row["ap_after"] == "H",
        "planned": lambda row: row["rpn"] and row["rpn"] != row["rpn_after"],
        "achieved": lambda row: row["rpn"] and row["rpn"] != row["rpn_achieved"],
        "unrated": lambda row: row["rpn"] is None,
    }
    rows.sort(key=lambda row: ("HMLX".index(row["ap"] or "X"), -(row["rpn"] or 0), -(row["severity"] or 0)))
    same = ("id", "severity", "rpn", "ap", "rpn_after", "ap_after", "rpn_achieved", "action")
    for show, belongs in tests.items():
        wanted = [[row[key] for key in same] for row in rows if belongs(row)]
        answer = api.get(f"projects/{project.pk}/dashboard/rows/?show={show}&offset=2").json()
        assert answer["count"] == len(wanted) > 2
        assert [[row[key] for key in same] for row in answer["results"]] == wanted[2:102]
    worst = [row["id"] for row in rows if row["action_required"]][:10]
    assert [row["id"] for row in read_figures(project)["worst_rows"]] == worst


def test_an_archived_worksheet_leaves_the_totals_but_not_the_past(project, worksheet, api_as):
    read_figures(project)
    for archived, rows in ((True, 0), (False, 14)):
        assert api_as("owner").patch(f"worksheets/{worksheet.pk}/", {"archived": archived}).status_code == 200
        assert read_figures(project)["totals"]["rows"] == rows
    assert [each["totals"]["rows"] for each in read_figures(project)["history"]] == [0, 14, 0, 14]


def test_nothing_is_remembered_from_inside_a_write(project, worksheet, api):
    with transaction.atomic():
        api.edit(worksheet, (api.rows(worksheet)[0], "occurrence", 10))
        assert read_figures(project)["totals"] == true_totals(worksheet)
    assert not Memo.objects.exists()


def test_queries_do_not_grow_with_rows_worksheets_or_changes(team, project, api):
    def queries():
        with CaptureQueriesContext(connection) as made:
            assert api.get(f"projects/{project.pk}/dashboard/").status_code == 200
        return len(made)

    counts = []
    for sheets, rows, edits in ((1, 20, 1), (5, 100, 4)):
        made = load_worksheets(team["editor"], project, [draft(random.Random(1), rows)] * sheets)
        Memo.objects.all().delete()
        first, again = queries(), queries()
        for row in api.rows(made[0])[:edits]:
            api.edit(made[0], (row, "occurrence", (row["occurrence"] or 0) % 10 + 1))
        counts.append((first, again, queries()))
    assert counts[0] == counts[1]
    assert counts[0][1] <= 5
