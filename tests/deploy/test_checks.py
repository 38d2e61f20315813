"""The checks that an operator relies on, against real servers."""

import psycopg
import pytest

from tests.config.servers import eventually, refusal

pytestmark = [pytest.mark.thorough, pytest.mark.slow, pytest.mark.redis]


def test_the_deployment_check_is_clean(stores):
    checked = stores.run("worker", "faultsheet", "manage", "check", "--deploy")
    assert checked.stdout == "System check identified no issues (0 silenced).\n", checked.stderr


def test_health_follows_redis_and_the_database(stores):
    stack = stores
    for name in ("web", "worker"):
        stack.start(name)
    eventually(lambda: all("Ctrl-C" in stack.output(name) for name in ("web", "worker")), 300)
    stack.wait_for("web", "worker")
    stack.stop("redis")
    assert stack.health("redis").returncode != 0
    eventually(lambda: stack.health("worker").returncode == 1)
    stack.start("redis", "--bind", "127.0.0.1")
    stack.wait_for("redis", "worker")
    [pulse] = stack.data_dir("worker").glob("locks/*.pulse")
    first_beat = pulse.stat().st_mtime
    eventually(lambda: pulse.stat().st_mtime > first_beat, 30)
    stack.stop("database")
    assert stack.health("database").returncode != 0
    assert refusal(stack.health("web"))


def test_a_database_that_cannot_hold_korean_is_refused(stores):
    place = f"127.0.0.1:{stores.ports['database']}"
    url = f"postgresql://postgres:{stores.environment('database')['POSTGRES_PASSWORD']}@{place}"
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute("CREATE DATABASE western TEMPLATE template0 ENCODING 'LATIN1'")
    assert "LATIN1" in refusal(stores.run("worker", "faultsheet", "token", "lead", DATABASE_URL=f"{url}/western"))
