import re
import signal
import socket
import stat
import subprocess
import sys
import urllib.error

import pytest
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from config.runtime.database import EmbeddedDatabase
from tests.config.servers import COMMAND, FMEA_RPN_SUM, ROOT, alive, environment, eventually, refusal, run

pytestmark = pytest.mark.slow


def test_a_server_runs_a_job_shares_its_data_and_stops_on_ctrl_c(serve, data_dir):
    server = serve()
    server.get("healthz")
    assert "Setup code" not in server.output
    server.sign_in()
    assert server.imported_rpn_sum(server.start_import()) == FMEA_RPN_SUM

    second = refusal(server.run("serve", "--port", "0"))
    assert "already running" in second
    assert server.url in second

    project = server.api("projects/", b'{"name": "Valve"}')["id"]
    parts = [server.worker(), server.database()]
    address = f"{server.url.replace('http', 'ws')}ws/projects/{project}/"
    with connect(address, additional_headers={"Authorization": f"Bearer {server.token}"}, proxy=None) as websocket:
        assert "hello" in websocket.recv(30)
        assert server.stop() == 0
        with pytest.raises(ConnectionClosed):
            while True:
                websocket.recv(30)
    assert not any(map(alive, parts))
    assert server.output.endswith("Press Ctrl-C to stop.\n")
    assert stat.S_IMODE(data_dir.parent.stat().st_mode) == 0o700


@pytest.mark.thorough
def test_the_start_after_a_kill_recovers_and_runs_the_job_that_was_lost(serve, data_dir):
    killed = serve()
    worker, database = killed.worker(), killed.database()
    worker.suspend()
    try:
        job = killed.start_import()
        for message in (data_dir / "queue").iterdir():
            message.unlink()
        killed.process.kill()
        killed.process.wait()
    finally:
        worker.resume()
    eventually(lambda: not alive(worker))
    assert alive(database)

    server = serve()
    assert not alive(database)
    assert server.imported_rpn_sum(job) == FMEA_RPN_SUM
    assert server.stop(signal.SIGTERM) == 0
    assert server.database() is None


@pytest.mark.thorough
def test_a_dead_worker_and_a_dead_database_are_started_again(serve):
    server = serve()
    worker, database = server.worker(), server.database()
    worker.kill()
    database.kill()
    eventually(lambda: "starting another" in server.output and "was started again" in server.output)
    assert server.imported_rpn_sum(server.start_import()) == FMEA_RPN_SUM
    parts = [server.worker(), server.database()]
    assert server.stop(signal.SIGHUP) == 0
    assert not any(map(alive, parts))


@pytest.mark.thorough
def test_the_database_runs_until_its_last_user_leaves(serve, data_dir):
    script = "print('open', flush=True); input()"
    command = [sys.executable, ROOT / "manage.py", "shell", f"--data-dir={data_dir}", "-v0", "-c", script]
    with subprocess.Popen(command, env=environment(), stdin=subprocess.PIPE, stdout=subprocess.PIPE) as shell:
        assert shell.stdout.readline() == b"open\n"
        server = serve()
        shell.communicate(b"\n", timeout=30)
    assert shell.returncode == 0
    assert server.api("projects/", b'{"name": "Valve"}')["id"]
    assert server.stop() == 0
    assert server.database() is None
    assert "started again" not in server.output


def test_a_server_that_others_can_reach_prints_a_setup_code_and_answers_to_its_name(serve):
    # The server stays on loopback, and is only told that it is not.
    script = (
        "import sys; from config.runtime import network; from config.cli import main;"
        "network.is_loopback = lambda host: False; network.own_names = lambda: ['bench-pc']; sys.exit(main())"
    )
    server = serve(command=[sys.executable, "-P", "-c", script])
    assert re.search(r"Setup code.*: \w{4}-\w{4}-\w{4}\n", server.output)
    assert server.get("api/v1/projects/", Host="bench-pc:8000")
    with pytest.raises(urllib.error.HTTPError, match="400"):
        server.get("api/v1/projects/", Host="another-pc:8000")


def test_a_busy_port_gets_one_line_before_any_database_is_made(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        line = refusal(run("serve", "--port", port, "--data-dir", tmp_path))
    assert line == f"Port {port} is already in use. Choose another with --port."
    assert not (tmp_path / "postgres").exists()


def test_token_alone_leaves_private_secrets_and_no_server(migrated):
    folder, _ = migrated
    assert EmbeddedDatabase(folder).process() is None
    modes = [stat.S_IMODE((folder / name).stat().st_mode) for name in (".", "secret.key", "postgres.password")]
    assert modes == [0o700, 0o600, 0o600]


def test_token_names_an_unknown_user(data_dir):
    assert "stranger" in refusal(run("token", "--data-dir", data_dir, "stranger"))
    assert EmbeddedDatabase(data_dir).process() is None


def test_a_worker_runs_by_itself_until_it_is_stopped(data_dir):
    command = [*COMMAND, "worker", "--data-dir", data_dir]
    with subprocess.Popen(command, env=environment(), stdout=subprocess.PIPE) as worker:
        try:
            assert worker.stdout.readline().startswith(b"The worker is running")
        finally:
            worker.terminate()
    assert worker.returncode == 0
    assert EmbeddedDatabase(data_dir).process() is None
