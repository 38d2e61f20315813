import pytest

from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.projects.services import add_member, create_project


@pytest.fixture
def other(team):
    """A project that of the team only the editor shares with the outsider."""
    made = create_project(team["outsider"], name="Library")
    add_member(team["outsider"], made, "editor", "editor")
    return made


@pytest.fixture
def load(team):
    def loaded(project, *rows, name="Sheet", **more):
        draft = WorksheetDraft(name, [RowDraft(**row) for row in rows], **more)
        return load_worksheets(team["editor"], project, [draft])[0]

    return loaded
