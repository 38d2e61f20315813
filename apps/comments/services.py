"""Writes to comment threads. Each gives its writer, whose log entry names the thread in `detail`."""

import unicodedata
from collections.abc import Iterable
from uuid import UUID

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Exists, OuterRef, Prefetch, QuerySet
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.fields import FIELDS, Field, custom_field, fields_for
from apps.failures.models import Row, Worksheet
from apps.failures.services.worksheets import changing
from apps.notices import services as notices
from apps.projects.ledger import Idempotency, Writer
from apps.projects.models import Role
from apps.web.errors import Conflict

from .mentions import find_mentions
from .models import Comment, Thread

_HAS_ROW = Exists(Row.objects.filter(pk=OuterRef("row")))


def count_open_threads(worksheet: Worksheet) -> int:
    """Those on a deleted row do not count until it is restored."""
    return Thread.objects.filter(_HAS_ROW, worksheet=worksheet, resolved_at=None).count()


def read_threads() -> QuerySet[Thread]:
    """Oldest first, with their comments and `row_deleted`."""
    comments = Prefetch("comments", Comment.objects.select_related("author"))
    threads = Thread.objects.annotate(row_deleted=~_HAS_ROW).select_related("resolved_by")
    return threads.prefetch_related(comments).order_by("created_at", "id")


def fields_of(worksheet: Worksheet) -> dict[str, Field]:
    custom = (custom_field(column.pk, column.name) for column in worksheet.columns.all())
    return FIELDS | fields_for(worksheet.kind) | {field.key: field for field in custom}


def start_thread(
    user: User, worksheet: Worksheet, row: UUID, field: str, text: str, *, once: Idempotency | None = None
) -> Writer:
    with changing(user, worksheet, "comment.add", once=once, role=Role.REVIEWER) as (writer, worksheet):
        if not writer.repeated:
            place = _place(worksheet, row, field)
            thread = writer.create(Thread(worksheet=worksheet, row=row, field=field, place=place))
            _add(writer, thread, text, [])
    return writer


def reply(user: User, thread: Thread, text: str, *, once: Idempotency | None = None) -> Writer:
    """A reply reopens a resolved thread, where it would otherwise go unseen."""
    with changing(user, thread.worksheet, "comment.reply", once=once, role=Role.REVIEWER) as (writer, _worksheet):
        if not writer.repeated:
            thread = writer.update(writer.fresh(thread), resolved_by=None, resolved_at=None)
            _add(writer, thread, text, _participants(thread))
    return writer


def set_resolved(user: User, thread: Thread, resolved: bool, *, once: Idempotency | None = None) -> Writer:
    action = "comment.resolve" if resolved else "comment.reopen"
    with changing(user, thread.worksheet, action, once=once, role=Role.REVIEWER) as (writer, _worksheet):
        thread = writer.fresh(thread)
        if not writer.repeated and resolved != bool(thread.resolved_at):
            by, at = (user, timezone.now()) if resolved else (None, None)
            writer.update(thread, resolved_by=by, resolved_at=at)
            _describe(writer, thread)
            _tell(writer, thread, _participants(thread), action)
    return writer


def edit_comment(
    user: User, comment: Comment, text: str, expected: str | None = None, *, once: Idempotency | None = None
) -> Writer:
    """Only someone whom the edit adds gets a notice."""
    thread = comment.thread
    with changing(user, thread.worksheet, "comment.edit", once=once, role=Role.REVIEWER) as (writer, _worksheet):
        comment = _own(writer, comment)
        text, mentions = _parse(writer, text)
        if writer.repeated or text == comment.text:
            return writer
        if expected not in (None, comment.text):
            both = {"comment": str(comment.pk), "value": text, "expected": expected, "current": comment.text}
            raise Conflict(_("You have changed this comment in another window. Nothing was saved."), [both])
        added = _users(mentions) - _users(comment.mentions)
        writer.update(comment, text=text, mentions=mentions, edited_at=timezone.now())
        _describe(writer, thread)
        _tell(writer, thread, added, "comment.mention", text)
    return writer


def delete_comment(user: User, comment: Comment) -> Writer:
    """A thread goes with its last comment."""
    thread = comment.thread
    with changing(user, thread.worksheet, "comment.delete", role=Role.REVIEWER) as (writer, _worksheet):
        writer.delete(_own(writer, comment))
        if not thread.comments.exclude(pk=comment.pk).exists():
            writer.delete(writer.fresh(thread))
        _describe(writer, thread)
    return writer


def _place(worksheet: Worksheet, row: UUID, key: str) -> str:
    field = fields_of(worksheet).get(key)
    if field is None:
        raise ValidationError({"field": _("This worksheet has no column “%(name)s”.") % {"name": key[:60]}})
    mode = Row.objects.filter(worksheet=worksheet, pk=row).values_list("mode__text", flat=True).first()
    if mode is None:
        raise Conflict(_("A row is no longer in this worksheet."), [{"row": str(row), "reason": "deleted"}])
    return f"{Truncator(' '.join(mode.split()) or worksheet.name).chars(80)} · {field.label}"[:200]


def _add(writer: Writer, thread: Thread, text: str, participants: Iterable[UUID]) -> None:
    text, mentions = _parse(writer, text)
    writer.create(Comment(thread=thread, author=writer.user, text=text, mentions=mentions))
    _describe(writer, thread)
    _tell(writer, thread, _users(mentions), "comment.mention", text)
    _tell(writer, thread, set(participants) - _users(mentions), "comment.reply", text)


def _parse(writer: Writer, text: str) -> tuple[str, list[dict[str, str]]]:
    text = unicodedata.normalize("NFC", text).replace("\r\n", "\n").strip()
    return text, find_mentions(text, User.objects.filter(memberships__project=writer.project))


def _own(writer: Writer, comment: Comment) -> Comment:
    if comment.author_id != writer.user.pk:
        raise PermissionDenied(_("Only its author can change or delete a comment."))
    return writer.fresh(comment)


def _users(mentions: list[dict[str, str]]) -> set[UUID]:
    return {UUID(mention["user"]) for mention in mentions}


def _participants(thread: Thread) -> set[UUID]:
    """Everyone who has written in it, or is mentioned in it."""
    return {user for each in thread.comments.all() for user in (each.author_id, *_users(each.mentions))}


def _describe(writer: Writer, thread: Thread) -> None:
    writer.detail = {"thread": thread.pk, "name": thread.place}


def _tell(writer: Writer, thread: Thread, users: set[UUID], kind: str, text: str = "") -> None:
    url = thread.get_absolute_url()
    notices.send(writer.project, writer.user, users, kind, subject=thread.place, excerpt=text, url=url)
