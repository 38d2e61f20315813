import pytest
from django.test import Client

from apps.accounts import oidc
from tests.fixtures import PASSWORD

from .provider import CLIENT, SECRET, MockProvider

_HANDLER = Client().handler
NEW = {"new_password1": "another long one", "new_password2": "another long one"}


@pytest.fixture
def provider(settings, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    oidc._client.cache_clear()
    with MockProvider() as mock:
        settings.OIDC = {"issuer": mock.issuer, "client_id": CLIENT, "client_secret": SECRET, "name": "Company SSO"}
        yield mock
        mock.shutdown()


def visitor():
    """A new browser. They share a handler, since each new one lists all static files."""
    client = Client()
    client.handler = _HANDLER
    return client


def sign_in(username, password=PASSWORD, client=None, address="192.0.2.1"):
    """302 where it works, 200 where the password is wrong, 429 past a limit."""
    sent = {"username": username, "password": password}
    return (client or visitor()).post("/sign-in/", sent, REMOTE_ADDR=address).status_code


def who(client):
    return client.get("/api/v1/me/").json().get("username")


def link_for(administrator, user):
    return administrator.post(f"users/{user.pk}/password-link/").json()["url"]
