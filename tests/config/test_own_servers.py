"""DATABASE_URL and REDIS_URL."""

import shutil
import socket
import subprocess
from contextlib import suppress

import pytest
import redis

from config.runtime.database import EmbeddedDatabase
from config.runtime.network import free_port
from tests.config.servers import FMEA_RPN_SUM, eventually, refusal, run

pytestmark = pytest.mark.slow


@pytest.fixture
def redis_url(tmp_path):
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    port = free_port()
    url = f"redis://127.0.0.1:{port}/0"

    def answers():
        with suppress(redis.ConnectionError):
            return redis.Redis.from_url(url).ping()

    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as process:
        try:
            eventually(answers)
            yield url
        finally:
            process.terminate()


@pytest.fixture
def database_url(data_dir):
    database = EmbeddedDatabase(data_dir, durable=False)
    database.start()
    yield database.url
    database.stop()


@pytest.fixture
def closed_port():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        yield ours.getsockname()[1]


@pytest.mark.redis
def test_an_import_runs_through_redis_into_the_named_database(serve, redis_url, database_url, tmp_path):
    folder = tmp_path / "no database here"
    server = serve(folder, REDIS_URL=redis_url, DATABASE_URL=database_url)
    assert server.imported_rpn_sum(server.start_import()) == FMEA_RPN_SUM
    assert redis.Redis.from_url(redis_url).info("commandstats")["cmdstat_lpush"]["calls"] >= 1
    assert not (folder / "postgres").exists()
    assert server.stop() == 0
    assert "Traceback" not in server.output


@pytest.mark.parametrize(
    ("variable", "url"),
    [
        ("DATABASE_URL", "postgresql://user:hush@127.0.0.1:{port}/fmea"),
        ("DATABASE_URL", "mysql://user:hush@127.0.0.1:{port}/fmea"),
        ("REDIS_URL", "redis://:hush@127.0.0.1:{port}/0"),
        ("REDIS_URL", "hush@127.0.0.1:{port}"),
    ],
)
def test_a_server_that_cannot_be_used_gets_one_line_without_its_password(tmp_path, closed_port, variable, url):
    line = refusal(run("serve", "--port", "0", "--data-dir", tmp_path, **{variable: url.format(port=closed_port)}))
    assert variable in line
    assert "hush" not in line
