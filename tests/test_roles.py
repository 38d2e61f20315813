"""Each write of the core routes, tried by an outsider, the role below the one it needs, and that role."""

import json

import pytest

from apps.failures.services.views import save_view
from apps.failures.services.worksheets import add_column
from apps.projects.ledger import current_revision
from apps.projects.services import invite

BELOW = {"owner": "editor", "editor": "reviewer"}
WRITES = [
    ("owner", "patch", "projects/{project}/", {"name": "New"}),
    ("owner", "post", "projects/{project}/members/", {"username": "outsider", "role": "viewer"}),
    ("owner", "post", "projects/{project}/invitations/", {"role": "viewer"}),
    ("owner", "patch", "members/{member}/", {"role": "editor"}),
    ("owner", "delete", "members/{member}/", {}),
    ("owner", "delete", "invitations/{invitation}/", {}),
    ("editor", "post", "projects/{project}/worksheets/", {"name": "New"}),
    ("editor", "patch", "worksheets/{worksheet}/", {"name": "New"}),
    (
        "editor",
        "post",
        "worksheets/{worksheet}/edits/",
        {"edits": [{"row": "ROW", "field": "severity", "value": 1, "expected": 9}]},
    ),
    ("editor", "post", "worksheets/{worksheet}/rows/", {"rows": [{}]}),
    ("editor", "post", "worksheets/{worksheet}/rows/move/", {"rows": ["ROW"]}),
    ("editor", "post", "worksheets/{worksheet}/rows/duplicate/", {"rows": ["ROW"]}),
    ("editor", "post", "worksheets/{worksheet}/rows/delete/", {"rows": ["ROW"]}),
    ("editor", "post", "worksheets/{worksheet}/undo/", {"change": 6}),
    ("editor", "post", "worksheets/{worksheet}/columns/", {"name": "New"}),
    ("editor", "patch", "columns/{column}/", {"name": "New"}),
    ("editor", "delete", "columns/{column}/", {}),
    ("editor", "post", "worksheets/{worksheet}/views/", {"name": "New"}),
    ("editor", "delete", "views/{view}/", {}),
]


@pytest.mark.parametrize(("role", "method", "path", "body"), WRITES, ids=[f"{m} {p}" for _, m, p, _ in WRITES])
def test_a_write_needs_its_role_and_is_logged(api_as, team, project, worksheet, role, method, path, body):
    add_column(team["owner"], worksheet, "Note")
    path = path.format(
        project=project.pk,
        worksheet=worksheet.pk,
        member=project.memberships.get(role="viewer").pk,
        invitation=invite(team["owner"], project, "viewer")[0].pk,
        column=worksheet.columns.get().pk,
        view=save_view(team["owner"], worksheet, "All").pk,
    )
    text = json.dumps(body).replace("ROW", api_as("viewer").rows(worksheet)[0]["id"])
    before = current_revision(project.pk)

    def send(name):
        return getattr(api_as(name), method)(path, text, content_type="application/json").status_code

    assert (send("outsider"), send(BELOW[role]), current_revision(project.pk)) == (404, 403, before)
    assert (send(role) // 100, current_revision(project.pk)) == (2, before + 1)
