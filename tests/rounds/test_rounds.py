import csv
import io
import json
import random
import re

import openpyxl
import pytest

from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.notices.models import Notice
from apps.projects.models import Change
from apps.rounds.methods.spread import spread
from apps.rounds.models import SecretVote


class Meeting:
    """A round that the editor opens on these rows, counted from 1."""

    def __init__(self, api_as, worksheet, rating, *numbers):
        self.api_as, self.rows = api_as, api_as("editor").rows(worksheet)
        body = {"rating": rating, "rows": [self.rows[number - 1]["id"] for number in numbers]}
        self.id = api_as("editor").post(f"worksheets/{worksheet.pk}/rounds/", body).json()["round"]["id"]
        self.ids = [each["id"] for each in self.questions()]

    def questions(self, role="editor"):
        return self.api_as(role).get(f"rounds/{self.id}/").json()["questions"]

    def vote(self, role, value, question=0):
        return self.api_as(role).put(f"questions/{self.ids[question]}/vote/", {"value": value})

    def step(self, name, role="editor", body=None):
        return self.api_as(role).post(f"rounds/{self.id}/{name}/", body)

    def agree(self, *values, role="editor", **more):
        ratings = [{"question": pk, "value": value, **more} for pk, value in zip(self.ids, values, strict=False)]
        return self.step("agree", role, {"ratings": ratings})

    def revealed(self):
        self.vote("owner", 2)
        self.step("reveal")
        return self


@pytest.fixture
def meet(api_as, pump):
    return lambda rating, *numbers: Meeting(api_as, pump, rating, *numbers)


@pytest.mark.parametrize(
    ("votes", "scale", "is_severity", "expected"),
    [
        ([7, 3, 4], 10, False, (4, 4, True)),
        ([4, 5], 10, False, (4.5, 5, False)),
        ([4, 6, 6, 6], 10, True, (6, 6, False)),
        ([8, 9], 10, True, (8.5, 9, True)),
        ([8, 9], 10, False, (8.5, 9, False)),
        ([1, 3], 5, False, (2, 2, True)),
    ],
)
def test_spread(votes, scale, is_severity, expected):
    found = spread(votes, scale, is_severity=is_severity)
    assert (found.median, found.proposed, found.needs_discussion) == expected


def test_the_median_splits_the_votes():
    chance = random.Random(5)
    for _ in range(300):
        votes = chance.choices(range(1, 11), k=chance.randint(1, 12))
        found = spread(votes, 10)
        assert [rank for rank, count in enumerate(found.counts, 1) for _ in range(count)] == sorted(votes)
        assert 2 * max(sum(v < found.median for v in votes), sum(v > found.median for v in votes)) <= len(votes)
        assert found.lowest <= found.proposed <= found.highest and 0 <= found.proposed - found.median <= 0.5


def test_rows_that_share_a_record_are_one_question(meet):
    assert [each["chain"]["effect"] for each in meet("severity", 3, 2, 1).questions()] == [["Overheats"], ["Noise"]]
    assert [len(each["rows"]) for each in meet("detection", 1, 2, 3).questions()] == [2, 1]
    assert sorted(Notice.objects.filter(kind="round.severity").values_list("recipient__username", flat=True)) == [
        "owner",
        "reviewer",
    ]


def test_nothing_that_others_can_read_depends_on_a_vote(meet, api_as, client_as, pump, project):
    meeting = meet("occurrence", 1)
    first = meeting.vote("reviewer", 7).json()["change"]
    assert (first["operations"], sorted(first["detail"])) == ([], ["name", "question", "round"])

    def everything():
        sheet, seen = f"worksheets/{pump.pk}/", []
        paths = [f"rounds/{meeting.id}/", f"projects/{project.pk}/changes/", "notices/"]
        paths += [sheet + each for each in ("rounds/", "rounds/export.csv", "agreed-ratings/", "records/")]
        for role in ("owner", "editor", "viewer"):
            seen += [api_as(role).get(path).getvalue() for path in paths]
            seen.append(re.search('id="round-data".*', client_as(role).get(f"/rounds/{meeting.id}/").text)[0])
        # The socket sends these bodies and nothing else of a change.
        return seen, list(Change.objects.order_by("number").values_list("body", "request_digest"))

    before = everything()
    meeting.vote("reviewer", 2)
    assert everything() == before
    [mine], [theirs] = meeting.questions("reviewer"), meeting.questions("editor")
    assert (mine["my_vote"], theirs["my_vote"], len(theirs["voted"]), theirs["votes"]) == (2, None, 1, [])
    meeting.step("cancel")
    assert not SecretVote.objects.exists() and meeting.questions()[0]["votes"] == []
    assert meeting.vote("owner", 3).status_code == meeting.step("reveal").status_code == 409


