"""An archive's change log: verified, compared with the one that is here, and written after it.

Who may enter a project is each installation's own affair, so entries about that alone never make two histories
diverge. Where the log here ends in such entries, they are moved after those that arrive.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from typing import Any

from django.db import connection
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.projects import chain
from apps.projects.activity import action_labels
from apps.projects.models import Change, Project
from apps.projects.records import RECORD_TYPES
from apps.web.errors import Conflict
from apps.web.ids import uuid7_series

from . import contents, values
from .container import LOG, Archive, damaged, refusal, too_new

Entry = dict[str, Any]

#: Of changes, and of the records that they name, which are held in memory.
MAX_LOGGED = 3_000_000

_LOCAL_FAMILIES = ("member", "invitation", "webhook", "archive")
_COPY = """COPY projects_change
    (id, project_id, number, body, hash, author_id, action, scope, records, idempotency_key, request_digest)
    FROM STDIN"""


@dataclass
class Log:
    hashes: list[str] = field(default_factory=list)
    #: The number of the last entry that is not local.
    last_work: int = 0
    #: What identifies each local entry, wherever it has been moved.
    local: set[tuple[str, ...]] = field(default_factory=set)
    #: Every record that an entry names. Undo and history act on these.
    ids: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class Standing:
    """How an archive's history stands to the one here."""

    #: How many entries both begin with.
    shared: int
    #: Whether the archive holds work that is not here, and the other way round. Never both.
    ahead: bool
    behind: bool


def is_local(entry: Entry) -> bool:
    return entry["action"].partition(".")[0] in _LOCAL_FAMILIES and not any(
        contents.travels(RECORD_TYPES[operation["type"]]) for operation in entry["operations"]
    )


def _identity(entry: Entry) -> tuple[str, ...]:
    return entry["at"], entry["author"]["id"], entry["action"]


@cache
def _naming_fields(record_type: str, people: bool) -> list[str]:
    wanted = contents.is_person if people else contents.is_id
    return [name for name, each in RECORD_TYPES[record_type].logged_fields().items() if wanted(each)]


def named_in(operation: dict[str, Any], *, people: bool = False) -> Iterator[str]:
    """The records, or the people, that an operation's old and new values point at."""
    names = _naming_fields(operation["type"], people)
    for state in filter(None, (operation["old"], operation["new"])):
        yield from (state[name] for name in names if state.get(name) is not None)


def read(archive: Archive, people: set[str]) -> Log:
    """Follows the chain from the first entry to the head that the manifest names."""
    log, about = Log(), archive.manifest
    for number, line in enumerate(archive.lines(LOG), 1):
        try:
            body = line.decode()
            entry = json.loads(body)
            if entry["format"] > chain.FORMAT:
                raise too_new(f"{LOG}:{number}")
            if entry["number"] != number or type(entry["number"]) is not int or chain.canonical(entry) != body:
                raise _broken(number)
            if entry["previous"] != (log.hashes[-1] if log.hashes else ""):
                raise _broken(max(number - 1, 1))
            log.ids.update(map(values.uuid, _checked_ids(entry, str(about["project"]), people)))
        except (ValueError, TypeError, KeyError, RecursionError) as error:
            raise damaged(f"{LOG}:{number}") from error
        if max(number, len(log.ids)) > MAX_LOGGED:
            message = _("An archive's history holds at most %(limit)d changes, and names at most as many records.")
            raise refusal(message % {"limit": MAX_LOGGED})
        log.hashes.append(chain.digest(body))
        if is_local(entry):
            log.local.add(_identity(entry))
        else:
            log.last_work = number
    if len(log.hashes) != about["revision"]:
        raise _broken(min(len(log.hashes), about["revision"]) + 1)
    if log.hashes[-1] != about["head"]:
        raise _broken(len(log.hashes))
    return log


def _broken(number: int) -> Exception:
    message = _("The archive's history fails its hash check: change %(number)d was altered or removed.")
    return refusal(message % {"number": number})


