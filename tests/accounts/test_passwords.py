import re
import threading
from datetime import timedelta

import pytest
from django.contrib.auth.base_user import AbstractBaseUser
from django.utils import timezone

from apps.accounts.models import PasswordLink, User
from apps.accounts.services import token_for_username

from .conftest import NEW, link_for, sign_in, visitor, who
from .test_accounts import with_token


@pytest.fixture
def forget(team, settings, mailoutbox):
    """Asks for a reset, and gives the links that it mailed."""
    settings.EMAIL_HOST, settings.PUBLIC_URL = "127.0.0.1", "https://fmea.example"
    User.objects.filter(username="editor").update(email="Editor@example.com")

    def ask(account):
        mailoutbox.clear()
        assert "a link is on its way" in visitor().post("/password/", {"account": account}).text
        for thread in threading.enumerate():
            if thread.name == "reset-mail":
                thread.join()
        return [re.search(r"https://fmea.example(\S+)", mail.body)[1] for mail in mailoutbox]

    return ask


def test_a_mailed_link_works_once_and_signs_other_browsers_out(forget, mailoutbox, client_as, client):
    elsewhere = client_as("editor")
    User.objects.filter(username="editor").update(language="ko")
    (earlier,), (link,) = forget("editor"), forget("editor@EXAMPLE.com")
    assert (mailoutbox[0].to, mailoutbox[0].subject) == (["Editor@example.com"], "Faultsheet 비밀번호 재설정")
    assert link.split("/")[-2] not in str(list(PasswordLink.objects.values()))
    assert client.get(link).status_code == 200
    assert "too common" in client.post(link, dict.fromkeys(NEW, "password")).text
    assert client.post(link, NEW).url == "/"
    assert (who(client), who(elsewhere)) == ("editor", None)
    assert [visitor().post(each, NEW).status_code for each in (link, earlier)] == [404, 404]
    assert (sign_in("editor"), sign_in("editor", NEW["new_password1"])) == (200, 302)


def test_mail_goes_only_where_it_should_and_the_page_tells_nothing(forget):
    User.objects.filter(username="viewer").update(email="viewer@example.com", is_active=False)
    User.objects.create_user("sso", "sso@example.com")
    assert [forget(each) for each in ("nobody", "reviewer", "viewer", "sso")] == [[]] * 4
    assert [len(forget("editor")) for _time in range(4)] == [1, 1, 1, 0]


def test_a_token_cannot_redirect_reset_mail(forget, client_as):
    (earlier,) = forget("editor")
    assert with_token(token_for_username("editor")).patch("me/", {"email": "new@example.com"}).json()["email"]
    assert (forget("editor"), visitor().get(earlier).status_code) == ([], 404)
    client_as("editor").post("/account/", {"form": "profile", "email": "new@example.com"})
    assert len(forget("new@example.com")) == 1


def test_without_mail_or_a_public_address_the_page_points_to_an_administrator(team, client, settings):
    settings.EMAIL_HOST = "127.0.0.1"
    User.objects.update(email="someone@example.com")
    assert "Ask an administrator" in client.post("/password/", {"account": "editor"}).text
    assert not PasswordLink.objects.exists()


def test_a_link_ends_when_replaced_expired_or_overtaken(team, api_as, client):
    owner, editor = api_as("owner"), team["editor"]
    first, second = link_for(owner, editor), link_for(owner, editor)
    assert [client.get(each).status_code for each in (first, second)] == [404, 200]
    PasswordLink.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert client.get(second).status_code == 404
    third = link_for(owner, editor)
    editor.set_password("as manage changepassword does")
    editor.save()
    assert client.get(third).status_code == 404


def test_a_user_signs_other_browsers_out(client_as):
    here, there = client_as("editor"), client_as("editor")
    here.post("/account/", {"form": "sessions"})
    assert (who(here), who(there)) == ("editor", None)
    assert here.delete("/api/v1/me/sessions/").status_code == 204
    assert [each["event"] for each in here.get("/api/v1/me/events/").json()["results"]] == ["sessions_ended"] * 2


def test_sessions_of_the_release_stay_valid(team):
    assert team["editor"].get_session_auth_hash() == AbstractBaseUser._get_session_auth_hash(team["editor"])
