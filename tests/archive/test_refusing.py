"""Damaged and altered archives. Each is refused with its place, and leaves nothing behind."""

import gzip
import hashlib
import io
import random
from uuid import uuid4

import pytest
from django.core.exceptions import ValidationError

from apps.accounts.models import User
from apps.archive import container
from apps.failures.loading import load_worksheets
from apps.failures.models import Action, Row
from apps.functions.models import Item
from apps.projects import files
from apps.projects.ledger import writing
from apps.projects.models import Change, Membership, Project
from apps.projects.reverting import revert
from apps.projects.services import create_project
from apps.web.errors import Conflict
from tests.case_study import case_study_draft

from .helpers import Opened, exported, forget, imported, stored


@pytest.fixture
def content(team, project, worksheet):
    """The archive of a project that is no longer here."""
    files.store(project.pk, team["editor"], "시험 성적서.txt", b"passed")
    made = exported(project)
    forget(project)
    return made


def refusal(team, content):
    counts = Project.objects.count(), User.objects.count(), Change.objects.count()
    with pytest.raises(ValidationError) as refused:
        imported(team["outsider"], content)
    assert (Project.objects.count(), User.objects.count(), Change.objects.count()) == counts
    [message] = refused.value.message_dict["file"]
    return message


def test_a_file_that_is_no_archive_or_was_damaged_on_its_way(team, content):
    for broken in (b"", b"a,b\n", content[: len(content) // 2], b"PK\x05\x06" + bytes(18)):
        assert "not a Faultsheet project archive" in refusal(team, broken)
    assert "in tables/failures.Row.jsonl" in refusal(
        team, Opened(content).change("failures.Row", severity=1).packed(mend=False)
    )
    swapped = Opened(content)
    swapped.parts[name := f"files/{hashlib.sha256(b'passed').hexdigest()}"] = b"failed"
    assert name in refusal(team, swapped.packed())


def test_a_flipped_bit_is_refused_or_harmless(team, content):
    draw, whole = random.Random(10), Opened(content).parts
    for _ in range(150):
        flipped = bytearray(content)
        flipped[draw.randrange(len(content))] ^= 1 << draw.randrange(8)
        try:
            archive = container.Archive(io.BytesIO(flipped))
            read = {name: b"".join(line + b"\n" for line in archive.lines(name)) for name in archive.manifest["sha256"]}
        except ValidationError:
            continue
        assert read.items() <= whole.items()


def test_an_altered_history_names_its_first_bad_entry(team, content):
    lines = Opened(content).parts["log.jsonl"].splitlines(keepends=True)
    cases = [
        (2, [lines[0], lines[1].replace(b'"editor"', b'"owner"'), *lines[2:]]),
        (3, lines[:2] + lines[3:]),
        (len(lines), lines[:-1]),
        (len(lines), [*lines[:-1], lines[-1].replace(b'"rows":14', b'"rows":15')]),
    ]
    for number, altered in cases:
        opened = Opened(content)
        opened.parts["log.jsonl"] = b"".join(altered)
        assert f"change {number} was altered" in refusal(team, opened.packed())


def test_a_broken_log_is_not_exported(project):
    project.changes.filter(number=2).update(body=project.changes.get(number=2).body.replace("editor", "owner"))
    with pytest.raises(ValidationError, match="at change 2"):
        exported(project)


def test_values_that_do_not_fit(team, content):
    item = Opened(content).rows("functions.Item")[0]["id"]
    cases = [
        ("failures.Cause", {"text": "a\0b"}, "failures.Cause.jsonl:1"),
        ("failures.Cause", {"occurrence": -1}, "failures_cause"),
        ("failures.Cause", {"occurrence": 10**12}, "tables/"),
        ("failures.Mode", {"alpha": "NaN"}, "failures.Mode.jsonl:1"),
        ("failures.Row", {"custom": []}, "failures.Row.jsonl:1"),
        ("failures.Row", {"mode": str(uuid4())}, "failures.Row.jsonl (mode)"),
        ("failures.Worksheet", {"kind": "other"}, "failures.Worksheet.jsonl:1"),
        ("functions.Item", {"parent": item}, "functions.Item.jsonl (parent)"),
        ("projects.StoredFile", {"created_by": str(team["outsider"].pk)}, "StoredFile.jsonl:1"),
        ("projects.StoredFile", {"size": 1}, "StoredFile.jsonl"),
    ]
    for label, values, place in cases:
        assert place in refusal(team, Opened(content).change(label, **values).packed())
    twice = Opened(content)
    twice.put("failures.Row", twice.rows("failures.Row") * 2)
    assert "failures_row" in refusal(team, twice.packed())


def test_a_later_release_is_told_apart_and_an_earlier_one_is_read(team, content):
    later = Opened(content)
    later.manifest["format"] = 2
    assert "later release" in refusal(team, later.packed())
    wider = Opened(content)
    wider.put("projects.Project", [wider.rows("projects.Project")[0] | {"colour": "red"}])
    assert "later release of Faultsheet made this archive (projects.Project.colour)" in refusal(team, wider.packed())

    earlier = Opened(content)
    dropped = ("custom", "severity")
    earlier.put(
        "failures.Row", [{k: v for k, v in row.items() if k not in dropped} for row in earlier.rows("failures.Row")]
    )
    imported(team["outsider"], earlier.packed())
    assert list(Row.objects.values_list(*dropped)) == [({}, None)] * 14


def test_an_archive_that_swells(team, content, monkeypatch):
    monkeypatch.setattr(container, "ALWAYS_ALLOWED", container.MB)
    swollen = Opened(content)
    swollen.parts["people.jsonl"] += bytes(2 * container.MB)
    assert "unpacks to more than 1 MB" in refusal(team, swollen.packed())

    monkeypatch.setattr(container, "MAX_PIECE_BYTES", 10_000)
    long = Opened(content).change("failures.Cause", text="x" * 10_000)
    assert "in tables/failures.Cause.jsonl is larger than" in refusal(team, long.packed())
    nested, packed = Opened(content), gzip.compress(bytes(5 * container.MB))
    nested.parts[f"files/{(digest := hashlib.sha256(packed).hexdigest())}"] = packed
    assert "revisions.Content.jsonl:1" in refusal(
        team, nested.put("revisions.Content", [{"revision": str(uuid4()), "packed": digest}]).packed()
    )


def test_a_repetitive_project_is_not_taken_for_a_bomb(team, project, monkeypatch):
    monkeypatch.setattr(container, "ALWAYS_ALLOWED", 0)
    Project.objects.update(description="a" * 1_000_000)
    assert imported(team["owner"], exported(project)).outcome == "current"


def test_nothing_of_another_project_can_be_named(team, content):
    other = create_project(team["owner"], name="Other")
    [sheet] = load_worksheets(team["owner"], other, [case_study_draft()])
    with writing(other.pk, team["owner"], "item.create") as writer:
        gone = writer.create(Item(project=other, name="Deleted", position="a0"))
    Item.objects.filter(pk=gone.pk).delete()
    row, before = str(Row.objects.first().pk), stored(other)

    def logged(pk, old):
        return Opened(content).append(operations=[{"type": "row", "id": pk, "old": old, "new": None}])

    link = {"id": str(uuid4()), "project": Opened(content).manifest["project"], "lower": row, "upper": str(uuid4())}
    for altered in (
        Opened(content).change("failures.Action", id=str(Action.objects.first().pk)),
        Opened(content).put("net.ModeLink", [link]),
        Opened(content).append(scope=str(sheet.pk)),
        logged(row, {}),
        logged(str(gone.pk), {}),
        logged(str(uuid4()), {"worksheet": str(sheet.pk)}),
    ):
        assert "belong to another project" in refusal(team, altered.packed())
    assert "damaged" in refusal(team, Opened(content).change("failures.Worksheet", project=str(other.pk)).packed())
    assert "damaged" in refusal(team, Opened(content).change("failures.Row", worksheet=str(sheet.pk)).packed())
    assert stored(other) == before


def test_an_archive_grants_nothing_and_changes_no_account(team, project, content):
    member = {"project": str(project.pk), "user": str(team["viewer"].pk), "role": "owner"}
    assert "projects.Membership" in refusal(
        team, Opened(content).put("projects.Membership", [{"id": str(uuid4()), **member}]).packed()
    )
    namesake, opened = uuid4(), Opened(content)
    opened.parts["people.jsonl"] = opened.parts["people.jsonl"].replace(b'"Owner"', b'"Renamed"')
    opened.parts["people.jsonl"] += (
        b'{"id":"%s","username":"owner","name":"","is_superuser":true}\n' % str(namesake).encode()
    )
    removal = {"type": "membership", "id": str(uuid4()), "old": member, "new": None}
    accounts = list(User.objects.order_by("pk").values())

    arrival = imported(team["outsider"], opened.append(operations=[removal]).packed())

    assert arrival.strangers == ["owner"]
    assert list(User.objects.exclude(pk=namesake).order_by("pk").values()) == accounts
    stand_in = User.objects.get(pk=namesake)
    assert not (stand_in.is_active or stand_in.is_superuser or stand_in.has_usable_password() or stand_in.email)
    with pytest.raises(Conflict, match="cannot be undone"), writing(project.pk, team["outsider"], "undo") as writer:
        revert(writer, [removal])
    assert list(Membership.objects.values_list("user__username", "role")) == [("outsider", "owner")]
