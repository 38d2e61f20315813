"""Finds actions across a user's projects, and says where each stands."""

from collections.abc import Iterable
from functools import cache
from typing import Any
from uuid import UUID

from django.db.models import Case, Count, F, Q, QuerySet, When
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import User
from apps.failures.choices import Status
from apps.failures.models import Action
from apps.failures.numbering import row_numbers
from apps.failures.owners import members_by_name
from apps.projects import access
from apps.projects.models import Membership, Role
from apps.web.filtering import with_words

from .services import COLUMNS

CLOSED = (Status.COMPLETED, Status.NOT_IMPLEMENTED)
IS_OPEN = ~Q(status__in=CLOSED)

_PLACE = {
    "project": "worksheet__project",
    "project_name": "worksheet__project__name",
    "worksheet_name": "worksheet__name",
    "item": "row__mode__link__item__name",
    "item_id": "row__mode__link__item",
    "failure_mode": "row__mode__text",
    "cause": "row__cause__text",
}
_FILTERS = {
    "project": "worksheet__project",
    "worksheet": "worksheet",
    "row": "row",
    "item": "row__mode__link__item",
    "due_by": "due_date__lte",
}
_ARCHIVED = Q(worksheet__archived=True) | Q(worksheet__project__archived=True)


def is_overdue() -> Q:
    return IS_OPEN & Q(due_date__lt=timezone.localdate())


def find_actions(user: User, **filters: Any) -> QuerySet[Action]:
    """Open ones first, by due date, so that the overdue lead. `filters` are those of `ActionQuerySerializer`."""
    actions = access.visible(Action.objects.all(), user, via="worksheet__project")
    actions = actions.filter(with_words(filters.get("q", ""), ("text", "owner", "evidence")))
    for name, path in _FILTERS.items():
        if filters.get(name):
            actions = actions.filter(**{path: filters[name]})
    if not (filters.get("archived") or filters.get("worksheet") or filters.get("row")):
        actions = actions.exclude(_ARCHIVED)
    if assignee := filters.get("assignee"):
        actions = actions.filter(_assigned_to(user.pk if assignee == "me" else assignee, user))
    if filters.get("status"):
        actions = actions.filter(status__in=filters["status"])
    for name, condition in (("open", IS_OPEN), ("overdue", is_overdue())):
        if filters.get(name) is not None:
            actions = actions.filter(condition if filters[name] else ~condition)
    closed_last = Case(When(IS_OPEN, then=0), default=1)
    return actions.order_by(closed_last, F("due_date").asc(nulls_last=True), "id")


def _assigned_to(member: UUID, asker: User) -> Q:
    """An owner text that named nobody when it was written counts for the member whom it names today."""
    condition = Q(assignee=member)
    for project in access.visible(Membership.objects.filter(user=member), asker).values_list("project", flat=True):
        for name in (name for name, pk in members_by_name(project).items() if pk == member):
            condition |= Q(assignee=None, worksheet__project=project, owner__iexact=name)
    return condition


def count_actions(actions: QuerySet[Action]) -> dict[str, int]:
    return actions.aggregate(
        open=Count("id", filter=IS_OPEN), overdue=Count("id", filter=is_overdue()), closed=Count("id", filter=~IS_OPEN)
    )


def with_places(actions: QuerySet[Action]) -> QuerySet[Action, dict[str, Any]]:
    """What `describe` takes, to be sliced first."""
    places = {name: F(path) for name, path in _PLACE.items()}
    archived = Case(When(_ARCHIVED, then=True), default=False)
    return actions.values("id", "worksheet", "row", "assignee", "attachments", *COLUMNS, **places, archived=archived)


def describe(user: User, found: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """See `ActionSerializer`."""
    actions = list(found)
    numbers = row_numbers((each["worksheet"] for each in actions), (each["row"] for each in actions))
    roles = dict(Membership.objects.filter(user=user).values_list("project", "role"))
    members = cache(members_by_name)
    today = timezone.localdate()
    for action in actions:
        # Only an editor's assignment gives the right to update; a match by today's name merely lists the action.
        needed = Role.REVIEWER if action["assignee"] == user.pk else Role.EDITOR
        if action["owner"] and not action["assignee"]:
            action["assignee"] = members(action["project"]).get(action["owner"].casefold())
        action.update(
            item=action["item"] or "",
            cause=action["cause"] or "",
            row_number=numbers.get(str(action["row"])),
            overdue=action["status"] not in CLOSED and (action["due_date"] or today) < today,
            can_update=not action["archived"] and access.allows(roles.get(action["project"], Role.VIEWER), needed),
            url=address_of(action["worksheet"], action["row"]),
        )
    return actions


def address_of(worksheet: UUID, row: UUID) -> str:
    """Opens the worksheet at the row, with its actions in the side panel."""
    return f"{reverse('worksheet', args=[worksheet])}?row={row}&field=action#actions"
