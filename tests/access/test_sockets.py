"""A project's WebSocket, as everyone and from everywhere."""

import json

import pytest
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from apps.accounts.limits import Limits
from apps.accounts.models import User
from apps.accounts.services import create_token
from apps.projects.live.origins import is_ours
from apps.projects.services import create_project
from config.asgi import application
from tests.access.table import ROLES

SIGNED_OUT, NO_ACCESS = 4401, 4403


def test_there_is_one_socket_and_this_module_has_its_rules():
    router = application.application_mapping["websocket"]
    while not hasattr(router, "routes"):
        router = router.inner
    assert [str(each.pattern) for each in router.routes] == ["ws/projects/<uuid:pk>/"]


def test_only_members_are_greeted_and_a_session_counts_only_from_our_own_pages(server, team, project, client_as):
    def greeting(headers, origin=None):
        address = f"{server.replace('http', 'ws')}/ws/projects/{project.pk}/"
        with connect(address, proxy=None, additional_headers=headers, origin=origin) as socket:
            try:
                return json.loads(socket.recv(timeout=20))["type"]
            except ConnectionClosed as closed:
                return closed.rcvd and closed.rcvd.code

    def cookie(who):
        return {"Cookie": f"sessionid={client_as(who).cookies['sessionid'].value}"}

    def bearer(who, **limits):
        return {"Authorization": f"Bearer {create_token(team[who], 'Script', Limits(**limits))[1]}"}

    team["admin"] = User.objects.create_user("admin", is_superuser=True)
    expected = dict.fromkeys(ROLES, "hello") | dict.fromkeys(("outsider", "admin"), NO_ACCESS)
    assert {who: greeting(cookie(who), server) for who in expected} == expected
    assert {who: greeting(bearer(who)) for who in expected} == expected
    assert greeting({}, server) == greeting({"Authorization": "Bearer wrong"}) == SIGNED_OUT
    assert greeting(bearer("owner", project=create_project(team["owner"], name="Other").pk)) == NO_ACCESS
    # These are only a header's value: every connection goes to the test's own server.
    origins = [None, "null", "http://other.example", "http://127.0.0.1", f"{server}.other.example", "http://["]
    assert {each: greeting(cookie("owner"), each) for each in origins} == dict.fromkeys(origins, SIGNED_OUT)


@pytest.mark.parametrize(
    ("origin", "host", "secure", "expected"),
    [
        ("https://fmea.example", "fmea.example", True, True),
        ("http://fmea.example:8000", "fmea.example:8000", False, True),
        ("https://fmea.example", "fmea.example", False, True),  # a proxy that does not pass the scheme on
        ("https://trusted.example", "127.0.0.1:8000", False, True),
        ("http://fmea.example", "fmea.example", True, False),
        ("https://fmea.example:8443", "fmea.example", True, False),
        ("https://wiki.fmea.example", "fmea.example", True, False),
        ("http://trusted.example", "fmea.example", False, False),
        ("", "", False, False),
        ("null", "", False, False),
    ],
)
def test_which_origins_are_ours(settings, origin, host, secure, expected):
    settings.CSRF_TRUSTED_ORIGINS = ["https://trusted.example"]
    assert is_ours(origin, host, secure=secure) is expected
