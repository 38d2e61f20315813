"""Every address in these tests, refused ones included, is that of a mock on loopback."""

import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest

from apps.webhooks import dispatching, services


def documented(page, language):
    """The code blocks of a page of the manual."""
    text = (Path(__file__).parents[2] / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.requests.append(SimpleNamespace(path=self.path, headers=self.headers, body=body))
        answer = self.server.answers.pop(0) if self.server.answers else 200
        if callable(answer):
            return answer(self)
        status, headers, text = answer if isinstance(answer, tuple) else (answer, {}, b"ok")
        self.send_response(status)
        for name, value in {"Content-Length": len(text), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(text)

    do_GET = do_POST

    def log_message(self, *args):
        pass


class Mock(ThreadingHTTPServer):
    """Answers from `answers`, and then with 200."""

    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), Receiver)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.requests, self.answers = [], []
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def messages(self):
        return [json.loads(each.body) for each in self.requests]

    def numbers(self):
        return [each["change"]["number"] for each in self.messages() if each["type"] == "change"]


@pytest.fixture
def mocks():
    started = []

    def start(tls=None):
        started.append(Mock(tls))
        return started[-1]

    yield start
    for each in started:
        each.shutdown()
        each.server_close()


@pytest.fixture
def target(mocks, settings):
    """A mock whose /hooks is on the allow-list."""
    mock = mocks()
    settings.WEBHOOK_TARGETS = [f"{mock.url}/hooks"]
    return mock


@pytest.fixture
def hook(team, project, target):
    """Its creation is change 5."""
    return services.create(team["owner"], project, name="PLM", url=f"{target.url}/hooks/fmea?key=private")


@pytest.fixture
def work(monkeypatch):
    """Does what a worker would do now, in this thread."""
    queue = []
    monkeypatch.setattr(dispatching, "_send", queue.append)

    def run():
        dispatching.dispatch()
        for _ in range(200):
            if not queue:
                return
            dispatching.take_turn(queue.pop(0))
        raise AssertionError("the worker never rests")

    return run
