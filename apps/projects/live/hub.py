"""Passes changes and presence to this process's open sockets, from one PostgreSQL LISTEN.

The hub promises neither order nor completeness. Changes are numbered, and a client that sees a gap, or a heartbeat
ahead of it, catches up from the log.
"""

import asyncio
import contextlib
import json
import logging
import threading
import time
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID, uuid4

import psycopg
from django.db import connection

from apps.accounts.models import session_stamp
from apps.accounts.services import still_valid

from ..ledger import CHANNEL
from ..models import Change, Project

PRESENCE_CHANNEL = "faultsheet_presence"
BROADCAST_CHANNEL = "faultsheet_broadcast"
HEARTBEAT_SECONDS = 10
#: Presence is sent in batches this far apart; for more than ten sockets, further in proportion.
_TICK_SECONDS = 0.1

# These run for every edit, where the ORM would cost more than the queries.
_CHANGES = "SELECT body, hash FROM projects_change WHERE project_id = %s AND number = ANY(%s) ORDER BY number"
_MEMBERS = """
    SELECT user_id::text, password, session_epoch
    FROM projects_membership JOIN accounts_user ON accounts_user.id = user_id
    WHERE project_id = %s AND is_active
"""

logger = logging.getLogger(__name__)


def _query(sql: str, *parameters: Any) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters)
        return cursor.fetchall()


def broadcast(project_id: UUID, message: dict[str, Any]) -> None:
    """Sends a short message, which has a `type`, to the project's sockets in every process, once the caller commits.

    It is in no log, so a page must be able to read what it missed elsewhere.
    """
    _query("SELECT pg_notify(%s, %s)", BROADCAST_CHANNEL, f"{project_id} {json.dumps(message)}")


@dataclass(eq=False)
class Subscriber:
    project: str
    user: str
    name: str
    loop: asyncio.AbstractEventLoop
    #: Messages as JSON text, or None to end the socket for lack of access.
    outbox: asyncio.Queue[str | None] = field(default_factory=asyncio.Queue)
    connection: str = field(default_factory=lambda: uuid4().hex)
    #: Whatever the page says of itself: its worksheet, its cell. None once it has left.
    state: dict[str, Any] | None = field(default_factory=dict)
    #: The API token that opened the socket, which ends with it.
    token: UUID | None = None
    #: Or else the `session_stamp` of its user at that time.
    session: str | None = field(default=None, repr=False)
    #: Whether it was ended because its session was, rather than for lack of access.
    signed_out: bool = False

    def presence(self) -> dict[str, Any]:
        return {"connection": self.connection, "user": self.user, "name": self.name, "state": self.state}


def _deliver(subscribers: list[Subscriber], message: str | None) -> None:
    """Wakes an event loop once for all its sockets."""

    def put(loop: asyncio.AbstractEventLoop) -> None:
        for subscriber in subscribers:
            if subscriber.loop is loop:
                subscriber.outbox.put_nowait(message)

    for loop in {subscriber.loop for subscriber in subscribers}:
        with contextlib.suppress(RuntimeError):  # the server has stopped
            loop.call_soon_threadsafe(put, loop)


