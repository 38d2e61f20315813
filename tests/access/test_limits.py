"""The limits of docs/limits.md: that the page states the real ones, and that a request past one is turned away."""

import json
import re
from pathlib import Path

import pytest
from django.utils.module_loading import import_string

from apps.projects.ledger import current_revision
from apps.web.ids import uuid7

PAGE = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")
MB = 2**20
#: Each line of the page, and the constant that enforces it.
STATED = {
    "A JSON or form body, in MB": "config.settings.DATA_UPLOAD_MAX_MEMORY_SIZE",
    "An uploaded file, in MB": "apps.projects.files.MAX_UPLOAD_BYTES",
    "Levels of nesting in JSON": "apps.web.parsing.MAX_NESTING",
    "Fields of a form or a query": "django.conf.global_settings.DATA_UPLOAD_MAX_NUMBER_FIELDS",
    "Cell edits in a request": "apps.failures.serializers.MAX_EDITS",
    "Worksheet rows in a request": "apps.failures.serializers.MAX_ROWS_A_REQUEST",
    "Edits to any other table in a request": "apps.projects.edits.MOST_EDITS",
    "A message to a WebSocket, in KB": "config.runtime.server.MAX_SOCKET_MESSAGE_BYTES",
    "Characters of a presence state": "apps.projects.live.socket.MAX_STATE_CHARACTERS",
    "A workbook when unpacked, in MB": "apps.tables.workbook.MAX_UNPACKED_BYTES",
    "Rows of a sheet, with its header": "apps.tables.workbook.MAX_ROWS",
    "Columns of a sheet": "apps.tables.workbook.MAX_COLUMNS",
    "Cells of a workbook": "apps.tables.workbook.MAX_CELLS",
    "Levels of the item or function tree": "apps.functions.methods.outline.MAX_DEPTH",
    "Lines of each tree": "apps.functions.methods.outline.MAX_NODES",
    "Requirements; failure definitions": "apps.requirements.lists.MOST_ENTRIES",
    "Links of the failure net": "apps.net.models.MAX_LINKS",
    "Own AP tables": "apps.scales.tables.MOST_TABLES",
    "Production rows": "apps.production.services.rows.MOST_ROWS",
    "Growth plans": "apps.growth.services.plans.MOST_PLANS",
    "Spares plans": "apps.csp.services.plans.MOST_PLANS",
    "Webhooks": "apps.webhooks.services.MOST_WEBHOOKS",
    "Rows": "apps.failures.drafts.MAX_ROWS",
    "Custom columns": "apps.failures.drafts.MAX_COLUMNS",
    "Characters of a cell": "apps.failures.drafts.MAX_TEXT",
    "Actions of a row": "apps.actions.services.MAX_ACTIONS_A_ROW",
    "Files of an action": "apps.actions.services.MAX_FILES",
    "Characters of a comment": "apps.comments.models.MAX_TEXT",
    "Questions of a rating round": "apps.rounds.models.MAX_QUESTIONS",
    "Test results of a growth plan": "apps.growth.tracking.cells.MOST_RESULTS",
    "Studies of a growth plan": "apps.growth.services.studies.MOST_STUDIES",
    "Candidates of a spares plan": "apps.csp.services.candidates.MOST_CANDIDATES",
    "Incidents of a spares plan": "apps.csp.errors.cells.MOST_INCIDENTS",
    "Optimiser runs of a spares plan": "apps.csp.services.runs.MOST_RUNS",
    "Criteria of a survey": "apps.ahp.methods.judgements.MOST_CRITERIA",
    "Experts of a survey": "apps.ahp.services.MOST_EXPERTS",
    "Topics of a meeting": "apps.meetings.services.agenda.MOST_TOPICS",
    "Attendees of a meeting": "apps.meetings.services.attendees.MOST_ATTENDEES",
    "Action items of a meeting": "apps.meetings.services.action_items.MOST_ITEMS",
}


