"""Two web processes and two workers behind nginx. They are slow to start, so one test takes every step."""

import json
import random
import re

import psycopg
import pytest
import redis
from websockets.exceptions import ConnectionClosed

from tests.config.servers import FMEA_RPN_SUM, eventually, refusal
from tests.deploy.stack import WEBS, WORKERS
from tests.deploy.visitor import Visitor, until

pytestmark = [pytest.mark.slow, pytest.mark.redis]


def test_the_compose_files_commands_behave_as_one_server(stores):
    stack, visitor = stores, Visitor(stores)
    stack.start_application()  # All four at once, on an empty database.
    _signs_in_over_https(stack, visitor)
    _guesses_count_against_the_real_address(stack)
    project = visitor.api("POST", "projects/", 201, json={"name": "Pump"})["id"]
    worksheet = visitor.import_pump(project)
    assert visitor.api("GET", f"worksheets/{worksheet}/summary/")["rpn_sum"] == FMEA_RPN_SUM
    _sockets_hear_each_other(stack, visitor, project, worksheet)
    _files_are_everywhere(visitor, worksheet)
    _secrets_stay_out_of_the_log(stack, visitor, project)
    _either_half_is_enough(stack, visitor, project)
    for name in (*WEBS, *WORKERS):
        assert "Traceback" not in stack.output(name), stack.output(name)


def _upstreams(stack, pattern):
    return {line.rpartition(":")[2] for line in stack.output("access").splitlines() if re.search(pattern, line)}


def _signs_in_over_https(stack, visitor):
    plain = stack.session()
    moved = plain.get(f"http://127.0.0.1:{stack.ports['redirect']}/a/?b", allow_redirects=False, timeout=60)
    assert (moved.status_code, moved.headers["Location"]) == (301, "https://127.0.0.1/a/?b")
    # Only the proxy is believed, and the proxy believes no one.
    direct, claim = f"http://127.0.0.1:{stack.ports['web']}/setup/", {"X-Forwarded-Proto": "https"}
    assert plain.get(direct, headers=claim, allow_redirects=False, timeout=60).status_code == 301
    page = visitor.send("GET", "/setup/", headers={"X-Forwarded-Proto": "http"})
    assert page.headers["Strict-Transport-Security"].startswith(f"max-age={30 * 24 * 3600};")
    visitor.send("GET", "/setup/", 400, headers={"Host": "another.example"})
    assert "'another.example' to FAULTSHEET_ALLOWED_HOSTS" in "".join(map(stack.output, WEBS))

    visitor.set_up()
    assert {cookie.name: cookie.secure for cookie in visitor.session.cookies}.items() >= {
        ("csrftoken", True),
        ("sessionid", True),
    }
    visitor.api("POST", "projects/", 403, json={"name": "Pump"}, headers={"Origin": "https://another.example"})
    sheet = re.search(r'href="(/static/[^"]+\.css)"', page.text)[1]
    assert [visitor.send("GET", sheet).headers["Content-Encoding"] for _ in WEBS] == ["gzip", "gzip"]


def _guesses_count_against_the_real_address(stack):
    forgetful, variables = Visitor(stack), stack.environment("web")
    forgetful.send("GET", "/sign-in/")
    for claimed in ("192.0.2.1", "192.0.2.2"):
        form = {"username": "lead", "password": "mistyped"}
        forgetful.send("POST", "/sign-in/", data=form, headers={"X-Forwarded-For": claimed})
    with psycopg.connect(variables["DATABASE_URL"], password=variables["PGPASSWORD"]) as connection:
        counted = connection.execute("SELECT key, count FROM accounts_counter WHERE key ~ '^address:'").fetchall()
    assert counted == [("address:127.0.0.1", 2)]
    eventually(lambda: len(_upstreams(stack, 'POST "/sign-in/"')) == 2, 20)