class Hub:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._subscribers: set[Subscriber] = set()
        self._unannounced: set[Subscriber] = set()
        #: Everyone in any process: (project, connection) to when it was last heard from, and its presence.
        self._present: dict[tuple[str, str], tuple[float, dict[str, Any]]] = {}
        self._thread: threading.Thread | None = None

    def join(self, subscriber: Subscriber) -> list[dict[str, Any]]:
        """Starts delivering to `subscriber`, and gives who else is in the project."""
        with self._lock:
            self._subscribers.add(subscriber)
            self._unannounced.add(subscriber)
            if self._thread is None:
                self._thread = threading.Thread(target=self._run, name="live-hub", daemon=True)
                self._thread.start()
            return [entry for (project, _), (_, entry) in self._present.items() if project == subscriber.project]

    def announce(self, subscriber: Subscriber, state: dict[str, Any] | None) -> None:
        with self._lock:
            subscriber.state = state
            self._unannounced.add(subscriber)
            if state is None:
                self._subscribers.discard(subscriber)

    def _wanted(self) -> bool:
        """Whether anyone is left to serve. The thread ends, and its connection with it, when no one is."""
        with self._lock:
            if not self._subscribers and not self._unannounced:
                self._thread = None
                self._present.clear()
            return self._thread is threading.current_thread()

    def _run(self) -> None:
        while self._wanted():
            try:
                with psycopg.connect(**connection.get_connection_params(), autocommit=True) as listener:
                    listener.execute(f"LISTEN {CHANNEL}; LISTEN {PRESENCE_CHANNEL}; LISTEN {BROADCAST_CHANNEL}")
                    self._listen(listener)
            except Exception:
                logger.warning("Live updates are interrupted, and will be tried again", exc_info=True)
                with self._lock:
                    self._unannounced.clear()
                time.sleep(1)
            finally:
                connection.close()

    def _listen(self, listener: psycopg.Connection) -> None:
        next_heartbeat = next_tick = 0.0
        while self._wanted():
            now = time.monotonic()
            if now >= next_heartbeat:
                self._heartbeat(now)
                next_heartbeat = now + HEARTBEAT_SECONDS
            if now >= next_tick:
                self._publish_presence(listener)
                next_tick = now + _TICK_SECONDS * min(max(len(self._subscribers) / 10, 1), 10)
            payloads = defaultdict(list)
            for notice in listener.notifies(timeout=_TICK_SECONDS, stop_after=1):
                payloads[notice.channel].append(notice.payload)
            self._send_changes(payloads[CHANNEL])
            self._send_presence(map(json.loads, payloads[PRESENCE_CHANNEL]))
            self._send_broadcasts(payloads[BROADCAST_CHANNEL])

    def _send_broadcasts(self, notices: Iterable[str]) -> None:
        for notice in notices:
            project, message = notice.split(" ", 1)
            if self._in(project):
                self._dismiss_outsiders(project)
                self._send(project, message)

    def _send_changes(self, notices: Iterable[str]) -> None:
        numbers = defaultdict(list)
        for project, number in map(str.split, notices):
            numbers[project].append(int(number))
        for project in numbers.keys() & self._projects():
            found = [Change(body=body, hash=digest) for body, digest in _query(_CHANGES, project, numbers[project])]
            # Checked after the changes are read, so that nothing written after a removal can reach the removed.
            self._dismiss_outsiders(project)
            for change in found:
                self._send(project, f'{{"type":"change","change":{change.as_json()}}}')

    def _heartbeat(self, now: float) -> None:
        for pk, revision in Project.objects.filter(pk__in=self._projects()).values_list("pk", "revision"):
            self._dismiss_outsiders(str(pk))
            self._send(str(pk), json.dumps({"type": "heartbeat", "revision": revision}))
        with self._lock:
            self._unannounced |= self._subscribers
        silent = [(key[0], entry) for key, (at, entry) in self._present.items() if now - at > 3 * HEARTBEAT_SECONDS]
        self._send_presence((project, {**entry, "state": None}) for project, entry in silent)

    def _publish_presence(self, listener: psycopg.Connection) -> None:
        with self._lock:
            payloads = [json.dumps([each.project, each.presence()]) for each in self._unannounced]
            self._unannounced.clear()
        if payloads:
            listener.execute("SELECT pg_notify(%s, each) FROM unnest(%s::text[]) each", [PRESENCE_CHANNEL, payloads])

    def _send_presence(self, entries: Iterable[tuple[str, dict[str, Any]]]) -> None:
        news = defaultdict(list)
        with self._lock:
            for project, entry in entries:
                _, known = self._present.pop((project, entry["connection"]), (0, None))
                if entry["state"] is not None:
                    self._present[project, entry["connection"]] = (time.monotonic(), entry)
                if entry != known:
                    news[project].append(entry)
                if known is None and not any(each.connection == entry["connection"] for each in self._subscribers):
                    # The newcomer's process may only now have begun to listen, and so not know who is here.
                    self._unannounced |= {each for each in self._subscribers if each.project == project}
        for project, people in news.items():
            self._send(project, json.dumps({"type": "presence", "people": people}))

    def _dismiss_outsiders(self, project: str) -> None:
        subscribers = self._in(project)
        allowed = {user: session_stamp(*rest) for user, *rest in _query(_MEMBERS, project)}
        tokens = {subscriber.token for subscriber in subscribers if subscriber.token}
        ended = tokens - still_valid(tokens) if tokens else set()
        for subscriber in subscribers:
            stamp = allowed.get(subscriber.user)
            subscriber.signed_out = stamp is not None and subscriber.session not in (None, stamp)
            if stamp is None or subscriber.signed_out or subscriber.token in ended:
                self.announce(subscriber, None)
                _deliver([subscriber], None)

    def _send(self, project: str, message: str) -> None:
        _deliver(self._in(project), message)

    def _in(self, project: str) -> list[Subscriber]:
        with self._lock:
            return [subscriber for subscriber in self._subscribers if subscriber.project == project]

    def _projects(self) -> set[str]:
        with self._lock:
            return {subscriber.project for subscriber in self._subscribers}


hub = Hub()
