"""Real Chromium against the real ASGI application, served from a thread of the test process."""

import os
import shutil
import socket
import threading
import time

import pytest
import uvicorn
from django.conf import settings

from apps.jobs.tasks import run_job

#: Keeps Chromium from reaching for the internet.
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
#: Playwright would click a new page's button before its script has run. This makes it wait, as a hand would.
UNHURRIED = """{
  const sheet = new CSSStyleSheet();
  sheet.replaceSync("button { pointer-events: none !important }");
  document.adoptedStyleSheets.push(sheet);
  document.addEventListener("DOMContentLoaded", () => sheet.replaceSync(""));
}"""
#: The kinds of the ASGI calls that the server has not finished.
_under_way = []


def _hub_runs():
    return any(thread.name == "live-hub" for thread in threading.enumerate())


def find_chromium():
    # The headless shell is the same engine without a window's parts, which cost half a second for each new page.
    names = (os.environ.get("CHROMIUM"), "chromium-headless-shell", "chromium", "chromium-browser")
    names += ("google-chrome", "chrome", "msedge")
    return next((path for name in names if name and (path := shutil.which(name))), None)


@pytest.fixture(scope="session")
def chromium():
    path = find_chromium()
    if path is None:
        pytest.skip("No Chromium was found on PATH or in CHROMIUM")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=15_000)
    # Playwright keeps an event loop in this thread, which Django would take for asynchronous code.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="session")
def _web_server(django_db_setup):
    from config.asgi import application

    async def counted(scope, receive, send):
        _under_way.append(scope["type"])
        try:
            await application(scope, receive, send)
        finally:
            _under_way.remove(scope["type"])

    listener = socket.create_server(("127.0.0.1", 0))
    server = uvicorn.Server(uvicorn.Config(counted, log_level="warning", timeout_graceful_shutdown=1))
    thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
    thread.start()
    while not server.started:
        time.sleep(0.01)
    yield f"http://127.0.0.1:{listener.getsockname()[1]}"
    server.should_exit = True
    thread.join(5)


@pytest.fixture
def server(_web_server, transactional_db, monkeypatch):
    """The address of a running server. Its jobs run in threads."""
    jobs = []

    def send(job_id):
        jobs.append(threading.Thread(target=run_job, args=[job_id]))
        jobs[-1].start()

    monkeypatch.setattr("apps.jobs.services._send", send)
    yield _web_server
    # The tables are emptied next, which would deadlock with a request or a hub that is still reading them.
    deadline = time.monotonic() + 30
    while (set(_under_way) - {"lifespan"} or _hub_runs()) and time.monotonic() < deadline:
        time.sleep(0.02)
    for job in jobs:
        job.join()


@pytest.fixture
def open_page(chromium, server, request):
    """Opens `path` in a new browser, signed in as `role` of `team`. A script error on any page fails the test."""
    contexts, errors = [], []

    def record(message):
        if (
            message.type == "error"
            and "Failed to load resource" not in message.text
            and "WebSocket" not in message.text
        ):
            errors.append(message.text)

    def open_as(role, path, language="en", **options):
        options = {"viewport": {"width": 1366, "height": 768}, "locale": language, **options}
        contexts.append(context := chromium.new_context(base_url=server, **options))
        context.set_default_timeout(15_000)
        context.add_init_script(UNHURRIED)
        if role:
            session = request.getfixturevalue("client_as")(role).cookies[settings.SESSION_COOKIE_NAME]
            context.add_cookies([{"name": session.key, "value": session.value, "url": server}])
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error.stack or str(error)))
        page.on("console", record)
        page.goto(path)
        return page

    yield open_as
    for context in contexts:
        context.close()
    assert errors == []
