import json

import pytest
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from apps.accounts.services import create_token


@pytest.fixture
def socket_as(server, team, project):
    def open_socket(role=None, **options):
        if role:
            options["additional_headers"] = {"Authorization": f"Bearer {create_token(team[role], 'test')[1]}"}
        return connect(f"{server.replace('http', 'ws')}/ws/projects/{project.pk}/", proxy=None, **options)

    return open_socket


def receive(socket, kind, wanted=lambda message: True):
    for _ in range(50):
        message = json.loads(socket.recv(timeout=20))
        if message["type"] == kind and wanted(message):
            return message
    raise AssertionError(f"no {kind} came")


def close_code(socket):
    with pytest.raises(ConnectionClosed) as closed:
        receive(socket, "change")
    return closed.value.rcvd.code


def test_a_colleague_gets_the_change_that_the_editor_made(socket_as, api, worksheet):
    with socket_as("viewer") as socket:
        assert receive(socket, "hello")["revision"] == 5
        receive(socket, "presence")
        answer = api.edit(worksheet, (api.rows(worksheet)[0], "severity", 5)).json()
        assert receive(socket, "change")["change"] == answer["change"]


def test_colleagues_see_each_other_come_move_and_go(socket_as):
    def states(message):
        return [each["state"] for each in message["people"] if each["name"] == "Editor"]

    with socket_as("viewer") as watcher:
        with socket_as("editor") as mover:
            mover.send("not json")
            mover.send(json.dumps({"state": {"field": "cause"}}))
            assert receive(watcher, "presence", lambda message: states(message) == [{"field": "cause"}])
        assert receive(watcher, "presence", lambda message: states(message) == [None])


def test_someone_removed_gets_nothing_more(socket_as, api_as, project, worksheet):
    owner = api_as("owner")
    with socket_as("viewer") as socket:
        receive(socket, "presence")
        owner.delete(f"members/{project.memberships.get(role='viewer').pk}/")
        owner.edit(worksheet, (owner.rows(worksheet)[0], "severity", 5))
        assert close_code(socket) == 4403


def test_outsiders_and_other_sites_are_turned_away(socket_as, client_as, server):
    cookie = {"Cookie": f"sessionid={client_as('owner').cookies['sessionid'].value}"}
    with socket_as("outsider") as outsider, socket_as() as anonymous:
        assert (close_code(outsider), close_code(anonymous)) == (4403, 4401)
    with socket_as(additional_headers=cookie, origin="http://other.example") as foreign:
        assert close_code(foreign) == 4401
    with socket_as(additional_headers=cookie, origin=server) as own:
        assert receive(own, "hello")["revision"] == 4
