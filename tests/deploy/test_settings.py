import os
import time
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

from apps.web.addresses import client_address
from config import proxy
from config.runtime import StartupError, access, health
from tests.config.servers import COMMAND, run
from tests.deploy import compose


@pytest.mark.parametrize(
    ("peer", "address"),
    [
        ("192.0.2.7", "192.0.2.7"),
        ("::ffff:192.0.2.7", "192.0.2.7"),
        ("2001:DB8:0::1", "2001:db8::1"),
        ("fe80::1%eth0", "fe80::1"),
        ("unknown", ""),
        ("", ""),
    ],
)
def test_a_client_has_one_address_whatever_it_claims(rf, peer, address):
    assert client_address(rf.get("/", REMOTE_ADDR=peer, HTTP_X_FORWARDED_FOR="198.51.100.1")) == address


@pytest.mark.parametrize(
    ("variables", "trusted"),
    [
        ({}, {"127.0.0.1", "::1", "::ffff:127.0.0.1"}),
        ({"FAULTSHEET_TRUSTED_PROXIES": "192.0.2.0/25, [::1],"}, {"192.0.2.7", "::ffff:192.0.2.7", "::1"}),
        ({"FAULTSHEET_TRUSTED_PROXIES": "None"}, set()),
        ({"FORWARDED_ALLOW_IPS": "192.0.2.200"}, {"192.0.2.200"}),
    ],
)
def test_only_the_named_proxies_are_believed(variables, trusted):
    believed = ProxyHeadersMiddleware(None, proxy.trusted_proxies(variables)).trusted_hosts
    peers = ["127.0.0.1", "::1", "::ffff:127.0.0.1", "192.0.2.7", "::ffff:192.0.2.7", "192.0.2.200"]
    assert {peer for peer in peers if peer in believed} == trusted


@pytest.mark.parametrize(
    ("read", "name", "values"),
    [
        (proxy.trusted_proxies, "FAULTSHEET_TRUSTED_PROXIES", ["*", "nginx", "0.0.0.0/0", "::/0", "192.0.2.7/24"]),
        (proxy.uses_https, "FAULTSHEET_HTTPS", ["2", "https"]),
        (proxy.hsts_seconds, "FAULTSHEET_HSTS_SECONDS", ["-1", "1y", "1e9", "9" * 5000]),
    ],
)
def test_a_mistyped_variable_is_named(read, name, values):
    for value in values:
        with pytest.raises(SystemExit, match=name):
            read({name: value})


def test_browsers_are_bound_to_https_only_where_it_is_on():
    assert proxy.hsts_seconds({"FAULTSHEET_HSTS_SECONDS": "60"}) == 0
    assert proxy.hsts_seconds({"FAULTSHEET_HSTS_SECONDS": "60", "FAULTSHEET_HTTPS": "True"}) == 60


def test_the_setup_code_follows_the_shared_key(monkeypatch):
    monkeypatch.setenv("FAULTSHEET_ALLOWED_HOSTS", "fmea.example.com")
    monkeypatch.delenv("FAULTSHEET_SETUP_CODE", raising=False)
    one, same, other = (access.environment("127.0.0.1", "127.0.0.1", key)["FAULTSHEET_SETUP_CODE"] for key in "aab")
    assert one == same != other


@pytest.mark.slow
def test_djangos_security_checks_pass_on_the_compose_files_settings(tmp_path):
    variables = compose.services(compose.configured(tmp_path, "fmea.example.com"))["web"]["environment"]
    variables = {name: value for name, value in variables.items() if name.startswith("FAULTSHEET_")}
    words = ["check", "--deploy", "--tag", "security", "--settings", "config.settings"]
    result = run(*words, command=[*COMMAND[:-1], "django"], **variables)
    assert result.stdout == "System check identified no issues (0 silenced).\n", result.stderr


def test_a_worker_is_healthy_only_while_its_pulse_is_fresh(tmp_path):
    with pytest.raises(StartupError, match="No worker"):
        health.check_worker(tmp_path)
    pulse = health.pulse_file(tmp_path)
    pulse.parent.mkdir()
    pulse.touch()
    health.check_worker(tmp_path)
    os.utime(pulse, (time.time() - 45,) * 2)
    with pytest.raises(StartupError, match="silent"):
        health.check_worker(tmp_path)


def test_a_server_is_asked_by_its_own_name_and_its_trouble_is_told():
    class WithoutDatabase(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_error(503 if self.headers["Host"] == "example.com" else 400)

    with HTTPServer(("127.0.0.1", 0), WithoutDatabase) as server, ThreadPoolExecutor() as threads:
        server.timeout = 30
        threads.submit(server.handle_request)
        with pytest.raises(StartupError, match="cannot reach its database"):
            health.check_server("127.0.0.1", server.server_port, ".example.com, localhost")
