import csv
import io

import pytest
from django.core.exceptions import PermissionDenied

from apps.accounts import administration
from apps.accounts.models import User
from apps.accounts.services import token_for_username

from .conftest import NEW, link_for, sign_in, who
from .test_accounts import with_token


@pytest.fixture
def admin(api_as):
    return api_as("owner")


def test_a_new_account_gets_its_password_by_link_and_a_history(admin, client):
    made = admin.post("users/", {"username": "analyst", "name": "=1+1"}).json()
    assert (made["has_password"], made["is_superuser"], made["token_count"]) == (False, False, 0)
    client.post(admin.post(f"users/{made['id']}/password-link/").json()["url"], NEW)
    assert who(client) == "analyst"
    events = admin.get(f"users/{made['id']}/events/").json()["results"]
    told = [(each["event"], each["actor"]["username"]) for each in events]
    assert told == [("password_reset", "analyst"), ("link_made", "owner"), ("created", "owner")]
    assert "One-time link created" in client.get("/account/").text
    assert [each["id"] for each in admin.get("users/?q=ANAL&is_active=true").json()["results"]] == [made["id"]]
    lines = list(csv.reader(io.StringIO(admin.get("users.csv").getvalue().decode("utf-8-sig"))))
    assert (len(lines), lines[1][:6]) == (7, ["analyst", "'=1+1", "", "", "", "●"])
    assert admin.get("users.xlsx").getvalue().startswith(b"PK")


def test_bad_input_is_refused_by_field(admin, team, client_as):
    for field, value in [
        *(("username", each) for each in ("EDITOR", "ｅｄｉｔｏｒ", "a b", "a\0", "", "x" * 151, "㈜" * 150, None)),
        ("email", "nope"),
        ("name", ["x"]),
        ("is_superuser", "perhaps"),
    ]:
        answer = admin.post("users/", {"username": "new", field: value})
        assert (answer.status_code, list(answer.json())) == (400, [field]), value
    assert "is taken" in client_as("owner").post("/users/", {"username": "editor"}).text
    assert User.objects.count() == len(team)


def test_only_an_administrator_with_a_wide_enough_token_manages_accounts(team, project, api, client_as):
    one = f"users/{team['viewer'].pk}/"
    writes = [("post", "users/"), ("patch", one), ("post", f"{one}password-link/")]
    writes += [("delete", f"{one}{part}/") for part in ("sessions", "tokens", "lock", "single-sign-on")]
    reads = [("get", path) for path in ("users/", "users.csv", one, f"{one}events/")]
    reading = with_token(token_for_username("owner", read_only=True))
    confined = with_token(token_for_username("owner", project=project.name))
    for client, refused in ((api, reads + writes), (confined, reads + writes), (reading, writes)):
        assert {getattr(client, method)(path).status_code for method, path in refused} == {403}
    assert {reading.get(path).status_code for _method, path in reads} == {200}
    editor = client_as("editor")
    assert [editor.get("/users/").status_code, editor.post(f"/{one}", {"do": "promote"}).status_code] == [403, 403]
    assert 'href="/users/"' not in editor.get("/").text


def test_deactivating_ends_sessions_tokens_and_links_for_good(admin, team, client_as, client):
    editor = team["editor"]
    browser, token, link = client_as("editor"), with_token(token_for_username("editor")), link_for(admin, editor)
    assert admin.patch(f"users/{editor.pk}/", {"is_active": False}).json()["is_active"] is False
    assert (sign_in("editor"), admin.post(f"users/{editor.pk}/password-link/").status_code) == (200, 400)
    admin.patch(f"users/{editor.pk}/", {"is_active": True})
    assert (who(browser), who(token), client.get(link).status_code, sign_in("editor")) == (None, None, 404, 302)


def test_sessions_and_tokens_end_separately(admin, team, client_as):
    browser, token = client_as("editor"), with_token(token_for_username("editor"))
    admin.delete(f"users/{team['editor'].pk}/sessions/")
    assert (who(browser), who(token)) == (None, "editor")
    admin.delete(f"users/{team['editor'].pk}/tokens/")
    assert (who(token), sign_in("editor")) == (None, 302)


def test_one_administrator_always_remains_and_a_former_one_keeps_no_way_in(admin, team, project, api_as, client):
    owner, editor = team["owner"], team["editor"]
    for field in ("is_active", "is_superuser"):
        assert list(admin.patch(f"users/{owner.pk}/", {field: False}).json()) == [field]
    assert admin.post(f"users/{owner.pk}/password-link/").status_code == 400
    link = link_for(admin, team["viewer"])
    invitation = admin.post(f"projects/{project.pk}/invitations/", {"role": "owner"}).json()["url"]
    admin.patch(f"users/{editor.pk}/", {"is_superuser": True})
    editor.refresh_from_db()
    assert (administration.owned_alone(owner), administration.owned_alone(editor)) == (1, 0)
    api_as("editor").patch(f"users/{owner.pk}/", {"is_active": False})
    with pytest.raises(PermissionDenied):  # a request that was signed in just before
        administration.update_user(owner, editor, {"is_superuser": False}, {})
    assert [client.get(each).status_code for each in (link, invitation)] == [404, 404]


def test_a_stand_in_from_an_archive_is_not_an_account(admin, team):
    stand_in = User.objects.create_user("analyst#01", is_active=False)
    assert admin.get("users/").json()["count"] == len(team)
    assert admin.patch(f"users/{stand_in.pk}/", {"is_active": True}).status_code == 404


def test_a_stale_edit_is_refused(admin, team, client_as):
    path, edit = f"users/{team['editor'].pk}/", {"expected": {"name": "Editor"}}
    assert [admin.patch(path, edit | {"name": name}).status_code for name in ("A", "A", "B")] == [200, 200, 409]
    page = client_as("owner").post(f"/{path}", {"do": "save", "name": "Typed", "expected_name": "Editor"}).text
    assert "Someone else has changed" in page
    assert 'value="Typed"' in page
    assert admin.get(path).json()["name"] == "A"
