"""What the benchmarks share: a real server on loopback, and a generated worksheet of any size.

Run a benchmark from the project's root, as `.venv/bin/python -m benchmarks.NAME`.
"""

import http.client
import json
import os
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xlsxwriter

ROOT = Path(__file__).resolve().parents[1]
HEADER = [
    *("Item", "Function", "Failure mode", "Effect", "Severity", "Cause", "Occurrence"),
    *("Prevention control", "Detection control", "Detection", "RPN", "Recommended action"),
]
_WORDS = "seal bearing shaft housing sensor valve connector 누유 마모 균열 단선 부식 진동 과열 pressure signal".split()  # noqa: SIM905


def sheet_lines(count: int) -> list[list[Any]]:
    """Seeded rows under `HEADER`: 40 an item, 20 a function, 4 a mode, 2 an effect; an action on every third."""
    chance = random.Random(count)
    lines: list[list[Any]] = []

    def text(label: str, number: int, words: int) -> str:
        return f"{label} {number} " + " ".join(chance.choices(_WORDS, k=words))

    for n in range(count):
        above = lines[-1] if lines else []
        shared = zip(("Item", "Function", "Mode", "Effect"), (40, 20, 4, 2), (1, 3, 3, 5), strict=True)
        line = [above[at] if n % run else text(label, n // run, words) for at, (label, run, words) in enumerate(shared)]
        s, o, d = above[4] if n % 2 else chance.randint(1, 10), chance.randint(1, 10), chance.randint(1, 10)
        action = "" if n % 3 else text("Action", n, 6)
        lines.append([*line, s, text("Cause", n, 5), o, text("Review", n, 2), text("Test", n, 2), d, s * o * d, action])
    return lines


def write_xlsx(path: Path, count: int) -> Path:
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("DFMEA")
        for number, line in enumerate([HEADER, *sheet_lines(count)]):
            sheet.write_row(number, 0, line)
    return path


@dataclass
class Server:
    """A running `faultsheet serve`. Django is set up in this process too, on the same database."""

    port: int
    pid: int
    folder: Path

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    def user(self, name: str) -> tuple[Any, str]:
        """A user and an API token of theirs."""
        from apps.accounts.models import User
        from apps.accounts.services import token_for_username

        token = token_for_username(name, create=True)
        return User.objects.get(username=name), token

    def cookie(self, user: Any) -> dict[str, str]:
        """A signed-in session, for Playwright's `add_cookies`."""
        from django.test import Client

        client = Client()
        client.force_login(user)
        return {"name": "sessionid", "value": client.cookies["sessionid"].value, "url": self.url}

    def worksheet(self, user: Any, count: int) -> Any:
        """A worksheet of `sheet_lines(count)`, in a new project that `user` owns."""
        from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
        from apps.failures.loading import load_worksheets
        from apps.projects.services import create_project

        names = [name.lower().replace(" ", "_") for name in HEADER[:10]]
        rows = [
            RowDraft(**dict(zip(names, line, strict=False)), actions=[ActionDraft(line[11])] if line[11] else [])
            for line in sheet_lines(count)
        ]
        return load_worksheets(user, create_project(user, name="Benchmark"), [WorksheetDraft(f"{count} rows", rows)])[0]


class Api:
    """One kept-alive connection to the REST API."""

    def __init__(self, server: Server, token: str) -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=300)
        self.token = token

    def call(self, method: str, path: str, body: Any = None, content_type: str = "application/json") -> Any:
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": content_type}
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        try:
            self.connection.request(method, f"/api/v1/{path}", data, headers)
            response = self.connection.getresponse()
        except ConnectionError:  # the server closes a connection that has been idle
            self.connection.close()
            self.connection.request(method, f"/api/v1/{path}", data, headers)
            response = self.connection.getresponse()
        answer = json.loads(response.read() or "null")
        assert response.status < 300, (response.status, answer)
        return answer


@contextmanager
def serving() -> Iterator[Server]:
    """Starts the product as a user would, with durable commits, in a temporary folder."""
    for name in ("DATABASE_URL", "REDIS_URL", "FAULTSHEET_SECRET_KEY"):
        os.environ.pop(name, None)
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            FAULTSHEET_DATA_DIR=str(Path(folder, "data")),
            DJANGO_SETTINGS_MODULE="config.settings",
            DJANGO_ALLOW_ASYNC_UNSAFE="true",  # Playwright keeps an event loop in this thread
        )
        command = [sys.executable, "-m", "config", "serve", "--port", "0"]
        with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
            try:
                assert process.stdout
                port = re.search(r":(\d+)/", process.stdout.readline())
                assert port, "the server did not start"
                from config.runtime import startup

                with startup.django_ready(startup.data_folder(), migrate=False):
                    yield Server(int(port[1]), process.pid, Path(folder))
            finally:
                process.terminate()
                process.communicate()


def percentile(values: list[float], share: float) -> float:
    return sorted(values)[min(int(len(values) * share), len(values) - 1)]
