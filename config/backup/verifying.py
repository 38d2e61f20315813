"""Checks each project's hash chain and files, and that its log still holds what an earlier backup held."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from uuid import UUID

from apps.projects import chain
from apps.projects.chain import Break, Cause
from apps.projects.ledger import consistent_read
from apps.projects.models import Change, Project
from config.runtime import StartupError

from . import catalog
from .container import Reader

_ALTERED_FILES = """
    SELECT id::text, name FROM projects_storedfile
    WHERE project_id = %s AND (encode(sha256(content), 'hex') <> sha256 OR length(content) <> size) ORDER BY id
"""
#: For each project's id, the hashes of its entries by their numbers.
Witness = dict[str, dict[int, str]]


@dataclass(frozen=True)
class Verdict:
    id: str
    name: str
    entries: int
    head: str
    broken: Break | None
    altered_files: list[dict[str, str]]

    @property
    def intact(self) -> bool:
        return not (self.broken or self.altered_files)


def verify(named: str | None = None, backup: Reader | None = None) -> list[Verdict]:
    """A verdict on each project, or on those of that name or id. It reads only columns that every release has."""
    witness = _witness(backup) if backup else {}
    with catalog.explained("Nothing was verified"), consistent_read():
        if catalog.PROJECTS not in catalog.tables():
            raise StartupError("This database holds nothing of Faultsheet's. Check --data-dir and DATABASE_URL.")
        catalog.fix_settings()
        projects = {str(each.pk): each for each in Project.objects.only("name", "revision", "head").order_by("pk")}
        with suppress(ValueError):
            named = named and str(UUID(named))
        verdicts = [
            _judge(project, witness.get(pk, {}))
            for pk, project in projects.items()
            if named in (None, pk, project.name)
        ]
    gone = [pk for pk in witness if pk not in projects and named in (None, pk)]
    verdicts += [Verdict(pk, "A project of the backup", 0, "", Break(1, Cause.MISSING), []) for pk in gone]
    if named and not verdicts:
        raise StartupError(f"No project has the name or id {named}.")
    return verdicts


def _judge(project: Project, witnessed: dict[int, str]) -> Verdict:
    breaks = [chain.first_break(project), _first_departure(project, witnessed)]
    # In one snapshot no entry can be ahead of its project, unless the project was wound back.
    if Change.objects.filter(project=project, number__gt=project.revision).exists():
        breaks.append(Break(project.revision + 1, Cause.UNCOUNTED))
    first = min(filter(None, breaks), key=lambda each: each.number, default=None)
    files = [{"id": pk, "name": name} for pk, name in catalog.run(_ALTERED_FILES, [project.pk])]
    return Verdict(str(project.pk), project.name, project.revision, project.head, first, files)


def _first_departure(project: Project, witnessed: dict[int, str]) -> Break | None:
    """Whoever can write to the database can work out every later hash again, but not those in a backup."""
    if not witnessed:
        return None
    stored = dict(Change.objects.filter(project=project).values_list("number", "hash"))
    for number in sorted(witnessed):
        if stored.get(number) != witnessed[number]:
            return Break(number, Cause.REWRITTEN if number in stored else Cause.MISSING)
    return None


def _witness(backup: Reader) -> Witness:
    witness: Witness = defaultdict(dict)
    try:
        [table] = [each for each in backup.manifest.tables if each.name == catalog.CHANGES]
        project, number, digest = map(table.columns.index, ("project_id", "number", "hash"))
        for line in _lines(backup.blocks(table)):
            values = line.split(b"\t")
            witness[values[project].decode()][int(values[number])] = values[digest].decode()
    except (ValueError, IndexError) as error:
        raise backup.damaged("its change log cannot be read") from error
    return witness


def _lines(blocks: Iterator[bytes]) -> Iterator[bytes]:
    rest = b""
    for block in blocks:
        *lines, rest = (rest + block).split(b"\n")
        yield from lines
