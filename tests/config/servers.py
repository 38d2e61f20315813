"""Runs the real command in child processes, and talks to it over the fixed routes."""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from contextlib import suppress
from pathlib import Path

import psutil

from config.runtime.database import EmbeddedDatabase

ROOT = Path(__file__).resolve().parents[2]
COMMAND = [sys.executable, "-P", "-m", "config"]
FMEA = """Item,Function,Failure Mode,Effect,Severity,Cause,Occurrence,Detection
펌프,Move water,누수,No flow,8,Worn seal,3,4
펌프,Move water,Seizure ☃,No flow,9,Dry running,2,5
"""
FMEA_RPN_SUM = 8 * 3 * 4 + 9 * 2 * 5


def environment(**added):
    """Ours, less whatever would point the command at someone's real data or change its language."""
    dropped = ("FAULTSHEET_", "DATABASE_URL", "REDIS_URL", "LC_", "LANG")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(dropped)}
    return {**kept, "PYTHONPATH": str(ROOT), "LANG": "C.UTF-8", **added}


def run(*words, command=COMMAND, encoding="utf-8", **variables):
    return subprocess.run(
        [*command, *map(str, words)],
        env=environment(**variables),
        cwd=tempfile.gettempdir(),
        capture_output=True,
        encoding=encoding,
        timeout=120,
    )


def refusal(result):
    """The one line with which a command gave up."""
    assert (result.returncode, result.stdout) == (1, ""), result.stderr
    [line] = result.stderr.splitlines()
    return line


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Server:
    """`faultsheet serve` on a free loopback port."""

    def __init__(self, data_dir, log, command=COMMAND, port=0, **variables):
        self.data_dir, self.token = data_dir, None
        self._log, self._command, self._variables = log, command, variables
        with log.open("wb") as output:
            self.process = subprocess.Popen(
                [*command, "serve", "--port", str(port), "--data-dir", str(data_dir)],
                env=environment(**variables),
                cwd=log.parent,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
                preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),  # The tests may run under nohup.
            )

    @property
    def output(self):
        return self._log.read_text(encoding="utf-8")

    def wait_until_ready(self):
        eventually(lambda: "Ctrl-C" in self.output or self.process.poll() is not None, 120)
        assert self.process.poll() is None, self.output
        self.url = re.search(r"running at (http://127\.0\.0\.1:\d+/)", self.output)[1]

    def run(self, *words):
        return run(*words, "--data-dir", self.data_dir, command=self._command, **self._variables)

    def sign_in(self):
        result = self.run("token", "engineer", "--create")
        assert result.returncode == 0, result.stderr
        [self.token] = result.stdout.splitlines()

    def worker(self):
        for child in psutil.Process(self.process.pid).children():
            with suppress(psutil.NoSuchProcess):
                if "config.runtime.worker" in child.cmdline():
                    return child
        return None

    def database(self):
        return EmbeddedDatabase(self.data_dir).process()

    def stop(self, number=signal.SIGINT):
        """Signals the process group, as a terminal does."""
        os.killpg(self.process.pid, number)
        return self.process.wait(30)

    def clean_up(self):
        self.process.kill()
        self.process.wait()
        EmbeddedDatabase(self.data_dir).stop()

    def get(self, path, body=None, **headers):
        if self.token:
            headers["Authorization"] = f"Bearer {self.token}"
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with opener.open(urllib.request.Request(self.url + path, body, headers), timeout=60) as response:
                return response.read().decode()
        except urllib.error.HTTPError as error:
            error.add_note(f"{error.read()[:1000].decode(errors='replace')}\n{self.output}")
            raise

    def api(self, path, body=None, content_type="application/json"):
        return json.loads(self.get(f"api/v1/{path}", body, Content_Type=content_type))

    def start_import(self):
        project = self.api("projects/", b'{"name": "Pump"}')["id"]
        form = (
            '--cut\r\nContent-Disposition: form-data; name="accept"\r\n\r\ntrue\r\n'
            f'--cut\r\nContent-Disposition: form-data; name="file"; filename="pump.csv"\r\n\r\n{FMEA}\r\n--cut--\r\n'
        )
        return self.api(f"projects/{project}/imports/", form.encode(), "multipart/form-data; boundary=cut")["job"]

    def imported_rpn_sum(self, job):
        # Less than the 30 s after which a job is queued again, so that a broker that loses messages shows.
        eventually(lambda: self.api(f"jobs/{job}/")["state"] not in ("queued", "running"), 25)
        finished = self.api(f"jobs/{job}/")
        assert finished["state"] == "done", finished
        [worksheet] = finished["result"]["worksheets"]
        return self.api(f"worksheets/{worksheet}/summary/")["rpn_sum"]
