"""A whole installation to break: `faultsheet serve`, its embedded database, and a Redis. Only these are signalled."""

import json
import shutil
import subprocess
import urllib.error
from contextlib import contextmanager, suppress
from http.client import HTTPException

import psutil
import psycopg
import redis
from fasteners import InterProcessLock

from config.runtime.database import EmbeddedDatabase
from config.runtime.network import free_port
from tests.config.servers import Server, alive, eventually, run

#: An edit with this word in it stops at the gate.
HELD = "held"
_GATE = (0x47415445, 1)
# Stops a job just before it is marked done, and an edit inside its COMMIT: all is written, and nothing is committed.
_TRIGGERS = f"""
    CREATE FUNCTION gate() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN PERFORM pg_advisory_xact_lock_shared{_GATE}; RETURN NEW; END';
    CREATE TRIGGER gate BEFORE UPDATE ON jobs_job FOR EACH ROW WHEN (NEW.state = 'done') EXECUTE FUNCTION gate();
    CREATE CONSTRAINT TRIGGER gate AFTER INSERT ON projects_change INITIALLY DEFERRED
        FOR EACH ROW WHEN (strpos(NEW.body, '{HELD} ') > 0) EXECUTE FUNCTION gate();
"""


def prepare():
    """Runs in the installation's own shell: a session, and two projects with a worksheet each."""
    from django.test import Client

    from apps.accounts.models import User
    from apps.failures.loading import load_worksheets
    from apps.projects.services import create_project
    from tests.failures.grid.pages import pump_draft

    user = User.objects.get(username="engineer")
    client = Client()
    client.force_login(user)
    made = {"cookies": {k: v.value for k, v in client.cookies.items()}}
    for name in ("browsers", "scripts"):
        [worksheet] = load_worksheets(user, create_project(user, name=name), [pump_draft()])
        made[name] = {"project": str(worksheet.project_id), "id": str(worksheet.pk)}
    print(json.dumps(made))


def passing(error):
    """Whether a client is meant to send its request again. A 500 is not such an answer."""
    if isinstance(error, urllib.error.HTTPError):
        return error.code in (429, 503)
    return isinstance(error, OSError | HTTPException)


class Rig:
    def __init__(self, folder, migrated):
        self.folder, self.data_dir = folder, shutil.copytree(migrated[0], folder / "data")
        self._token = migrated[1]
        self.database = EmbeddedDatabase(self.data_dir)
        self.server = self.redis = None
        self._servers = []
        self._port, self._redis_port = free_port(), free_port()
        self.redis_url = f"redis://127.0.0.1:{self._redis_port}/0"

    def start(self):
        script = f"from {__name__} import prepare; prepare()"
        result = run("manage", "shell", "-v0", "-c", script, "--data-dir", self.data_dir)
        assert result.returncode == 0, result.stderr
        self.made = json.loads(result.stdout)
        self.start_redis()
        self.start_web()
        self.sql(_TRIGGERS)

    def start_web(self):
        log = self.folder / f"serve-{len(self._servers)}.log"
        self.server = Server(self.data_dir, log, port=self._port, REDIS_URL=self.redis_url)
        self.server.token, self.server.url = self._token, f"http://127.0.0.1:{self._port}/"
        self._servers.append(self.server)
        self.server.wait_until_ready()

    def start_redis(self):
        def answers():
            with suppress(redis.ConnectionError), redis.Redis.from_url(self.redis_url) as client:
                return client.ping()

        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self._redis_port), "--save", ""]
        self.redis = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL)
        eventually(answers)

    def kill_web(self):
        worker = self.server.worker()
        self.server.process.kill()
        self.server.process.wait()
        eventually(lambda: not alive(worker))

    def kill_worker(self):
        eventually(self.server.worker).kill()

    def kill_redis(self):
        self.redis.kill()
        self.redis.wait()

    def kill_database(self):
        """All its processes at one instant, so that none can tidy up."""
        postmaster = self.database.process()
        postmaster.suspend()
        processes = [*postmaster.children(), postmaster]
        for step in (psutil.Process.suspend, psutil.Process.kill):
            for process in processes:
                with suppress(psutil.NoSuchProcess):
                    step(process)
        eventually(lambda: not any(map(alive, processes)))

    @contextmanager
    def database_away(self):
        """Kills the database, and keeps the server from starting another until the block ends."""
        with InterProcessLock(self.data_dir / "locks" / "turn"):
            self.kill_database()
            yield

    @contextmanager
    def gate(self):
        """Holds jobs and marked edits at their last step. Yields a function that waits until so many are held."""
        with psycopg.connect(self.database.url, autocommit=True) as keeper:
            keeper.execute("SELECT pg_advisory_lock(%s, %s)", _GATE)
            held = "SELECT FROM pg_locks WHERE locktype = 'advisory' AND classid = %s AND NOT granted"
            yield lambda count: eventually(lambda: keeper.execute(held, _GATE[:1]).rowcount >= count)

    def sql(self, query, *parameters):
        with psycopg.connect(self.database.url, autocommit=True) as connection:
            cursor = connection.execute(query, parameters or None)
            return cursor.fetchall() if cursor.description else None

    def api(self, path, body=None, **headers):
        """Asks until there is an answer, as a page does."""

        def ask():
            try:
                sent = None if body is None else json.dumps(body).encode()
                return [json.loads(self.server.get(f"api/v1/{path}", sent, Content_Type="application/json", **headers))]
            except Exception as error:
                if not passing(error):
                    raise

        return eventually(ask, 120)[0]

    def ended(self, job):
        # Less than the 30 s after which every job is queued again anyway.
        eventually(lambda: self.api(f"jobs/{job}/")["state"] not in ("queued", "running"), 28)
        return self.api(f"jobs/{job}/")

    @property
    def log(self):
        return "".join(server.output for server in self._servers)

    def clean_up(self):
        if self.server:
            self.server.clean_up()
        if self.redis:
            self.kill_redis()
        self.database.stop()
