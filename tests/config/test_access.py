import socket
from types import SimpleNamespace

import psutil
import pytest
from django.http.request import validate_host

from config.runtime import access


@pytest.fixture(autouse=True)
def office_pc(monkeypatch):
    """A made-up machine. Nothing here opens a socket."""
    interfaces = {
        "lo": [(socket.AF_INET, "127.0.0.1")],
        "eth0": [(socket.AF_INET6, "2001:db8::7"), (socket.AF_INET6, "fe80::7%eth0"), (socket.AF_INET, "192.0.2.7")],
    }
    found = {name: [SimpleNamespace(family=f, address=a) for f, a in each] for name, each in interfaces.items()}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: found)
    monkeypatch.setattr(socket, "gethostname", lambda: "Bench-PC")
    monkeypatch.setattr(socket, "getfqdn", lambda: "bench-pc.plant.example")
    monkeypatch.delenv("FAULTSHEET_ALLOWED_HOSTS", raising=False)
    monkeypatch.delenv("FAULTSHEET_SETUP_CODE", raising=False)


def test_on_loopback_there_is_no_code_and_no_outside_name():
    assert access.environment("127.0.0.1", "127.0.0.1") == {"FAULTSHEET_ALLOWED_HOSTS": "localhost,127.0.0.1,[::1]"}


def test_off_loopback_colleagues_get_in_by_name_or_address():
    allowed = access.environment("0.0.0.0", "0.0.0.0")["FAULTSHEET_ALLOWED_HOSTS"].split(",")
    for host in ("localhost", "bench-pc", "bench-pc.local", "bench-pc.plant.example", "192.0.2.7", "[2001:db8::7]"):
        assert validate_host(host, allowed), host
    assert not validate_host("elsewhere.example", allowed)


def test_every_start_off_loopback_has_a_new_code():
    assert len({access.environment("bench-pc", "192.0.2.7")["FAULTSHEET_SETUP_CODE"] for _ in range(5)}) == 5


def test_a_proxied_server_needs_the_code_too(monkeypatch):
    monkeypatch.setenv("FAULTSHEET_ALLOWED_HOSTS", "fmea.plant.example")
    assert list(access.environment("127.0.0.1", "127.0.0.1")) == ["FAULTSHEET_SETUP_CODE"]


def test_what_the_operator_set_stands(monkeypatch):
    monkeypatch.setenv("FAULTSHEET_ALLOWED_HOSTS", "fmea.plant.example")
    monkeypatch.setenv("FAULTSHEET_SETUP_CODE", "chosen")
    assert access.environment("0.0.0.0", "0.0.0.0") == {}


def test_the_printed_addresses_can_be_typed_into_a_browser():
    assert access.addresses("0.0.0.0", 8000) == ["http://127.0.0.1:8000/", "http://192.0.2.7:8000/"]
    assert access.addresses("::1", 8001) == ["http://[::1]:8001/"]