def _sockets_hear_each_other(stack, visitor, project, worksheet):
    def shows(state):
        return lambda message: state in [person["state"] for person in message.get("people", [])]

    row = visitor.api("GET", f"worksheets/{worksheet}/rows/")["results"][0]["id"]
    meeting = {"name": "Review", "date": "2026-04-02", "draft": False}
    visitor.api("POST", f"projects/{project}/meetings/", 201, json=meeting)
    [meeting] = visitor.api("GET", f"projects/{project}/meetings/")["results"]
    with visitor.socket(project) as first:
        first.send(json.dumps({"state": {"seat": 1}}))
        until(first, shows({"seat": 1}))
        with visitor.socket(project) as second:
            until(second, shows({"seat": 1}))
            second.send(json.dumps({"state": {"seat": 2}}))
            # The newcomer did not have to wait for the other process's next heartbeat.
            assert "heartbeat" not in [each["type"] for each in until(first, shows({"seat": 2}))]

            for old, new in [(3, 4), (4, 5)]:
                edits = {"edits": [{"row": row, "field": "occurrence", "value": new, "expected": old}]}
                number = visitor.api("POST", f"worksheets/{worksheet}/edits/", json=edits)["revision"]
                for socket in (first, second):
                    assert until(socket, lambda each: each["type"] == "change")[-1]["change"]["number"] == number
            visitor.api("PUT", f"meetings/{meeting['id']}/presentation/", json={"slide": "agenda"})
            for socket in (first, second):
                assert until(socket, lambda each: "presentation" in each)[-1]["presentation"]["slide"] == "agenda"
        until(first, shows(None))
    eventually(lambda: len(_upstreams(stack, '/ws/.*" 101')) == 2, 20)
    assert len(_upstreams(stack, "/edits/")) == 2


def _files_are_everywhere(visitor, worksheet):
    row = visitor.api("GET", f"worksheets/{worksheet}/rows/")["results"][0]["id"]
    added = visitor.api("POST", f"worksheets/{worksheet}/actions/", 201, json={"row": row, "text": "Test the seal"})
    [action] = [each for each in added["change"]["operations"] if each["type"].endswith("action")]
    content = random.Random(1).randbytes(2_000_000)  # Twice what nginx allows by default.
    upload = {"file": ("시험" * 90 + ".txt", content)}
    written = visitor.api("POST", f"actions/{action['id']}/attachments/", 201, files=upload)
    [file] = written["change"]["operations"][0]["new"]["attachments"]
    url = visitor.result(visitor.api("POST", f"worksheets/{worksheet}/exports/", 202, json={"format": "csv"}))["url"]
    for _ in WEBS:
        assert visitor.send("GET", f"/api/v1/files/{file['id']}/").content == content
    for _ in WEBS:
        assert "누수" in visitor.send("GET", url).content.decode()


def _secrets_stay_out_of_the_log(stack, visitor, project):
    link = visitor.api("POST", f"projects/{project}/invitations/", 201, json={"role": "viewer"})["url"]
    assert link.startswith(f"{stack.url}/join/")
    assert stack.session().get(link, timeout=60).status_code == 200
    eventually(lambda: '"/join/..." 200' in stack.output("access"))
    assert link.split("/")[-2] not in stack.output("access")


def _either_half_is_enough(stack, visitor, project):
    queue = redis.Redis.from_url(stack.environment("web")["REDIS_URL"])
    assert queue.info("commandstats")["cmdstat_lpush"]["calls"] >= 2
    with visitor.socket(project, "https://another.example") as stranger, pytest.raises(ConnectionClosed):
        stranger.recv(60)
    assert [stack.stop("web"), stack.stop("worker")] == [0, 0]
    assert "No server answers" in refusal(stack.health("web"))
    worksheet = visitor.import_pump(project)
    assert visitor.api("GET", f"worksheets/{worksheet}/summary/")["rpn_sum"] == FMEA_RPN_SUM
