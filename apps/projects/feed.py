"""The change log as other systems read it: filtered, and in pieces of a bounded size."""

import re
from collections.abc import Iterable
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import F, Func, IntegerField, Q, QuerySet
from django.utils.translation import gettext as _

from .activity import action_labels
from .models import Change, Project

#: A page ends with the change that takes it past this size.
PAGE_BYTES = 8 * 1024 * 1024


def read_actions(text: str) -> list[str]:
    """Actions, such as `member.add`, or families of them, such as `member`. A misspelt one would match nothing."""
    names = sorted(set(re.findall(r"[^\s,]+", text)))
    known = {action.rsplit(".", cut)[0] for action in action_labels for cut in range(action.count(".") + 1)}
    if unknown := [name for name in names if name not in known]:
        families = ", ".join(sorted(name for name in known if "." not in name))
        raise ValidationError(
            _("There is no action called %(name)s. The families are: %(families)s.")
            % {"name": unknown[0][:64], "families": families}
        )
    return names


def changes_after(project_id: UUID, after: int, until: int, actions: Iterable[str] = ()) -> QuerySet[Change]:
    wanted = Q()
    for name in actions:
        wanted |= Q(action=name) | Q(action__startswith=f"{name}.")
    return Change.objects.filter(wanted, project=project_id, number__gt=after, number__lte=until).order_by("number")


def read_page(
    project: Project,
    after: int,
    limit: int,
    *,
    until: int | None = None,
    action: Iterable[str] = (),
    scope: UUID | None = None,
    record: UUID | None = None,
    author: UUID | None = None,
) -> tuple[list[Change], int]:
    """The next changes that match, and the number up to which the log has now been read."""
    end = project.revision if until is None else min(until, project.revision)
    filters = {"scope": scope, "author": author, "records__contains": record and [record]}
    found = changes_after(project.pk, after, end, action).filter(**{key: to for key, to in filters.items() if to})
    size = Func(F("body"), function="octet_length", output_field=IntegerField())
    total, last = 0, after
    for count, (number, length) in enumerate(found.annotate(size=size).values_list("number", "size")[: limit + 1]):
        if count == limit or total > PAGE_BYTES:
            end = last
            break
        total, last = total + length, number
    return list(found.filter(number__lte=last).only("body", "hash")) if total else [], end
