"""A project's WebSocket. docs/api.md describes its messages."""

import asyncio
import contextlib
import json
from typing import Any

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from django.http import Http404

from apps.accounts.authentication import bearer_secret
from apps.accounts.models import ApiToken, User
from apps.accounts.services import find_token

from .. import access
from .hub import Subscriber, hub
from .origins import is_ours

SIGNED_OUT, NO_ACCESS, TOO_SLOW = 4401, 4403, 4408
#: Escaped, a state must fit in a NOTIFY of 8,000 bytes.
MAX_STATE_CHARACTERS = 6000
MAX_BACKLOG = 2000


class ProjectSocket(AsyncWebsocketConsumer):
    subscriber: Subscriber | None = None
    token: ApiToken | None = None

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        # Channels skips `disconnect` after an error, as when the browser or the database goes during the greeting.
        try:
            await super().__call__(scope, receive, send)
        finally:
            if self.subscriber:
                hub.announce(self.subscriber, None)
            if hasattr(self, "sender"):
                self.sender.cancel()

    async def connect(self) -> None:
        # Accepted first, because a browser learns why it was turned away only from a close code.
        await self.accept()
        user = await database_sync_to_async(self._user)()
        if user is None:
            return await self.close(SIGNED_OUT)
        revision = await database_sync_to_async(self._revision)(user)
        if revision is None:
            return await self.close(NO_ACCESS)
        self.subscriber = Subscriber(str(self._project_id()), str(user.pk), str(user), asyncio.get_running_loop())
        self.subscriber.token = self.token.pk if self.token else None
        self.subscriber.session = None if self.token else user.session_stamp
        people = hub.join(self.subscriber)
        # Read again, so that no change falls between the revision announced and the first one delivered.
        revision = await database_sync_to_async(self._revision)(user)
        if revision is None:
            return await self.close(NO_ACCESS)
        hello = {"type": "hello", "connection": self.subscriber.connection, "revision": revision, "people": people}
        await self.send(json.dumps(hello))
        self.sender = asyncio.create_task(self._send_outbox(self.subscriber.outbox))

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        if self.token and self.token.read_only:
            return
        try:
            state = json.loads(text_data or "")["state"]
            size = len(json.dumps(state, allow_nan=False))
        except (ValueError, KeyError, TypeError, RecursionError):
            return
        subscribed = self.subscriber and self.subscriber.state is not None
        if self.subscriber and subscribed and isinstance(state, dict) and size <= MAX_STATE_CHARACTERS:
            hub.announce(self.subscriber, state)

    async def _send_outbox(self, outbox: asyncio.Queue[str | None]) -> None:
        with contextlib.suppress(OSError, RuntimeError):  # the browser has gone
            while (message := await outbox.get()) and outbox.qsize() < MAX_BACKLOG:
                await self.send(message)
            refusal = SIGNED_OUT if self.subscriber and self.subscriber.signed_out else NO_ACCESS
            await self.close(TOO_SLOW if message else refusal)

    def _project_id(self) -> Any:
        return self.scope["url_route"]["kwargs"]["pk"]

    def _user(self) -> User | None:
        headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in self.scope["headers"]}
        if secret := bearer_secret(headers.get("authorization", "")):
            self.token = find_token(secret)
            return self.token.user if self.token and not self.token.expired else None
        ours = is_ours(headers.get("origin", ""), headers.get("host", ""), secure=self.scope.get("scheme") == "wss")
        user = self.scope["user"]
        return user if ours and user.is_authenticated else None

    def _revision(self, user: User) -> int | None:
        try:
            return access.find_project(user, self._project_id()).revision
        except Http404:
            return None
