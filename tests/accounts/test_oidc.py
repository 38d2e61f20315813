import json
import time

import certifi
import pytest
from joserfc import jwt
from joserfc.jwk import OctKey

from apps.accounts.models import Identity, User
from config import sign_in as configuration
from tests.fixtures import PASSWORD

from .conftest import NEW, link_for, sign_in, visitor, who
from .provider import SECRET, encoded, new_key


def through(provider, client, query=""):
    started = client.get(f"/sign-in/oidc/{query}")
    return client.get(provider.authorize(started.url)) if started.status_code == 302 else started


def connect(provider, client, password=PASSWORD):
    page = client.post("/account/", {"form": "connect", "connect-old_password": password})
    return client.get(provider.authorize(page.context["address"])) if "Refresh" in page else page


@pytest.fixture
def open_door(provider, settings, team):
    settings.OIDC["admits_anyone"] = True


def test_without_a_provider_there_is_none(team, client):
    assert [client.get(f"/sign-in/oidc/{end}").status_code for end in ("", "callback/")] == [404, 404]
    assert "oidc" not in client.get("/sign-in/").text


def test_the_subject_decides_the_account_and_a_matching_name_or_email_does_not(provider, open_door, team, client):
    User.objects.filter(username="owner").update(email="owner@example.com")
    provider.person |= {"preferred_username": "CORP\\Owner", "email": "owner@example.com", "email_verified": True}
    assert through(provider, client, "?next=/account/").url == "/account/"
    made = User.objects.get(username=who(client))
    assert (made.username, made.name, made.email) == ("Owner-2", "분석 담당", "owner@example.com")
    assert not (made.is_superuser or made.has_usable_password() or team["owner"].identities.exists())

    provider.person = {"sub": "1001", "preferred_username": "renamed"}
    provider.key = new_key("rotated")
    again = visitor()
    assert through(provider, again, "?next=//example.com/").url == "/"
    assert who(again) == "Owner-2"
    again.post("/sign-out/")
    User.objects.filter(pk=made.pk).update(is_active=False)
    assert "deactivated" in through(provider, again).text
    assert [each.get("prompt") for each in provider.asked] == [None, None, "login"]


def test_odd_claims_and_user_info_make_a_sound_account(provider, open_door, client):
    provider.metadata = {"token_endpoint_auth_methods_supported": ["client_secret_post"]}
    provider.person = {"sub": "1", "name": "A\0" * 200}
    provider.userinfo = {"sub": "1", "preferred_username": ["x"], "email": "q.a@example.com"}
    through(provider, client)
    assert User.objects.values_list("username", "name", "email").get(identities__subject="1") == ("q.a", "A" * 150, "")
    provider.person, provider.userinfo = {"sub": "2"}, {"sub": "someone else", "preferred_username": "other"}
    through(provider, client)
    assert who(client) == "user"


def test_a_stranger_needs_an_invitation_and_spends_it(provider, project, api_as, client):
    assert "ask for an invitation link" in through(provider, client).text
    assert through(provider, client, "?invitation=unknown").status_code == 403
    assert not User.objects.filter(username="analyst").exists()
    link = api_as("owner").post(f"projects/{project.pk}/invitations/", {"role": "reviewer"}).json()["url"]
    query = f"?invitation={link.split('/')[-2]}"
    assert query in client.get(link).text
    assert through(provider, client, query).url == project.get_absolute_url()
    assert project.memberships.get(user__username="analyst").role == "reviewer"
    provider.person["sub"] = "1002"
    assert through(provider, visitor(), query).status_code == 403
    assert Identity.objects.count() == 1


