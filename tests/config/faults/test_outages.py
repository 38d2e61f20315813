"""The parts of recovery that need no process killed."""

import json
from datetime import timedelta
from types import SimpleNamespace

import psycopg
import pytest
from django import db
from django.utils import timezone
from playwright.sync_api import expect
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from apps.accounts.services import create_token
from apps.failures.loading import load_worksheets
from apps.jobs import rescuing
from apps.jobs.models import Job
from apps.projects.live.socket import ProjectSocket
from apps.projects.models import Change, Project
from apps.projects.services import update_project
from config.runtime import supervisor
from tests.failures.grid.pages import GridPage, pump_draft


@pytest.mark.parametrize(
    ("cause", "status"),
    [
        (psycopg.OperationalError("connection refused"), 503),
        (psycopg.errors.AdminShutdown(), 503),
        (psycopg.errors.DiskFull(), 503),
        (psycopg.errors.DeadlockDetected(), 503),
        # Sending this again can never help, and would hold up every edit behind it.
        (psycopg.errors.ProgramLimitExceeded(), 500),
    ],
)
def test_only_what_may_pass_is_answered_with_503(client_as, monkeypatch, cause, status):
    def fail(self):
        raise db.OperationalError from cause

    client = client_as("editor")
    client.raise_request_exception = False
    monkeypatch.setattr("django.contrib.sessions.backends.db.SessionStore.load", fail)
    answers = [client.get("/api/v1/projects/"), client.get("/"), client.post("/")]
    assert [answer.status_code for answer in answers] == [status] * 3
    # A browser would follow a refresh with a GET, and so drop what the form held.
    assert ["Refresh" in answer for answer in answers] == [False, status == 503, False]


def test_a_job_is_stranded_only_if_it_is_due_and_nobody_runs_it(team, project):
    def job(state, age, attempts):
        made = timezone.now() - timedelta(seconds=age)
        values = {"state": state, "attempts": attempts, "created_at": made}
        return str(Job.objects.create(project=project, user=team["owner"], **values).pk)

    job("queued", -60, 0), job("queued", 900, 1), job("done", 900, 1), job("cancelled", 900, 0)
    with db.connection.cursor() as cursor:
        for _ in range(16):  # Enough for keys of both signs.
            cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [job("running", 900, 1)])
    expected = [job("running", 800, 1), job("queued", 700, 0)]
    assert rescuing.stranded() == expected


def test_a_socket_that_fails_during_its_greeting_leaves_no_ghost(server, team, project, monkeypatch):
    def open_as(role):
        headers = {"Authorization": f"Bearer {create_token(team[role], 'test')[1]}"}
        return connect(f"ws{server[4:]}/ws/projects/{project.pk}/", additional_headers=headers, proxy=None)

    def lose_the_database_once_joined(self, user):
        if self.subscriber:
            raise db.OperationalError from psycopg.errors.AdminShutdown()
        return project.revision

    with open_as("viewer") as watcher:
        watcher.recv(20)
        monkeypatch.setattr(ProjectSocket, "_revision", lose_the_database_once_joined)
        with open_as("editor") as unlucky, pytest.raises(ConnectionClosed):
            unlucky.recv(20)
        messages = (json.loads(watcher.recv(20)) for _ in range(5))
        assert any(("Editor", None) in [(p["name"], p["state"]) for p in each.get("people", [])] for each in messages)


def test_what_keeps_dying_is_started_less_and_less_often_until_it_has_lasted(monkeypatch):
    now, starts = 0, []

    def mend():
        if dead := now < 70 or now >= 200:
            starts.append(now)
        return dead

    monkeypatch.setattr(supervisor, "time", SimpleNamespace(monotonic=lambda: now))
    part = supervisor._Part(mend)
    while now < 202:
        part.look()
        now += 0.5
    assert starts == [0, 0.5, 1.5, 3.5, 7.5, 15.5, 31.5, 61.5, 200, 200.5, 201.5]


@pytest.mark.browser
@pytest.mark.parametrize("noticed_by", ["revision", "hash"])
def test_a_page_starts_over_when_the_server_has_gone_back_in_time(team, project, open_page, noticed_by):
    [worksheet] = load_worksheets(team["editor"], project, [pump_draft()])
    backup = Project.objects.values("name", "revision", "head").get()
    page = open_page("editor", "/")
    sockets = []
    page.route_web_socket("**/ws/**", lambda socket: sockets.append((socket, socket.connect_to_server())))
    page.goto(worksheet.get_absolute_url())
    grid = GridPage(page)
    grid.enter(5, "cause", "Not in the backup")
    grid.answered()

    Change.objects.filter(number__gt=backup["revision"]).delete()
    Project.objects.update(**backup)
    cause = worksheet.rows.order_by("position").last().cause
    type(cause).objects.filter(pk=cause.pk).update(text="Short circuit")
    if noticed_by == "hash":
        for name in ("Others have", "gone on since"):
            update_project(team["owner"], project, name=name)
    else:
        for end in sockets[-1]:
            end.close()
    expect(grid.cell(5, "cause")).to_have_text("Short circuit")
