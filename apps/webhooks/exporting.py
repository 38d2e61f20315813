"""The delivery log as a table."""

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.tables.writing import Column, Table, Value

from . import messages, reading
from .models import Delivery, Webhook

MOST_LINES = 10_000


def log_table(hook: Webhook) -> Table:
    columns = [
        Column(_("When")),
        Column(_("No."), "number", 8),
        Column(_("Message"), width=32),
        Column(_("Kind"), width=12),
        Column(_("Status"), width=12),
        Column(_("Attempts"), "number", 10),
        Column("HTTP", "number", 8),
        Column(_("Latest answer"), width=50),
        Column("webhook-id", width=44),
    ]
    lines = [_line(each) for each in reading.log_of(hook)[:MOST_LINES]]
    return Table(_("Delivery log"), columns, lines, len(lines))


def _line(delivery: Delivery) -> list[Value]:
    latest = next(iter(reading.attempts_of(delivery)), {"status": None, "reason": "", "answer": ""})
    return [
        f"{timezone.localtime(delivery.created_at):%Y-%m-%d %H:%M:%S}",
        delivery.number,
        reading.subject_of(delivery),
        delivery.get_kind_display(),
        delivery.get_state_display(),
        delivery.attempt_count,
        latest["status"],
        ": ".join(str(part) for part in (latest["reason"], latest["answer"]) if part),
        messages.message_id(delivery),
    ]