def _checked_ids(entry: Entry, project: str, people: set[str]) -> Iterator[str]:
    """Also requires all that the pages which show an entry rely on."""
    values.moment(entry["at"])
    values.text(entry["author"]["name"])
    shapes = (type(entry["detail"]), type(entry["operations"])) == (dict, list)
    if not shapes or entry["project"] != project or entry["author"]["id"] not in people:
        raise ValueError(entry["number"])
    if not 0 < len(values.text(entry["action"])) <= 64:
        raise ValueError(entry["action"])
    if entry["scope"] is not None:
        yield entry["scope"]
    for operation in entry["operations"]:
        if values.text(operation["type"]) not in RECORD_TYPES:
            raise too_new(operation["type"])
        if not all(operation[side] is None or type(operation[side]) is dict for side in ("old", "new")):
            raise TypeError(operation["id"])
        for state in filter(None, (operation["old"], operation["new"])):
            if state.get("project", project) != project:
                raise ValueError(operation["id"])
        for person in named_in(operation, people=True):
            values.uuid(person)
        yield operation["id"]
        yield from named_in(operation)


def compare(archive: Archive, log: Log, project: Project) -> Standing:
    """Refuses histories that have both moved on since their last common entry."""
    changes = Change.objects.filter(project=project, number__lte=project.revision).order_by("number")
    pairs = zip(changes.values_list("hash", flat=True), log.hashes, strict=False)
    shared = next((at for at, (a, b) in enumerate(pairs) if a != b), min(project.revision, len(log.hashes)))
    ours = _first_work(changes.filter(number__gt=shared).values_list("body", flat=True).iterator(50))
    ahead = log.last_work > shared
    if ours and ahead:
        theirs = _first_work(islice(archive.lines(LOG), shared, None))
        assert theirs
        message = _(
            "The project was changed in both places after change %(shared)d, so the archive cannot be applied. "
            "Here: %(ours)s. In the archive: %(theirs)s."
        )
        raise Conflict(
            message % {"shared": shared, "ours": _in_words(ours), "theirs": _in_words(theirs)},
            [{"reason": "diverged", "after": shared, "here": _outline(ours), "archive": _outline(theirs)}],
        )
    return Standing(shared, ahead, behind=ours is not None)


def _first_work(bodies: Iterator[Any]) -> Entry | None:
    return next((entry for entry in map(json.loads, bodies) if not is_local(entry)), None)


def _outline(entry: Entry) -> dict[str, Any]:
    return {key: entry[key] for key in ("number", "at", "author", "action")}


def _in_words(entry: Entry) -> str:
    at = timezone.localtime(values.moment(entry["at"]))
    action = action_labels.get(entry["action"], entry["action"])
    return f"#{entry['number']} {action} ({entry['author']['name'][:150]}, {at:%Y-%m-%d %H:%M})"


def write(archive: Archive, log: Log, project: Project, shared: int) -> list[Entry]:
    """Adds the entries after `shared`, and sets the project's head. Gives the former place of each that it moved."""
    tail = Change.objects.filter(project=project, number__gt=shared).order_by("number")
    displaced = list(tail)
    tail.delete()
    ids = uuid7_series()
    with connection.cursor() as cursor, cursor.copy(_COPY) as copy:
        for line in islice(archive.lines(LOG), shared, None):
            entry = json.loads(body := line.decode())
            records = "{" + ",".join(operation["id"] for operation in entry["operations"]) + "}"
            place = (next(ids), project.pk, entry["number"], body, log.hashes[entry["number"] - 1])
            copy.write_row((*place, entry["author"]["id"], entry["action"], entry["scope"], records, "", ""))
    project.revision, project.head = len(log.hashes), log.hashes[-1]
    former = [{"number": change.number, "hash": change.hash} for change in displaced]
    moved = [change for change in displaced if _identity(json.loads(change.body)) not in log.local]
    for change in moved:
        change.number = project.revision = project.revision + 1
        change.body = chain.canonical(json.loads(change.body) | {"number": change.number, "previous": project.head})
        change.hash = project.head = chain.digest(change.body)
    Change.objects.bulk_create(moved)
    return former
