"""`faultsheet serve`: the database, the migrations, a worker and the web server."""

import asyncio
import os
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

import uvicorn

from config.runtime import access, memory, network, signals, startup
from config.runtime.supervisor import supervised

#: A client sends nothing but its presence, and the default of 16 MB is parsed on the loop that every socket shares.
MAX_SOCKET_MESSAGE_BYTES = 64 * 1024
_GRACE_SECONDS = 3


def serve(host: str, port: int, *, worker: bool = True) -> None:
    folder = startup.data_folder()
    # Such a process keeps nothing of its own, so several may share a folder, and with it the secret key.
    one_of_several = not worker and bool(os.environ.get("DATABASE_URL"))
    with nullcontext() if one_of_several else folder.serving(), network.listen(host, port) as listener:
        bound_address, port = listener.getsockname()[:2]
        addresses = access.addresses(host, port)
        if not one_of_several:
            folder.note_address(addresses[0])
        shared_key = os.environ["FAULTSHEET_SECRET_KEY"] if one_of_several else None
        os.environ.update(access.environment(host, bound_address, shared_key))
        startup.check_redis()
        with startup.django_ready(folder), supervised(folder, worker=worker):
            server = _Server(_config(), _greeting(addresses))
            memory.calm_collector()
            # After each query and each send, a thread waits this long for one that is busy. Python's 5 ms adds up.
            sys.setswitchinterval(0.001)
            signals.on_stop(server.ask_to_stop)
            # psycopg cannot use the event loop that Windows has by default.
            with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
                runner.run(server.serve([listener]))


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, greeting: str) -> None:
        super().__init__(config)
        self._greeting = greeting

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        if self.started:
            print(self._greeting, flush=True)

    def ask_to_stop(self) -> None:
        self.should_exit = True

    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        # uvicorn would raise the signal again as it returns, in the middle of our own clean-up.
        yield


def _config() -> uvicorn.Config:
    from django.conf import settings
    from django.urls import get_resolver

    from config.asgi import application

    get_resolver().check()  # Imports every view now, so that the first visitor does not wait for it.
    return uvicorn.Config(
        application,
        lifespan="on",
        ws="websockets-sansio",
        ws_max_size=MAX_SOCKET_MESSAGE_BYTES,
        ws_per_message_deflate=False,  # a change is small, and would be compressed anew for every socket
        access_log=False,
        log_config=None,
        server_header=False,
        forwarded_allow_ips=settings.TRUSTED_PROXIES,
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )


def _greeting(addresses: list[str]) -> str:
    from django.conf import settings
    from django.db import connection

    from apps.accounts.services import needs_setup

    lines = [f"Faultsheet is running at {addresses[0]}"]
    if settings.SECURE_SSL_REDIRECT:
        lines.append(f"Browsers must come through the HTTPS proxy: {settings.PUBLIC_URL}".rstrip(": "))
    else:
        lines += [f"From other computers: {address}" for address in addresses[1:]]
    if settings.SETUP_CODE and needs_setup():
        lines.append(f"Setup code for creating the administrator: {settings.SETUP_CODE}")
    connection.close()
    return "\n".join([*lines, f"Data folder: {settings.DATA_DIR}", "Press Ctrl-C to stop."])
