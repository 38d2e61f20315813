"""Limits on sign-in attempts and on requests."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.accounts import attempts, rates
from apps.accounts.models import Counter
from apps.accounts.services import token_for_username
from config.sign_in import requests_per_minute
from tests.fixtures import PASSWORD

from .conftest import sign_in, visitor
from .test_accounts import SETUP, with_token


@pytest.fixture
def clock(monkeypatch):
    """Stands at 15 s past a minute."""
    now = [615.0]
    monkeypatch.setattr(rates, "meter", rates.Meter(lambda: now[0]))
    return now


def guess(username, times, **options):
    return [sign_in(username, "wrong", **options) for _time in range(times)]


def test_ten_wrong_passwords_lock_a_name_whether_or_not_it_exists(team, api_as, client):
    assert (guess("editor", 9), sign_in("editor")) == ([200] * 9, 302)
    assert guess("editor", 11) == guess("nobody", 11) == [200] * 10 + [429]
    refusal = client.post("/sign-in/", {"username": "editor", "password": PASSWORD})
    assert "Try again in 15 minutes" in refusal.text
    assert 840 < int(refusal["Retry-After"]) <= 900
    assert sign_in("viewer") == 302

    admin = api_as("owner")
    assert [each["username"] for each in admin.get("users/").json()["results"] if each["locked_until"]] == ["editor"]
    admin.delete(f"users/{team['editor'].pk}/lock/")
    assert sign_in("editor") == 302
    assert [each.kind for each in team["editor"].account_events.all()] == ["unlocked", "locked"]
    Counter.objects.update(ends_at=timezone.now())
    assert guess("nobody", 1) == [200]
    assert Counter.objects.count() == 2


def test_nobody_locks_a_colleague_out_of_their_own_browser(team, monkeypatch):
    monkeypatch.setattr(attempts, "PER_ADDRESS", 12)
    sign_in("editor", client=(desk := visitor()))
    assert {sign_in("viewer") for _success in range(13)} == {302}
    guess("editor", 10)
    assert guess("viewer", 3) == [200, 200, 429]
    assert (sign_in("editor", client=desk), sign_in("viewer", client=desk)) == (302, 429)
    assert sign_in("viewer", address="192.0.2.2") == 302
    assert guess("editor", 11, client=desk)[-2:] == [200, 429]


def test_an_ipv6_network_counts_as_one_address(team, monkeypatch):
    monkeypatch.setattr(attempts, "PER_ADDRESS", 1)
    addresses = ("2001:db8::1", "2001:db8::2", "2001:db8:1::1")
    assert [sign_in("editor", "wrong", address=each) for each in addresses] == [200, 429, 200]


def test_guesses_sent_at_once_get_ten_tries_and_right_passwords_all_pass(transactional_db, team):
    def attempt(password):
        try:
            return sign_in("editor", password)
        finally:
            connection.close()

    with ThreadPoolExecutor(12) as pool:
        assert set(pool.map(attempt, [PASSWORD] * 14)) == {302}
        assert sorted(pool.map(attempt, ["wrong"] * 14)) == [200] * 10 + [429] * 4


def test_the_old_password_cannot_be_guessed_through_a_token(api):
    for old in ["wrong"] * 10 + [PASSWORD]:
        answer = api.post("me/password/", {"old_password": old, "new_password": "another long one"})
    assert "Too many attempts" in answer.json()["old_password"][0]
    assert sign_in("editor") == 302


def test_the_setup_code_cannot_be_guessed(db, client, settings, monkeypatch):
    monkeypatch.setattr("apps.accounts.views._SETUP_ATTEMPTS", 2)
    settings.SETUP_CODE = "ABCD-1234"
    answers = [client.post("/setup/", SETUP | {"code": code}).status_code for code in ("a", "b", "ABCD-1234")]
    assert answers == [200, 200, 429]


def test_requests_are_limited_by_caller_and_for_a_minute(team, settings, clock, client_as, client):
    settings.REQUESTS_PER_MINUTE = 4
    script, browser = with_token(token_for_username("editor")), client_as("editor")
    assert [client.get("/sign-in/").status_code for _time in range(3)] == [200, 200, 429]
    assert (with_token("unknown").get("me/").status_code, client.get("/healthz").status_code) == (429, 200)
    assert [script.get("me/").status_code for _time in range(5)] == [200] * 4 + [429]
    assert script.get("me/")["Retry-After"] == "45"
    assert [browser.get(path).status_code for path in ["/", "/api/v1/me/"] * 3] == [200] * 4 + [429] * 2
    clock[0] += 45
    assert script.get("me/").status_code == 200


@pytest.mark.parametrize("processes", [1, 2, 4])
def test_processes_share_one_limit(db, processes):
    meters, choose = [rates.Meter(lambda: 0) for _each in range(processes)], random.Random(processes).choice
    waits = [choose(meters).wait("caller", 1000) for _request in range(3000)]
    assert not any(waits[:1000])
    assert waits.count(0) <= 1000 + 20 * (processes - 1)


def test_fifty_editors_behind_one_address_cost_no_query(db, clock, django_assert_num_queries):
    with django_assert_num_queries(0):
        assert not any(rates.meter.wait(f"browsers:{n % 50}", requests_per_minute()) for n in range(50 * 180))


def test_an_edit_makes_as_many_queries_with_the_limit_as_without(worksheet, settings, clock):
    script, counts = with_token(token_for_username("editor")), []
    for settings.REQUESTS_PER_MINUTE in (0, 0, 12000):
        current = script.rows(worksheet)[0]
        with CaptureQueriesContext(connection) as queries:
            assert script.edit(worksheet, (current, "detection", current["detection"] % 10 + 1)).status_code == 200
        counts.append(len(queries))
    assert counts[1] == counts[2]
