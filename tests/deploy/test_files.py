"""What can be checked of the deployment files without running them."""

import json
import shlex
import subprocess
import sys

import pytest

from config import cli
from tests.config.servers import ROOT, refusal
from tests.deploy import compose

SECRETS = ["FAULTSHEET_SECRET_KEY", "DATABASE_PASSWORD", "DATABASE_ADMIN_PASSWORD", "REDIS_PASSWORD"]


@pytest.fixture
def variables(tmp_path):
    return compose.configured(tmp_path, "FMEA.example.com")


def test_the_compose_file_meets_the_specification():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", compose.FILE]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stdout + result.stderr


def test_no_secret_has_a_default(variables):
    assert len({variables[name] for name in SECRETS}) == len(SECRETS)
    for name in SECRETS:
        assert len(variables[name]) == 64
        with pytest.raises(KeyError, match=name):
            compose.services({key: value for key, value in variables.items() if key != name})


def test_configuring_twice_keeps_the_first_secrets(variables, tmp_path):
    assert "exists" in refusal(compose.configure(tmp_path))
    assert variables["DATABASE_PASSWORD"] in (tmp_path / ".env").read_text()
    assert sys.platform == "win32" or (tmp_path / ".env").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("name", ["https://fmea.example.com", "a b", "a\nFAULTSHEET_DEBUG=1", ""])
def test_a_host_name_must_be_one(tmp_path, name):
    assert compose.configure(tmp_path, name).returncode == 2
    assert not (tmp_path / ".env").exists()


def test_without_a_name_only_this_machine_can_connect(tmp_path):
    services = compose.services(compose.configured(tmp_path))
    assert list(services) == ["web", "worker", "database", "redis"]
    assert [port for each in services.values() for port in each.get("ports", [])] == ["127.0.0.1:8000:8000"]


def test_every_service_is_watched_and_none_is_root(variables):
    services = compose.services(variables)
    assert len(services) == 7
    for each in services.values():
        assert each["healthcheck"]["test"][0] == "CMD"
        assert each["image"] == "faultsheet:local" or each["user"] in ("postgres", "redis", "101:101")
        for source in (volume.partition(":")[0] for volume in each.get("volumes", [])):
            assert source in ("database", "backups", "./deploy/tls") or (ROOT / source).is_file()
    web = services["web"]["environment"]
    assert web["FAULTSHEET_TRUSTED_PROXIES"] == services["proxy"]["networks"]["front"]["ipv4_address"]
    assert web["FAULTSHEET_PUBLIC_URL"] == "https://fmea.example.com"


def test_the_image_ends_as_a_plain_user_with_commands_that_exist():
    lines = (ROOT / "Dockerfile").read_text(encoding="utf-8").splitlines()
    assert [shlex.split(line)[1] for line in lines if line.startswith("USER")] == ["10001:10001"]
    health, serve = (cli.parse(json.loads(line.partition("CMD ")[2])[1:]) for line in lines if "CMD [" in line)
    assert (serve.host, serve.no_worker, serve.port) == ("0.0.0.0", False, health.port)