def test_a_round_from_votes_to_the_worksheet(meet, api, pump, stored, client_as, project):
    meeting = meet("occurrence", 1, 2)
    assert meeting.step("reveal").status_code == meeting.agree(4).status_code == 409
    for role, value in (("owner", 3), ("editor", 8), ("reviewer", 4)):
        meeting.vote(role, value)
    meeting.vote("owner", 9, 1)
    meeting.vote("owner", None, 1)
    meeting.step("reveal")
    assert meeting.vote("owner", 4).status_code == meeting.step("cancel").status_code == 409
    first, second = meeting.questions("viewer")
    assert [(each["name"], each["value"]) for each in first["votes"]] == [("Owner", 3), ("Reviewer", 4), ("Editor", 8)]
    assert (first["spread"]["median"], first["spread"]["needs_discussion"], second["spread"]) == (4, True, None)
    change = meeting.agree(6, note="=Field data").json()["change"]
    assert sorted(each["type"] for each in change["operations"]) == ["cause", "question"]
    assert meeting.agree(4).status_code == meeting.step("close").status_code == 200
    assert (stored(pump, "occurrence"), meeting.agree(5).status_code) == ([4, 3, 4, 2, 2], 409)
    [mark] = api.get(f"worksheets/{pump.pk}/agreed-ratings/").json()["results"]
    assert (mark["subject"], mark["agreed"], mark["votes"]) == (meeting.rows[0]["cause_id"], 4, first["votes"])
    path = f"worksheets/{pump.pk}/rounds/export."
    line = next(csv.DictReader(io.StringIO(api.get(path + "csv").getvalue().decode("utf-8-sig"))))
    keys = ("Cause", "Rating before", "Median", "Agreed rating", "Vote: Editor", "Note on the agreement")
    assert [line[key] for key in keys] == ["Worn vanes", "5", "4", "4", "8", "'=Field data"]
    assert list(openpyxl.load_workbook(io.BytesIO(api.get(path + "xlsx").getvalue())).active.values)[-2][-3:] == (
        3,
        4,
        8,
    )
    assert "1 / 2" in client_as("viewer").get(f"/worksheets/{pump.pk}/rounds/").text
    assert "Set agreed ratings" in client_as("viewer").get(f"/projects/{project.pk}/changes/").text


def test_a_rating_that_changed_is_a_conflict_and_nothing_is_written(meet, api_as, pump, stored):
    meeting = meet("severity", 1, 5).revealed()
    api_as("owner").edit(pump, (meeting.rows[4], "severity", 9))
    [conflict] = meeting.agree(7, 6).json()["conflicts"]
    assert [conflict[key] for key in ("question", "expected", "current", "value", "by")] == [
        meeting.ids[1],
        10,
        9,
        6,
        "Owner",
    ]
    assert (stored(pump, "severity"), meeting.questions()[0]["agreed"]) == ([8, 8, 4, 3, 9], None)
    meeting.step("agree", body={"ratings": [{"question": meeting.ids[1], "value": 6, "expected": 9}]})
    assert stored(pump, "severity") == [8, 8, 4, 3, 6]


def test_deleted_rows(meet, api, pump, stored):
    meeting = meet("severity", 1, 5)
    meeting.vote("owner", 4, 1)
    gone = api.post(f"worksheets/{pump.pk}/rows/delete/", {"rows": [meeting.rows[at]["id"] for at in (0, 4)]}).json()
    assert meeting.vote("editor", 4, 1).status_code == 409
    first, second = meeting.revealed().questions()
    assert (first["rows"], second["rows"], second["chain"]["effect"]) == ([meeting.rows[1]["id"]], [], ["Fire"])
    assert meeting.agree(7, 6).json()["conflicts"] == [{"question": meeting.ids[1], "reason": "deleted"}]
    api.post(f"worksheets/{pump.pk}/undo/", {"change": gone["revision"]})
    meeting.agree(7, 6)
    assert stored(pump, "severity") == [7, 7, 4, 3, 6]


@pytest.mark.parametrize("rating", ["severity", "occurrence"])
def test_rows_with_no_effect_or_cause_on_a_short_scale(api_as, team, project, stored, rating):
    draft = WorksheetDraft("Bare", [RowDraft(failure_mode="Leaks"), RowDraft(failure_mode="Sticks")], scale=4)
    [sheet] = load_worksheets(team["editor"], project, [draft])
    meeting = Meeting(api_as, sheet, rating, 1, 2)
    assert [list(meeting.vote("owner", value).json()) for value in (0, 5, 1.5, "x")] == [["value"]] * 4
    assert meeting.revealed().agree(5).status_code == 400
    meeting.agree(2, 3)
    meeting.agree(4)
    assert stored(sheet, rating) == [each["current"] for each in meeting.questions()] == [4, 3]


def test_the_limit_and_a_repeated_request(api, team, project):
    draft = WorksheetDraft("Long", [RowDraft(failure_mode="Leaks", cause=str(number)) for number in range(51)])
    [sheet] = load_worksheets(team["editor"], project, [draft])
    path, ids = f"worksheets/{sheet.pk}/rounds/", [row["id"] for row in api.rows(sheet)]
    assert "51 questions" in json.dumps(api.post(path, {"rating": "detection", "rows": ids}).json()["rows"])
    body = {"rating": "detection", "rows": ids[1:]}
    first, second = (api.post(path, body, headers={"Idempotency-Key": "k"}).json() for _ in range(2))
    assert first == second and first["round"]["question_count"] == 50
    assert [api.get(path + query).json()["count"] for query in ("", "?state=voting", "?state=closed")] == [1, 1, 0]


def test_roles(meet, api_as, client_as, pump):
    meeting = meet("severity", 1)
    assert [meeting.vote(role, 5).status_code for role in ("outsider", "viewer", "reviewer")] == [404, 403, 200]
    for role, status in (("outsider", 404), ("reviewer", 403)):
        opening = api_as(role).post(
            f"worksheets/{pump.pk}/rounds/", {"rating": "severity", "rows": [meeting.rows[0]["id"]]}
        )
        answers = [
            opening,
            meeting.agree(5, role=role),
            *(meeting.step(name, role) for name in ("reveal", "close", "cancel")),
        ]
        assert {each.status_code for each in answers} == {status}
    assert api_as("outsider").get(f"rounds/{meeting.id}/").status_code == 404
    assert client_as("outsider").get(f"/rounds/{meeting.id}/").status_code == 404