def test_the_page_states_the_limits_that_the_code_has():
    units = {"MB": MB, "KB": 1024}
    lines = re.findall(r"^\| (.+) \| ([\d,]+) \|$", PAGE, re.MULTILINE)
    stated = {name: int(figure.replace(",", "")) * units.get(name[-2:], 1) for name, figure in lines}
    assert stated == {name: import_string(constant) for name, constant in STATED.items()}


def chain(api, project, kind, length):
    """Each under the one before."""
    ids = [str(uuid7()) for _ in range(length)]
    records = [
        {"id": pk, "name": f"Level {pk}", "parent": parent} for pk, parent in zip(ids, [None, *ids], strict=False)
    ]
    return ids, api.post(f"projects/{project.pk}/{kind}/", {"records": records})


@pytest.mark.parametrize("kind", ["items", "functions"])
def test_no_way_of_writing_makes_a_tree_deeper_than_twenty(api, project, kind):
    route = f"projects/{project.pk}/{kind}"
    (deep, made), (short, _made) = chain(api, project, kind, 20), chain(api, project, kind, 2)
    revision = current_revision(project.pk)
    refused = [
        chain(api, project, kind, 21)[1],
        api.post(f"{route}/", {"records": [{"name": "One more", "parent": deep[-1]}]}),
        api.post(f"{route}/move/", {"ids": short[:1], "parent": deep[-2]}),
        api.post(f"{route}/merge/", {"ids": short[:1], "into": deep[-1]}),
    ]
    assert made.status_code == 201
    assert [(each.status_code, "20 levels" in each.text) for each in refused] == [(400, True)] * 4
    assert api.post(f"{route}/move/", {"ids": deep[:1], "parent": deep[5]}).status_code == 400
    assert current_revision(project.pk) == revision


def test_undoing_cannot_make_a_tree_too_deep(api, project):
    route = f"projects/{project.pk}"
    deep, other = chain(api, project, "items", 20)[0], chain(api, project, "items", 1)[0]
    lifted = api.post(f"{route}/items/move/", {"ids": deep[-1:], "parent": None}).json()["revision"]
    assert api.post(f"{route}/items/move/", {"ids": deep[:1], "parent": other[0]}).status_code == 200
    answer = api.post(f"{route}/structure/undo/", {"change": lifted})
    assert (answer.status_code, "20 levels" in answer.text) == (409, True)


@pytest.mark.parametrize(
    ("content_type", "length", "status"),
    [("application/json", 32 * MB + 1, 413), ("multipart/form-data; boundary=x", 51 * MB, 400)],
)
def test_a_body_past_the_limit_is_refused_by_its_announced_length(api, content_type, length, status):
    answer = api.generic("POST", "projects/", "{}", content_type=content_type, CONTENT_LENGTH=str(length))
    assert answer.status_code == status
    assert "large" in answer.text


@pytest.mark.parametrize("depth", [33, 300, 900, 100_000])
def test_json_nested_too_deeply_is_refused(api, worksheet, depth):
    row = api.rows(worksheet)[0]["id"]
    body = json.dumps({"edits": [{"row": row, "field": "cause", "value": "New", "expected": "NESTED"}]})
    body = body.replace('"NESTED"', "[" * (depth - 3) + "]" * (depth - 3))
    answer = api.post(f"worksheets/{worksheet.pk}/edits/", body, content_type="application/json")
    assert (answer.status_code, "32 levels" in answer.text) == (400, True)


def test_brackets_in_text_are_not_nesting(api, project):
    assert api.patch("me/", {"name": '\\"' + "[" * 50}).status_code == 200


def test_a_form_with_too_many_fields_is_refused(client_as):
    client, fields = client_as("owner"), {f"field{number}": "" for number in range(1001)}
    assert [client.post(path, fields).status_code for path in ("/", "/api/v1/projects/")] == [400, 400]
