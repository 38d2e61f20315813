"""Counts within a period, kept in PostgreSQL so that every web process sees the same ones."""

from datetime import datetime, timedelta
from ipaddress import ip_network
from math import ceil

from django.db import connection
from django.http import HttpRequest
from django.utils import timezone

from apps.web.addresses import client_address

_ADD = """
    INSERT INTO accounts_counter AS old (key, count, ends_at) VALUES (%(key)s, %(amount)s, %(ends_at)s)
    ON CONFLICT (key) DO UPDATE SET
        count = CASE WHEN old.ends_at > %(now)s THEN old.count + %(amount)s ELSE %(amount)s END,
        ends_at = CASE WHEN old.ends_at > %(now)s THEN old.ends_at ELSE %(ends_at)s END
    RETURNING count, ends_at
"""
_PRUNE = """
    DELETE FROM accounts_counter
    WHERE key IN (SELECT key FROM accounts_counter WHERE ends_at <= %s FOR UPDATE SKIP LOCKED)
"""


def add(key: str, period: timedelta, amount: int = 1) -> tuple[int, datetime]:
    """The new count, and the end of its period, which starts with the first count. Locks the key until the commit."""
    now = timezone.now()
    with connection.cursor() as cursor:
        cursor.execute(_ADD, {"key": key, "amount": amount, "now": now, "ends_at": now + period})
        count, ends_at = cursor.fetchone()
        if count == amount:
            cursor.execute(_PRUNE, [now])
    return count, ends_at


def seconds_until(moment: datetime) -> int:
    return max(ceil((moment - timezone.now()).total_seconds()), 1)


def network_of(request: HttpRequest) -> str:
    """One IPv6 machine can take any address of its /64."""
    address = client_address(request)
    return str(ip_network(f"{address}/64", strict=False)) if ":" in address else address
