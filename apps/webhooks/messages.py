"""What a delivery says."""

import json

from apps.projects.models import Change

from .models import Delivery, Webhook

#: A larger change is sent without its values, since many servers refuse more.
MOST_BYTES = 900_000
_OUTLINE = ("format", "project", "number", "at", "action", "scope", "previous", "hash")


def message_id(delivery: Delivery) -> str:
    """The same whenever one change is sent to one webhook, so that the receiver can drop repeats."""
    return f"msg_{delivery.webhook_id.hex}_{delivery.number}" if delivery.number else f"msg_{delivery.pk.hex}"


def body_of(hook: Webhook, delivery: Delivery) -> bytes:
    head = {"webhook": str(hook.pk), "project": str(hook.project_id), "marking": hook.project.marking}
    if delivery.number is None:
        return _encoded({"type": "ping", **head})
    change = Change.objects.only("body", "hash").get(project=hook.project_id, number=delivery.number)
    entry = change.as_dict()
    if brief := hook.brief or len(change.body.encode()) > MOST_BYTES:
        entry = {name: entry[name] for name in _OUTLINE}
    return _encoded({"type": "change", **head, "brief": brief, "change": entry})


def _encoded(message: dict[str, object]) -> bytes:
    return json.dumps(message, ensure_ascii=False, separators=(",", ":")).encode()
