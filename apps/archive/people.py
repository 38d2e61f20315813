"""The people whom a project's records and history name. They travel as names, never as accounts."""

from collections.abc import Iterator
from uuid import UUID

import orjson
from django.contrib.auth.hashers import make_password
from django.db.models import Q

from apps.accounts.models import STAND_IN_MARK, User
from apps.projects.models import Change
from apps.projects.records import RECORD_TYPES

from . import contents, log, values
from .container import PEOPLE, Archive, damaged

MAX_PEOPLE = 10_000


def lines(project: UUID) -> Iterator[bytes]:
    named = Q(pk__in=Change.objects.filter(project=project).values("author"))
    for table in contents.tables().values():
        for field in filter(contents.is_person, table.fields):
            named |= Q(pk__in=table.travelling(project).values(field.name))
    # A deletion that is undone later brings back a record, with the people whom it named.
    logged: set[str] = set()
    for body in Change.objects.filter(project=project).values_list("body", flat=True).iterator(200):
        for operation in orjson.loads(body)["operations"]:
            if contents.travels(RECORD_TYPES[operation["type"]]):
                logged.update(log.named_in(operation, people=True))
    for user in User.objects.filter(named | Q(pk__in=logged)).order_by("pk"):
        yield orjson.dumps({"id": user.pk, "username": user.username.partition(STAND_IN_MARK)[0], "name": user.name})


def read(archive: Archive) -> dict[str, User]:
    """By id, each as the stand-in that would be made: inactive, with no password and no address."""
    found = {}
    for number, line in enumerate(archive.lines(PEOPLE), 1):
        try:
            person = orjson.loads(line)
            pk, username, name = values.uuid(person["id"]), *(values.text(person[key]) for key in ("username", "name"))
        except (ValueError, TypeError, KeyError) as error:
            raise damaged(f"{PEOPLE}:{number}") from error
        if number > MAX_PEOPLE:
            raise damaged(f"{PEOPLE}:{number}")
        unique = f"{username[:100]}{STAND_IN_MARK}{UUID(pk).hex}"
        found[pk] = User(
            pk=UUID(pk), username=unique, name=(name or username)[:150], is_active=False, password=make_password(None)
        )
    return found


def strangers(people: dict[str, User]) -> list[User]:
    """Those whom this installation does not know. Only the id counts: anyone can have someone else's name."""
    known = set(User.objects.filter(pk__in=list(people)).values_list("pk", flat=True))
    return [person for person in people.values() if person.pk not in known]
