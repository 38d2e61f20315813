"""Kills each part of a real installation while browsers and scripts edit, a file is imported and another exported."""

import json
import urllib.error
from contextlib import ExitStack, contextmanager

import psutil
import pytest
import redis
from playwright.sync_api import expect

from apps.projects import chain
from tests.config.servers import eventually

from .rig import HELD
from .work import Export, Import, logged_causes, scripts_editing

pytestmark = [pytest.mark.slow, pytest.mark.redis, pytest.mark.browser]
_PATIENCE = 60_000


@contextmanager
def busy(rig, grids, name):
    """Enters with an import, an export and a browser's edit each a step from its commit. Yields the gate's opener."""
    typist, watcher = grids
    texts = [f"{HELD} by {name}", f"typed after {name}"]
    with scripts_editing(rig):
        with ExitStack() as gate:
            wait_for = gate.enter_context(rig.gate())
            work = [Import(rig), Export(rig)]
            watcher.ask("void (window.job = followJob(argument))", work[0].job, module="../lib/jobs", name="followJob")
            typist.enter(4, "cause", texts[0])
            wait_for(3)
            assert work[0].stored() == (0, 0, 0)
            typist.enter(5, "cause", texts[1])
            yield gate.close
        for grid in grids:
            expect(grid.cell(4, "cause")).to_have_text(texts[0], timeout=_PATIENCE)
            expect(grid.cell(5, "cause")).to_have_text(texts[1], timeout=_PATIENCE)
        typist.answered()
        for each in work:
            each.check()
        assert watcher.page.evaluate("window.job") == rig.ended(work[0].job)["result"]
    assert logged_causes(rig, rig.made["browsers"], name) == texts
    expect(watcher.page.locator(".sheet-saving")).to_have_text("Saved", timeout=_PATIENCE)
    assert_logs_are_whole(rig)


def assert_logs_are_whole(rig):
    for project, revision, head in rig.sql("SELECT id, revision, head FROM projects_project"):
        changes = rig.sql("SELECT body, hash FROM projects_change WHERE project_id = %s ORDER BY number", project)
        entries, hashes = [json.loads(body) for body, _ in changes], [chain.digest(body) for body, _ in changes]
        assert [entry["number"] for entry in entries] == list(range(1, revision + 1))
        assert [*(entry["previous"] for entry in entries[1:]), head] == hashes


def test_the_web_server_is_killed_with_an_edit_committed_and_not_answered(rig, grids):
    with busy(rig, grids, "the web server") as open_gate:
        rig.kill_web()
        open_gate()
        eventually(lambda: logged_causes(rig, rig.made["browsers"], "the web server"))
        for grid in grids:
            expect(grid.page.locator(".sheet-saving")).to_have_text("Offline")
        rig.start_web()


def test_the_worker_is_killed(rig, grids):
    with busy(rig, grids, "the worker"):
        rig.kill_worker()


def test_redis_is_killed_and_jobs_go_on_without_it(rig, grids):
    with busy(rig, grids, "Redis") as open_gate:
        rig.kill_redis()
        open_gate()
        Import(rig).check()
    rig.start_redis()
    with redis.Redis.from_url(rig.redis_url) as client:
        eventually(lambda: "cmdstat_brpop" in client.info("commandstats"))


def test_the_database_is_killed_and_stays_away(rig, grids, visit):
    typist = grids[0]
    with busy(rig, grids, "the database"), rig.database_away():
        # The grid gives an edit up after three answers of 500.
        for _ in range(3):
            with typist.page.expect_response("**/edits/", timeout=_PATIENCE) as answer:
                pass
            assert answer.value.status == 503
        expect(typist.page.locator(".sheet-saving")).to_have_text("Offline")
        with pytest.raises(urllib.error.HTTPError, match="503"):
            rig.server.get("healthz")
        latecomer = visit(f"/projects/{rig.made['browsers']['project']}/worksheets/", locale="ko")
        expect(latecomer.locator("h1")).to_have_text("데이터베이스를 기다리는 중")
    expect(latecomer.get_by_role("link", name="Pump").first).to_be_visible(timeout=_PATIENCE)
    assert "The database is not available" in rig.log
    assert "Traceback" not in rig.log


def test_a_job_that_is_interrupted_every_time_fails_visibly_and_leaves_nothing(rig):
    with rig.gate() as wait_for:
        doomed = Import(rig)
        for attempt in (1, 2, 3):
            query = "SELECT 1 FROM jobs_job WHERE id = %s AND attempts = %s"
            eventually(lambda query=query, attempt=attempt: rig.sql(query, doomed.job, attempt))
            wait_for(1)
            rig.sql("SELECT pg_terminate_backend(pid, 5000) FROM pg_locks WHERE locktype = 'advisory' AND NOT granted")
        job = rig.ended(doomed.job)
    assert (job["state"], doomed.stored()) == ("failed", (0, 0, 0))
    assert "interrupted several times" in job["error"]


@pytest.mark.thorough
def test_only_the_postmaster_is_killed(rig, grids):
    with busy(rig, grids, "the postmaster"):
        rig.database.process().kill()


@pytest.mark.thorough
def test_redis_hangs_without_closing_its_connections(rig, grids):
    process = psutil.Process(rig.redis.pid)
    with busy(rig, grids, "a hang") as open_gate:
        process.suspend()
        try:
            open_gate()
            Import(rig).check()
        finally:
            process.resume()


@pytest.mark.thorough
def test_everything_is_killed_at_once(rig, grids):
    with busy(rig, grids, "everything"):
        with rig.database_away():
            rig.kill_redis()
            rig.kill_web()
        rig.start_redis()
        rig.start_web()


@pytest.mark.thorough
def test_a_worker_that_starts_while_redis_is_down_runs_jobs(rig, grids):
    with busy(rig, grids, "both"):
        rig.kill_redis()
        rig.kill_worker()
    rig.start_redis()
