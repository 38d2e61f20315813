"""Marking a foundation, starting a worksheet from it, and telling the children of a new release."""

from dataclasses import fields
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.fields import EXTRAS, FIELDS
from apps.failures.frozen import Frozen
from apps.failures.loading import load_worksheets
from apps.failures.methods.priority import PriorityTable
from apps.failures.methods.ratings import RATINGS, Rating
from apps.failures.models import Worksheet
from apps.failures.rows import FlatRow, is_live, read_rows
from apps.failures.services.worksheets import changing
from apps.notices.services import send
from apps.projects import access
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Membership, Project, Role
from apps.revisions.models import Revision, RevisionState
from apps.scales.tables import all_tables, create_table

from .models import Foundation, Lineage

_DRAFTED = [each.name for each in fields(RowDraft) if each.name in FIELDS]


def is_foundation(worksheet: Worksheet) -> bool:
    return Foundation.objects.filter(worksheet=worksheet).exists()


def set_foundation(user: User, worksheet: Worksheet, marked: bool) -> Writer:
    with changing(user, worksheet, "foundation.mark" if marked else "foundation.unmark") as (writer, worksheet):
        mark = Foundation.objects.filter(worksheet=worksheet).first()
        if marked != (mark is not None):
            writer.detail = {"name": worksheet.name}
            if mark:
                writer.delete(mark)
            else:
                writer.create(Foundation(worksheet=worksheet))
    return writer


def releases(user: User) -> QuerySet[Revision]:
    """The released revisions of the foundations that the user may see, the newest of each first."""
    found = Revision.objects.filter(
        state=RevisionState.RELEASED, worksheet__foundation_mark__isnull=False, worksheet__archived=False
    )
    order = ("worksheet__project__name", "worksheet__name", "worksheet_id", "-number")
    return access.visible(found, user, via="worksheet__project").select_related("worksheet__project").order_by(*order)


def children(user: User, worksheet: Worksheet) -> QuerySet[Lineage]:
    """Those in the user's own projects."""
    found = Lineage.objects.filter(start__worksheet=worksheet, child__archived=False).defer("ids").order_by("pk")
    return access.visible(found, user, via="child__project").select_related("child__project", "start")


def start_from(
    user: User, project: Project, revision: UUID, name: str = "", *, once: Idempotency | None = None
) -> Worksheet:
    access.require(user, project.pk, Role.EDITOR)
    release = releases(user).filter(pk=revision).first()
    if release is None:
        raise ValidationError({"revision": _("Choose a released revision of a foundation in one of your projects.")})
    frozen = release.read()
    with transaction.atomic():
        draft = _draft(frozen, name or frozen.name)
        # The table comes after the rows, since making one takes the project's lock.
        [child] = load_worksheets(user, project, [draft])
        Lineage.objects.create(child=child, start=release, ids=_ids(frozen, child))
        table = _table_key(user, project, frozen.table)
        with writing(project.pk, user, "foundation.start", scope=child.pk, once=once) as writer:
            if not writer.repeated:
                writer.detail = {"name": child.name}
                writer.update(child, ap_table=table)
        if writer.repeated and writer.change:
            child = project.worksheets.filter(pk__in=[writer.change.scope]).get()
            transaction.set_rollback(True)
    return child


def _draft(frozen: Frozen, name: str) -> WorksheetDraft:
    places = {column["id"]: place for place, column in enumerate(frozen.columns)}

    def drafted(row: FlatRow) -> RowDraft:
        return RowDraft(
            **{key: row[key] for key in _DRAFTED},
            actions=[
                ActionDraft(each["text"], rating=Rating(*(each[rating] for rating in RATINGS)))
                for each in filter(is_live, row["actions"])
            ],
            custom={places[pk]: text for pk, text in row["custom"].items()},
            extras={key: row[key] for key in EXTRAS if row.get(key) not in (None, "")},
        )

    return WorksheetDraft(
        name,
        list(map(drafted, frozen.rows)),
        scale=frozen.scale,
        columns=[column["name"] for column in frozen.columns],
        # Its values, such as the document's number and its authors, are the foundation's own.
        title_block=[(each["label"], "") for each in frozen.title_block],
        kind=frozen.kind,
        design_life=frozen.design_life,
        mission_time=frozen.mission_time,
    )


def _ids(frozen: Frozen, child: Worksheet) -> dict[str, str]:
    pairs: list[tuple[Any, Any]] = list(zip(frozen.columns, child.columns.values("id"), strict=True))
    for theirs, ours in zip(frozen.rows, read_rows(child), strict=True):
        pairs += [(theirs, ours), *zip(filter(is_live, theirs["actions"]), ours["actions"], strict=True)]
    return {theirs["id"]: str(ours["id"]) for theirs, ours in pairs}


def _table_key(user: User, project: Project, table: PriorityTable | None) -> str:
    """The child rates as the release did. A project's own table is copied, unless the child's project has its like."""
    if table is None:
        return ""
    tables = all_tables(project)
    alike = [
        key for key, own in tables.items() if (own.cells, own.action_severity) == (table.cells, table.action_severity)
    ]
    if project.ap_table in alike:
        return ""
    if alike:
        return table.key if table.key in alike else alike[0]
    taken = {str(own.name).casefold() for own in tables.values()}
    names = (table.name, *(f"{table.name[:90]} ({number})" for number in range(2, len(taken) + 3)))
    name = next(each for each in names if each.casefold() not in taken)
    return str(create_table(user, project, name, table.scale, table.bands, table.action_severity).pk)


def tell_children(writer: Writer, release: Revision) -> None:
    """The notice belongs to the foundation's project, so it reaches only those editors who may see that."""
    if not is_foundation(release.worksheet):
        return
    living = Worksheet.objects.filter(
        lineage__start__worksheet=release.worksheet, archived=False, project__archived=False
    )
    for child in living:
        editors = Membership.objects.filter(project=child.project_id, role__in=(Role.EDITOR, Role.OWNER))
        send(
            writer.project,
            writer.user,
            editors.values_list("user", flat=True),
            "foundation.released",
            subject=child.name,
            excerpt=f"{release.worksheet.name} (Rev. {release.number})",
            url=reverse("worksheet-foundation", args=[child.pk]),
        )
