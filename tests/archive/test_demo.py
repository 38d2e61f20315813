import os
from pathlib import Path

import pytest

from apps.accounts.models import User
from apps.archive import contents
from apps.demo.services import build_demo
from apps.failures.models import Worksheet
from apps.projects import chain
from apps.projects.models import Project
from apps.revisions.models import Revision

from .helpers import bodies, exported, forget, imported, stored

FILES = Path(__file__).parent / "files"


def test_the_demo_arrives_with_every_value_and_its_whole_history(db, team):
    demo = build_demo(User.objects.create_user("engineer"))
    before, history, content = stored(demo), bodies(demo), exported(demo)
    assert sum(map(bool, before.values())) > 0.75 * len(contents.tables())
    if name := os.environ.get("FAULTSHEET_KEEP_ARCHIVE"):
        (FILES / name).write_bytes(content)
    forget(demo)
    assert not any(stored(demo).values())

    imported(team["outsider"], content)

    assert stored(demo) == before
    assert bodies(demo)[:-1] == history


@pytest.mark.parametrize("name", sorted({"demo-1.faultsheet", *(file.name for file in FILES.glob("*.faultsheet"))}))
def test_an_archive_of_an_earlier_release_opens(name, team, api_as, client_as):
    arrival = imported(team["outsider"], (FILES / name).read_bytes())

    project = Project.objects.get(pk=arrival.project)
    assert chain.first_broken(project) is None
    assert project.changes.get(number=arrival.revision).hash == arrival.head
    # The case study of Seo, Oh, Kim and Kim 2022 is the demo's first worksheet.
    worksheet = Worksheet.objects.filter(project=project).earliest("pk")
    summary = api_as("outsider").get(f"worksheets/{worksheet.pk}/summary/").json()
    assert (summary["rows"], summary["rpn_sum"]) == (14, 1277)
    assert all(revision.read().rows for revision in Revision.objects.all())
    client = client_as("outsider")
    for page in ("", "changes/", "settings/"):
        assert client.get(f"/projects/{project.pk}/{page}").status_code == 200
