import io
from concurrent.futures import ThreadPoolExecutor

from django.db import connection

from apps.archive import exporting
from apps.failures.models import Cause
from apps.projects.services import create_project
from apps.reuse.foundations import set_foundation, start_from
from apps.reuse.models import Lineage
from apps.revisions.services import approve, submit

from .helpers import Opened, exported, forget, imported


def test_an_edit_made_during_the_export_is_neither_in_its_log_nor_in_its_tables(
    transactional_db, project, worksheet, api
):
    def edit():
        try:
            return api.edit(worksheet, (api.rows(worksheet)[0], "cause", "Meanwhile")).status_code
        finally:
            connection.close()

    answers, file = [], io.BytesIO()
    with ThreadPoolExecutor(1) as other:
        exporting.write(project.pk, file, progress=lambda share: answers or answers.append(other.submit(edit).result()))

    assert answers == [200]
    assert Cause.objects.filter(text="Meanwhile").exists()
    assert b"Meanwhile" not in b"".join(Opened(file.getvalue()).parts.values())


def test_a_link_to_another_projects_foundation_stays_behind(team, project, worksheet):
    owner = team["owner"]
    set_foundation(owner, worksheet, True)
    release = submit(owner, worksheet, [owner.pk], "")
    approve(owner, release)
    follower = create_project(owner, name="Follower")
    child = start_from(owner, follower, release.pk)
    file = io.BytesIO()

    [warning] = exporting.write(follower.pk, file)["warnings"]

    assert warning.startswith("1 worksheet travels without its link")
    assert str(release.pk).encode() not in b"".join(Opened(file.getvalue()).parts.values())
    # The link outlives an update of either project.
    for content in (file.getvalue(), exported(project)):
        assert imported(owner, Opened(content).append(operations=[]).packed()).applied
    assert Lineage.objects.get(child=child).start == release
    forget(follower)
    assert imported(team["outsider"], file.getvalue()).records["failures.Row"] == 14
