import random

from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.checks.services import findings
from apps.failures.choices import Status
from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.failures.methods.ratings import Rating
from apps.failures.services.worksheets import update_worksheet
from tests.case_study import case_study_draft


def progress(api, project):
    return api.get(f"projects/{project.pk}/steps/").json()


def figures(api, project):
    return {
        each["number"]: (each["measures"][-1]["done"], each["measures"][-1]["total"])
        for each in progress(api, project)["steps"]
    }


def test_an_empty_project_starts_at_the_requirements(api, api_as, client_as, project):
    found = progress(api, project)
    assert (found["completed"], found["next"], {each["state"] for each in found["steps"]}) == (0, 1, {"waiting"})
    links = {measure["url"] for step in found["steps"] for measure in step["measures"]}
    assert {client_as("viewer").get(link).status_code for link in links} == {200}
    assert {api_as("outsider").get(f"projects/{project.pk}/steps/{end}").status_code for end in ("", "findings/")} == {
        404
    }


def test_the_case_study(api, project, worksheet):
    """The paper requires action on seven rows, and recommends one for each."""
    expected = {
        1: (0, 0),
        2: (0, 0),
        3: (0, 0),
        **dict.fromkeys(range(4, 14), (14, 14)),
        14: (7, 7),
        15: (0, 7),
        16: (0, 7),
    }
    assert figures(api, project) == expected
    rows = api.rows(worksheet)
    done = [(rows[at], *cell) for at in (0, 11) for cell in (("evidence", "Report"), ("status", "completed"))]
    assert api.edit(worksheet, *done, (rows[2], "cause", "")).status_code == 200
    assert figures(api, project) == expected | {8: (13, 14), 15: (2, 7), 16: (1, 7)}
    [causes] = progress(api, project)["steps"][7]["measures"]
    assert causes["url"] == f"/worksheets/{worksheet.pk}/?is.cause=&field=cause"
    assert api.get(f"projects/{project.pk}/steps/findings/").json()["open"] == len(findings(worksheet)) > 0


def test_which_worksheets_count(api, team, project, worksheet):
    process, fmeca, archived = load_worksheets(team["editor"], project, [case_study_draft() for _ in range(3)])
    for each, values in [(process, {"kind": "process"}), (fmeca, {"kind": "fmeca"}), (archived, {"archived": True})]:
        update_worksheet(team["editor"], each, **values)
    short = WorksheetDraft("Short", [RowDraft(failure_mode="Leak", severity=4, occurrence=4, detection=4)], scale=4)
    [short] = load_worksheets(team["editor"], project, [short])
    found = figures(api, project)
    assert (found[7], found[12], found[13]) == ((14, 15), (29, 29), (28, 29))
    assert progress(api, project)["steps"][12]["measures"][0]["url"] == f"/worksheets/{short.pk}/settings/"


def test_counts_agree_with_the_rows_and_take_the_same_queries(api, team, project):
    rng = random.Random(16)

    def maybe(*values):
        return rng.choice([*values, None if isinstance(values[0], int) else ""])

    def action():
        return ActionDraft(
            maybe("Test", "Redesign"), status=rng.choice(Status.values), rating=Rating(None, maybe(2), None)
        )

    def row():
        texts = {name: maybe("A", "B") for name in ("failure_mode", "effect", "cause", "detection_control")}
        ratings = {name: maybe(2, 7, 9) for name in ("severity", "occurrence", "detection")}
        return RowDraft(
            item="Pump", category=maybe("R"), **texts, **ratings, actions=[action() for _ in range(rng.randrange(3))]
        )

    rows, queries = [], []
    for count in (1, 3):
        drafts = [WorksheetDraft("Random", [row() for _ in range(80)]) for _ in range(count)]
        rows += [row for each in load_worksheets(team["editor"], project, drafts) for row in api.rows(each)]
        with CaptureQueriesContext(connection) as made:
            found = figures(api, project)
        queries.append(len(made))
    keys = (
        "failure_mode",
        "effect",
        "severity",
        "category",
        "cause",
        "detection_control",
        "occurrence",
        "detection",
        "rpn",
        "ap",
    )
    assert [found[number] for number in range(4, 14)] == [(sum(bool(row[key]) for row in rows), 320) for key in keys]
    required = [
        [each for each in row["actions"] if each["status"] != "not_implemented"]
        for row in rows
        if row["action_required"]
    ]
    states = [{each["status"] for each in actions if each["text"]} for actions in required]
    rerated = sum(any(each["status"] == "completed" and each["occurrence"] for each in actions) for actions in required)
    done = (sum(map(bool, states)), states.count({"completed"}), rerated)
    assert [found[number] for number in (14, 15, 16)] == [(each, len(required)) for each in done]
    assert min(done) > 0
    assert queries[0] == queries[1]
