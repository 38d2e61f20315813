import pytest
from django.core.exceptions import ValidationError

from apps.accounts.models import ApiToken, User
from apps.accounts.services import token_for_username
from tests.fixtures import PASSWORD, Api

SETUP = {"username": "administrator", "password1": PASSWORD, "password2": PASSWORD}


def with_token(secret):
    return Api(headers={"Authorization": f"Bearer {secret}"})


def test_the_first_visit_creates_the_administrator_once(db, client):
    assert client.get("/", follow=True).redirect_chain[-1][0] == "/setup/"
    client.post("/setup/", SETUP)
    client.post("/setup/", {**SETUP, "username": "second"})
    assert list(User.objects.values_list("username", "is_superuser")) == [("administrator", True)]
    assert client.get("/").status_code == 200


def test_a_weak_password_is_refused_and_the_name_kept(db, client):
    page = client.post("/setup/", {**SETUP, "password1": "password", "password2": "password"}).text
    assert "too common" in page
    assert 'value="administrator"' in page
    assert not User.objects.exists()


def test_off_loopback_the_setup_needs_the_code(db, client, settings):
    assert client.post("/setup/", SETUP, REMOTE_ADDR="192.0.2.1").status_code == 403
    settings.SETUP_CODE = "ABCD-1234"
    client.post("/setup/", {**SETUP, "code": "wrong"})
    assert not User.objects.exists()
    client.post("/setup/", {**SETUP, "code": "abcd-1234"}, REMOTE_ADDR="192.0.2.1")
    assert User.objects.get().is_superuser


def test_sign_in_and_out(team, client):
    assert client.post("/sign-in/", {"username": "editor", "password": "wrong"}).status_code == 200
    assert client.post("/sign-in/?next=/account/", {"username": "editor", "password": PASSWORD}).url == "/account/"
    client.post("/sign-out/")
    assert client.get("/account/").status_code == 302


def test_a_token_is_stored_hashed_and_can_be_revoked(api, api_as):
    made = api.post("tokens/", {"name": "PLM"}).json()
    assert made["token"] not in str(list(ApiToken.objects.values())) + api.get("tokens/").text
    assert with_token(made["token"]).get("me/").json()["username"] == "editor"
    assert api_as("owner").delete(f"tokens/{made['id']}/").status_code == 404
    api.delete(f"tokens/{made['id']}/")
    assert with_token(made["token"]).get("me/").status_code == 401


def test_the_account_page_shows_a_token_once_and_changes_the_password(client_as, team):
    client = client_as("editor")
    secret = client.post("/account/", {"form": "token", "token-name": "PLM"}).context["secret"]
    assert with_token(secret).get("me/").status_code == 200
    new = {"new_password1": "another long one", "new_password2": "another long one"}
    client.post("/account/", {"form": "password", "old_password": PASSWORD, **new})
    assert User.objects.get(username="editor").check_password("another long one")
    assert secret not in client.get("/account/").text


def test_the_command_creates_a_user_only_when_asked(db):
    with pytest.raises(ValidationError, match="--create"):
        token_for_username("script")
    secret = token_for_username("script", create=True)
    assert with_token(secret).get("me/").status_code == 200
    User.objects.update(is_active=False)
    assert with_token(secret).get("me/").status_code == 401