def test_a_wrong_id_token_signs_nobody_in(provider, open_door, client):
    for wrong in (
        {"iss": "https://other.example"},
        {"aud": "other"},
        {"aud": "other", "azp": "faultsheet"},
        {"exp": int(time.time()) - 600},
        {"exp": None},
        {"nonce": "other"},
        {"nonce": None},
        {"sub": ""},
        {"sub": "a\0"},
    ):
        provider.claims = wrong
        assert (through(provider, client).status_code, who(client)) == (403, None), wrong
    provider.claims, right = {}, provider.sign
    for provider.sign in (
        lambda claims: jwt.encode({"alg": "ES256", "kid": "first"}, claims, new_key("first")),
        lambda claims: jwt.encode({"alg": "HS256", "kid": "first"}, claims, OctKey.import_key(SECRET)),
        lambda claims: ".".join(encoded(json.dumps(part).encode()) for part in ({"alg": "none"}, claims)) + ".",
        lambda claims: "not a token",
        lambda claims: None,
    ):
        assert (through(provider, client).status_code, who(client)) == (403, None)
    provider.sign = right
    assert through(provider, client).status_code == 302


def test_an_answer_counts_once_and_only_in_the_browser_that_asked(provider, open_door, client):
    first, second = (provider.authorize(client.get("/sign-in/oidc/").url) for _tab in range(2))
    assert "another browser" in visitor().get(first).text
    assert "did not sign you in" in client.get(second.replace("code=", "error=")).text
    assert [client.get(first).status_code for _time in range(2)] == [302, 403]


def test_a_provider_that_is_misnamed_or_down_leaves_passwords_working(provider, open_door, client, caplog):
    provider.metadata = {"issuer": "https://other.example"}
    assert "could not be reached" in through(provider, client).text
    assert "calls itself https://other.example" in caplog.text
    provider.shutdown()
    provider.server_close()
    assert "could not be reached" in through(provider, client).text
    assert sign_in("editor") == 302


def test_a_company_certificate_is_trusted_only_when_named(provider, open_door, settings, client, tmp_path, monkeypatch):
    certificate = provider.use_tls(tmp_path)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", certifi.where())
    settings.OIDC["issuer"] = provider.issuer
    assert "could not be reached" in through(provider, client).text
    settings.OIDC["ca_file"] = str(certificate)
    through(provider, client)
    assert who(client) == "analyst"


def test_a_user_connects_with_their_password_and_can_disconnect(provider, client_as, client):
    editor = client_as("editor")
    assert "entered incorrectly" in connect(provider, editor, "wrong").text
    assert connect(provider, editor).url == "/account/"
    assert "connected to another account" in connect(provider, client_as("viewer")).text
    through(provider, client)
    assert who(client) == "editor"
    editor.post("/account/", {"form": "disconnect"})
    assert through(provider, visitor()).status_code == 403


def test_passwords_can_be_kept_for_administrators(provider, settings, team, project, api_as, client):
    settings.OIDC["replaces_passwords"] = True
    owner = api_as("owner")
    assert (sign_in("owner"), sign_in("editor")) == (302, 200)
    invitation = owner.post(f"projects/{project.pk}/invitations/", {"role": "viewer"}).json()["url"]
    client.post(invitation, {"username": "new", "password1": PASSWORD, "password2": PASSWORD})
    link = link_for(owner, team["editor"])
    client.post(link, NEW)
    assert who(client) is None
    client.get(provider.authorize(client.post(link, {"connect": ""}).context["address"]))
    assert (who(client), client.get(link).status_code) == ("editor", 404)
    assert "no way left" in client.post("/account/", {"form": "disconnect"}, follow=True).text
    assert client.delete("/api/v1/me/single-sign-on/").status_code == 400
    assert owner.delete(f"users/{team['editor'].pk}/single-sign-on/").status_code == 204
    assert not Identity.objects.exists()


@pytest.mark.parametrize(
    ("name", "value"),
    [("ISSUER", "http://sso.example"), ("CLIENT_ID", ""), ("SIGN_UP", "yes"), ("CA_FILE", "missing.pem")],
)
def test_a_wrong_setting_is_named_at_start(monkeypatch, name, value):
    monkeypatch.setenv("FAULTSHEET_OIDC_ISSUER", "https://sso.example")
    monkeypatch.setenv("FAULTSHEET_OIDC_CLIENT_ID", "faultsheet")
    assert not configuration.provider()["admits_anyone"]
    monkeypatch.setenv(f"FAULTSHEET_OIDC_{name}", value)
    with pytest.raises(SystemExit, match=f"FAULTSHEET_OIDC_{name}"):
        configuration.provider()
