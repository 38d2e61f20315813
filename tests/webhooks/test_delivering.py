import random
import threading
from datetime import timedelta
from itertools import groupby

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.projects.services import add_member, change_role, update_project
from apps.webhooks import delivering, dispatching, messages, reading, services
from apps.webhooks.models import Delivery, Turn, Webhook

from .conftest import documented


@pytest.fixture
def edit(team, project):
    names = (f"펌프 {number}" for number in range(10_000))
    return lambda: update_project(team["owner"], project, name=next(names)).revision


def let_time_pass():
    Delivery.objects.filter(state="pending").update(next_attempt_at=timezone.now())


def health():
    return reading.standing_of(Webhook.objects.get()).health


def test_a_change_arrives_as_the_feed_gives_it_and_passes_the_manuals_check(hook, target, edit, work, api, team):
    manual = {}
    exec(documented("webhooks.md", "python")[0], manual)
    edit()
    work()
    [request], [message] = target.requests, target.messages()
    assert [message["change"]] == api.get(f"projects/{hook.project_id}/changes/?after=5").json()["results"]
    assert request.path == "/hooks/fmea?key=private"
    assert manual["is_genuine"](hook.secret, request.headers, request.body)
    assert not manual["is_genuine"](hook.secret, request.headers, request.body + b" ")

    def signers():
        work()
        last = target.requests[-1]
        return [manual["is_genuine"](secret, last.headers, last.body) for secret in (hook.secret, new)]

    new = services.replace_secret(team["owner"], hook).secret
    assert signers() == [True, True]
    Webhook.objects.update(old_secret_until=timezone.now())
    edit()
    assert signers() == [False, True]


def test_a_failure_holds_the_line_and_backs_off(hook, target, edit, work):
    target.answers = [500, (429, {"Retry-After": "90"}, b""), *[503] * 5]
    edit(), edit()
    waits = []
    for _ in range(7):
        before = timezone.now()
        work()
        work()  # nothing is due yet
        waits.append((Delivery.objects.get().next_attempt_at - before).total_seconds())
        let_time_pass()
    assert waits == pytest.approx([10, 90, 120, 600, 1800, 3600, 3600], abs=8)
    assert health() == "failing"
    work()
    assert target.numbers() == [6] * 8 + [7]
    assert len({each.headers["webhook-id"] for each in target.requests}) == 2
    assert health() == "current"


def test_whatever_happens_every_change_arrives_in_order(hook, target, edit, work, team):
    chance = random.Random(9)
    target.answers = chance.choices([200, 204, 500, lambda request: None], k=25)

    def pause_or_resume():
        services.update(team["owner"], hook, paused=chance.random() < 0.4)

    for step in chance.choices([edit, work, work, let_time_pass, pause_or_resume], k=50):
        step()
    services.update(team["owner"], hook, paused=False)
    last = edit()
    for _ in range(25):
        let_time_pass()
        work()
        if health() == "current":
            break
    assert [number for number, _ in groupby(target.numbers())] == list(range(6, last + 1))


def test_a_worker_that_dies_loses_nothing(hook, target, edit, work, monkeypatch):
    edit()
    with monkeypatch.context() as dying, pytest.raises(ZeroDivisionError):
        dying.setattr(delivering.transport, "post", lambda *args: 1 / 0)
        work()
    work()
    assert target.requests == []
    Turn.objects.update(until=timezone.now())
    work()
    assert target.numbers() == [6]


def test_a_repeated_task_sends_nothing_twice(transactional_db, hook, target, edit):
    def deliver():
        delivering.deliver(hook.pk)
        connection.close()

    def answer_after_a_rival_has_run(request):
        deliver()
        request.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n")

    target.answers = [answer_after_a_rival_has_run]
    edit(), edit()
    worker = threading.Thread(target=deliver)
    worker.start()
    worker.join()
    assert target.numbers() == [6, 7]


def test_two_are_served_at_a_time_and_all_in_the_end(team, project, target, edit, work):
    for _ in range(5):
        services.create(team["owner"], project, name="One", url=f"{target.url}/hooks", actions=["project"])
    edit()
    assert (len(dispatching._claim()), dispatching._claim()) == (2, [])
    Turn.objects.update(until=timezone.now())
    work()
    assert target.numbers() == [10] * 5


def test_filters_an_earlier_start_and_brief_messages(team, project, target, edit, work, monkeypatch):
    url = f"{target.url}/hooks"
    hook = services.create(team["owner"], project, name="PLM", url=url, actions=["member"], after=2, brief=True)
    edit()
    work()
    assert target.numbers() == [3, 4]
    services.update(team["owner"], hook, brief=False)
    monkeypatch.setattr(messages, "MOST_BYTES", 100)
    add_member(team["owner"], project, "outsider", "viewer")
    work()
    assert [
        (each["brief"], {"operations", "detail", "author"} & set(each["change"])) for each in target.messages()
    ] == [(True, set())] * 3


def test_the_allow_list_is_checked_again_at_sending(hook, target, edit, work, settings):
    settings.WEBHOOK_TARGETS = []
    edit()
    work()
    assert (target.requests, Delivery.objects.get().attempts[0]["problem"]) == ([], "not_allowed")
    assert health() == "not_allowed"


def test_it_stops_with_its_senders_ownership_until_taken_over(hook, target, work, team, project):
    for name, role in (("editor", "owner"), ("owner", "viewer")):
        change_role(team["owner"], project.memberships.get(user=team[name]), role)
    work()
    assert (target.requests, health()) == ([], "no_sender")
    services.update(team["editor"], hook)
    work()
    assert target.numbers() == [6, 7, 8]


def test_the_log_forgets_only_what_has_ended(hook, target, edit, work):
    target.answers = [200, 500, 500]
    edit(), edit()
    work()
    Delivery.objects.update(created_at=timezone.now() - timedelta(days=31))
    let_time_pass()
    work()
    assert list(Delivery.objects.values_list("number", "state")) == [(7, "pending")]


def test_an_edit_does_nothing_for_webhooks(hook, target, edit):
    with CaptureQueriesContext(connection) as queries:
        edit()
    assert [each for each in queries if "webhooks_" in each["sql"]] == target.requests == []
