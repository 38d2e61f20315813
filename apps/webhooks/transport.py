"""One POST to an allowed target. `http.client` follows no redirect and knows no proxy, which is why it is used."""

import http.client
import socket
import ssl
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import cache

from . import targets
from .models import Problem

#: For connecting, sending and reading together.
TIMEOUT_SECONDS = 10.0
ANSWER_BYTES = 1000


@dataclass(frozen=True)
class Outcome:
    #: Empty where the target took the message.
    problem: str = ""
    status: int | None = None
    #: The start of the target's answer, or the system's words for the fault.
    answer: str = ""
    retry_after: int = 0


class _Forbidden(Exception):
    pass


def post(url: str, headers: dict[str, str], body: bytes) -> Outcome:
    target = targets.allowed(url)
    if target is None:
        return Outcome(Problem.NOT_ALLOWED)
    deadline = time.monotonic() + TIMEOUT_SECONDS
    try:
        with _connect(target, deadline) as line, _cut_at(deadline, line):
            return _exchange(line, target, headers, body)
    except _Forbidden as error:
        return Outcome(Problem.LOCAL_ADDRESS, answer=str(error))
    except ssl.SSLCertVerificationError as error:
        return Outcome(Problem.CERTIFICATE, answer=error.verify_message)
    except (OSError, http.client.HTTPException) as error:
        # The timer's clock and ours may differ by a tick.
        if isinstance(error, TimeoutError) or time.monotonic() > deadline - 0.05:
            return Outcome(Problem.TIMEOUT)
        return Outcome(Problem.UNREACHABLE, answer=_printable(str(error)))


def _connect(target: targets.Target, deadline: float) -> socket.socket:
    """Looks the name up once, so that the address that is checked is the one that is used."""
    found = socket.getaddrinfo(target.host, target.port, type=socket.SOCK_STREAM)
    addresses = [str(entry[4][0]) for entry in found]
    for address in addresses:
        if not targets.may_connect(target.host, address):
            raise _Forbidden(address)
    for tried, address in enumerate(addresses[:-1]):
        with suppress(OSError):
            return socket.create_connection((address, target.port), _left(deadline) / (len(addresses) - tried))
    return socket.create_connection((addresses[-1], target.port), _left(deadline))


def _left(deadline: float) -> float:
    return max(deadline - time.monotonic(), 0.001)


@contextmanager
def _cut_at(deadline: float, line: socket.socket) -> Iterator[None]:
    """A socket's timeout starts again with each byte, so by itself it lets a slow target hold a worker for good."""
    line.settimeout(_left(deadline))
    with line.dup() as twin:  # TLS takes `line` over

        def cut() -> None:
            with suppress(OSError):
                twin.shutdown(socket.SHUT_RDWR)

        timer = threading.Timer(_left(deadline), cut)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()


def _exchange(line: socket.socket, target: targets.Target, headers: dict[str, str], body: bytes) -> Outcome:
    with closing(http.client.HTTPConnection(target.host, target.port)) as client:
        client.default_port = 443 if target.secure else 80
        client.sock = _tls().wrap_socket(line, server_hostname=target.host) if target.secure else line
        client.request("POST", target.path + target.query, body, {**headers, "Connection": "close"})
        with client.getresponse() as response:
            answer = b""
            with suppress(OSError, ValueError, http.client.HTTPException):  # the status has decided already
                answer = response.read(ANSWER_BYTES)
    problem = {2: "", 3: Problem.REDIRECT}.get(response.status // 100, Problem.REFUSED)
    wait = response.headers.get("Retry-After", "")[:9]
    text = _printable(answer.decode(errors="replace"))
    return Outcome(problem, response.status, text, int(wait) if wait.isdecimal() else 0)


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text[:ANSWER_BYTES]).strip()
