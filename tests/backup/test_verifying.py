import json
from contextlib import nullcontext

import pytest

from apps.projects import chain, files
from apps.projects.models import Change, Project, StoredFile
from apps.projects.services import create_project
from config.backup import commands, dumping, verifying
from config.runtime import StartupError
from tests.backup.helpers import wipe


@pytest.fixture
def verify(monkeypatch, capsys):
    """Runs the command on the tests' database, and gives its status and its output."""
    monkeypatch.setattr(commands, "_existing_data", nullcontext)

    def run(project=None, against=None, as_json=False):
        status = commands.verify(project, against, as_json=as_json)
        return status, capsys.readouterr().out

    return run


def entry(number):
    return Change.objects.filter(number=number)


def rewrite(number, body=None):
    body = body or entry(number).get().body.replace("Owner", "Other")
    entry(number).update(body=body, hash=chain.digest(body))


@pytest.mark.parametrize(
    ("tamper", "number", "cause"),
    [
        (lambda: entry(2).delete(), 2, "missing"),
        (lambda: entry(4).delete(), 4, "missing"),
        (lambda: Change.objects.filter(number__gt=1).update(body="{}"), 2, "altered"),
        (lambda: rewrite(3), 3, "replaced"),
        (lambda: rewrite(4), 4, "replaced"),
        (lambda: rewrite(2, "not JSON"), 2, "malformed"),
        (lambda: rewrite(2, "[]"), 2, "malformed"),
        (lambda: rewrite(2, entry(3).get().body), 2, "malformed"),
        (lambda: entry(3).update(records=[]), 3, "misfiled"),
        (lambda: entry(3).update(action="cells.edit"), 3, "misfiled"),
        (lambda: Project.objects.update(revision=3, head=entry(3).get().hash), 4, "uncounted"),
    ],
)
def test_the_first_entry_tampered_with_is_named(project, verify, tamper, number, cause):
    tamper()
    assert verifying.verify()[0].broken == chain.Break(number, cause)
    status, text = verify()
    assert (status, f"BROKEN: entry {number} " in text) == (3, True)


def test_each_project_has_its_own_verdict(team, project, worksheet, verify):
    other = create_project(team["owner"], name="펌프")
    file = files.store(other.pk, team["owner"], "report.txt", b"passed")
    assert verify()[1].endswith("2 projects checked, none tampered with or damaged\n")
    StoredFile.objects.update(content=b"failed")
    status, text = verify(as_json=True)
    verdicts = json.loads(text)["projects"]
    assert (status, [each["intact"] for each in verdicts]) == (3, [True, False])
    assert verdicts[1]["altered_files"] == [{"id": str(file.pk), "name": "report.txt"}]
    assert [verify(name)[0] for name in ("Test project", str(project.pk).upper(), "펌프")] == [0, 0, 3]
    with pytest.raises(StartupError, match="No project"):
        verify("Pump")


def test_only_a_backup_shows_a_chain_that_was_hashed_anew(transactional_db, project, verify, tmp_path):
    dumping.back_up(backup := tmp_path / "backup.zip")
    assert verify(against=backup)[0] == 0
    rewrite(3)
    rewrite(4, chain.canonical(json.loads(entry(4).get().body) | {"previous": entry(3).get().hash}))
    Project.objects.update(head=entry(4).get().hash)
    assert verify()[0] == 0
    assert "entry 3 differs from the one in the backup" in verify(against=backup)[1]
    wipe()
    assert f"({project.pk})\n  BROKEN: entry 1 is missing" in verify(against=backup)[1]
