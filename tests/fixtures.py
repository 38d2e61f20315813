"""A team with one person in each role, their project, and the case study as a worksheet."""

import pytest
from django.test import Client
from django.utils import translation
from rest_framework.test import APIClient

from apps.accounts.models import User
from apps.failures.loading import load_worksheets
from apps.jobs import running
from apps.projects.services import add_member, create_project
from tests.case_study import case_study_draft

PASSWORD = "a long test password"


@pytest.fixture(autouse=True)
def english():
    """A request leaves its language active in the thread, for the next test to trip over."""
    with translation.override("en"):
        yield


@pytest.fixture
def team(db):
    """Users by the name of their role: owner (also the administrator), editor, reviewer, viewer and outsider."""
    return {
        name: User.objects.create_user(name, password=PASSWORD, name=name.title(), is_superuser=name == "owner")
        for name in ("owner", "editor", "reviewer", "viewer", "outsider")
    }


@pytest.fixture
def project(team):
    made = create_project(team["owner"], name="Test project")
    for role in ("editor", "reviewer", "viewer"):
        add_member(team["owner"], made, role, role)
    made.refresh_from_db()
    return made


@pytest.fixture
def worksheet(team, project):
    """The 14 rows of the case study."""
    return load_worksheets(team["editor"], project, [case_study_draft()])[0]


class Api(APIClient):
    """Speaks JSON, and takes paths under /api/v1/."""

    default_format = "json"

    def generic(self, method, path, *args, **kwargs):
        return super().generic(method, path if path.startswith(("/", "http")) else f"/api/v1/{path}", *args, **kwargs)

    def rows(self, worksheet):
        return self.get(f"worksheets/{worksheet.pk}/rows/?limit=100000").json()["results"]

    def edit(self, worksheet, *edits, **options):
        """Sends (row, field, value) edits, each expecting what its row holds."""
        sent = [
            {"row": row["id"], "field": field, "value": value, "expected": row.get(field)}
            for row, field, value in edits
        ]
        return self.post(f"worksheets/{worksheet.pk}/edits/", {"edits": sent, **options})


@pytest.fixture
def api_as(team):
    def client_for(role):
        client = Api()
        client.force_authenticate(team[role])
        return client

    return client_for


@pytest.fixture
def api(api_as):
    """The editor's API client."""
    return api_as("editor")


@pytest.fixture
def client_as(team):
    def client_for(role):
        client = Client()
        client.force_login(team[role])
        return client

    return client_for


@pytest.fixture
def eager_jobs(transactional_db, monkeypatch):
    """Runs each job as soon as it is queued, in the thread that queued it."""
    monkeypatch.setattr("apps.jobs.services._send", running.run)
