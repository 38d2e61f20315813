"""What a project's owners do with its webhooks."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.projects import access
from apps.projects.edits import same
from apps.projects.ledger import Writer, writing
from apps.projects.models import Project, Role
from apps.web.errors import Conflict

from . import signing, targets
from .models import Delivery, Kind, State, Webhook

MOST_WEBHOOKS = 20
MOST_ASKED = 20
#: How long a replaced secret still signs, beside the new one.
OVERLAP = timedelta(days=1)
SETTINGS = ("name", "url", "actions", "brief", "paused")


def find(user: User, pk: UUID, *, deleted: bool = False) -> Webhook:
    """For owners only, even to read. With `deleted`, a deleted one is found too."""
    hooks = Webhook.objects.select_related("project", "sender")
    hook = access.find(hooks if deleted else hooks.filter(deleted=False), user, pk)
    access.require(user, hook.project_id, Role.OWNER)
    return hook


def find_delivery(user: User, pk: UUID) -> Delivery:
    deliveries = Delivery.objects.filter(webhook__deleted=False).select_related("webhook__project")
    delivery = access.find(deliveries, user, pk, via="webhook__project")
    access.require(user, delivery.webhook.project_id, Role.OWNER)
    return delivery


def create(user: User, project: Project, *, after: int | None = None, **values: Any) -> Webhook:
    """It sends the changes after number `after`, or else those after its own creation."""
    with writing(project.pk, user, "webhook.create", role=Role.OWNER) as writer:
        targets.check(values["url"])
        _check_room(project)
        revision = writer.project.revision
        if after is not None and after > revision:
            raise ValidationError({"after": _("The latest change is number %(number)s.") % {"number": revision}})
        cursor = revision + 1 if after is None else after
        return writer.create(
            Webhook(project=project, sender=user, secret=signing.new_secret(), cursor=cursor, **values)
        )


def update(user: User, hook: Webhook, expected: dict[str, Any] | None = None, **values: Any) -> Webhook:
    """Makes the user its sender. A delivery that waits is tried at once, since the edit may be its cure."""
    with _changing(user, hook, "webhook.update") as (writer, hook):
        conflicts = [
            {"field": name, "value": values[name], "current": getattr(hook, name)}
            for name, seen in (expected or {}).items()
            if name in values and not same(seen, getattr(hook, name)) and values[name] != getattr(hook, name)
        ]
        if conflicts:
            raise Conflict(_("Someone has changed this webhook meanwhile. Reload the page to see how."), conflicts)
        if values.get("url", hook.url) != hook.url:
            targets.check(values["url"])
            writer.detail = {"name": hook.name, "address_changed": True}
        hook.deliveries.filter(state=State.PENDING).update(next_attempt_at=timezone.now())
        return writer.update(hook, sender=user, **values)


def replace_secret(user: User, hook: Webhook) -> Webhook:
    with _changing(user, hook, "webhook.secret") as (writer, hook):
        writer.detail = {"name": hook.name}
        until = timezone.now() + OVERLAP
        return writer.update(hook, secret=signing.new_secret(), old_secret=hook.secret, old_secret_until=until)


def delete(user: User, hook: Webhook) -> None:
    with _changing(user, hook, "webhook.delete") as (writer, hook):
        writer.detail = {"name": hook.name}
        writer.update(hook, deleted=True)


def restore(user: User, hook: Webhook) -> Webhook:
    """It goes on from the change at which it stopped."""
    with writing(hook.project_id, user, "webhook.restore", role=Role.OWNER) as writer:
        hook = writer.fresh(hook)
        if hook.deleted:
            _check_room(writer.project)
            writer.detail = {"name": hook.name}
            writer.update(hook, deleted=False, sender=user)
        return hook


def ping(user: User, hook: Webhook) -> Delivery:
    return _ask(user, hook, kind=Kind.PING)


def redeliver(user: User, delivery: Delivery) -> Delivery:
    """One that waits is tried now. One that has ended is sent once more, as a new delivery."""
    _require_owner(user, delivery.webhook)
    if Delivery.objects.filter(pk=delivery.pk, state=State.PENDING).update(next_attempt_at=timezone.now()):
        delivery.refresh_from_db()
        return delivery
    kind = Kind.REDELIVERY if delivery.number else Kind.PING
    return _ask(user, delivery.webhook, kind=kind, number=delivery.number, action=delivery.action)


def skip(user: User, delivery: Delivery) -> Delivery:
    """Gives up on a delivery, so that those behind it can go. The log records the gap."""
    with _changing(user, delivery.webhook, "webhook.skip") as (writer, hook):
        if not hook.deliveries.filter(pk=delivery.pk, state=State.PENDING).update(
            state=State.SKIPPED, next_attempt_at=None
        ):
            raise Conflict(_("This delivery is no longer waiting."))
        writer.detail = {"name": hook.name, "number": delivery.number}
    delivery.refresh_from_db()
    return delivery


@contextmanager
def _changing(user: User, hook: Webhook, action: str) -> Iterator[tuple[Writer, Webhook]]:
    with writing(hook.project_id, user, action, role=Role.OWNER, while_archived=True) as writer:
        hook = writer.fresh(hook)
        if hook.deleted:
            raise Conflict(_("Someone has just deleted this. Reload the page to see how things stand."))
        yield writer, hook


def _require_owner(user: User, hook: Webhook) -> None:
    access.require(user, hook.project_id, Role.OWNER)
    user.limits.check_write(hook.project_id)


@transaction.atomic
def _ask(user: User, hook: Webhook, **values: Any) -> Delivery:
    _require_owner(user, hook)
    hook = Webhook.objects.select_for_update(no_key=True).get(pk=hook.pk)
    targets.check(hook.url)
    if hook.deliveries.filter(state=State.PENDING).exclude(kind=Kind.CHANGE).count() >= MOST_ASKED:
        raise Conflict(_("%(count)s deliveries are waiting already. Try again later.") % {"count": MOST_ASKED})
    return Delivery.objects.create(webhook=hook, **values)


def _check_room(project: Project) -> None:
    if project.webhooks.filter(deleted=False).count() >= MOST_WEBHOOKS:
        raise ValidationError(_("A project can have %(count)s webhooks at most.") % {"count": MOST_WEBHOOKS})
