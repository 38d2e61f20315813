import re
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import resolve
from django.utils import timezone
from websockets.sync.client import connect

from apps.accounts.limits import Limits
from apps.accounts.models import ApiToken
from apps.accounts.services import create_token, find_token, token_for_username
from apps.demo.services import build_demo
from apps.jobs import running
from apps.jobs.services import start
from apps.projects import access
from apps.projects.ledger import current_revision
from apps.projects.models import Project, Role
from apps.projects.services import accept_invitation, create_project, invite, update_project
from apps.web.ids import uuid7
from tests.access.urlmap import address, routes
from tests.fixtures import Api
from tests.projects.test_live import close_code, receive

WRITES = ("post", "put", "patch", "delete")


def client_with(user, **limits):
    client = Api()
    client.credentials(HTTP_AUTHORIZATION=f"Bearer {create_token(user, 'Script', Limits(**limits))[1]}")
    return client


def api_routes():
    """Each route, an address of it, whether that names a real record, and the methods by which it writes."""
    for route in (each for each in routes() if each.startswith("api/")):
        real = address(route)
        path = real or address(route.replace("<uuid:pk>", str(uuid7())))
        view = resolve(path).func.view_class
        yield (
            route,
            path,
            bool(real),
            [name for name in WRITES if name in view.http_method_names and hasattr(view, name)],
        )


def test_no_route_lets_a_read_only_token_write(team, worksheet):
    reader, revision, faults = client_with(team["owner"], read_only=True), current_revision(worksheet.project_id), []
    for route, path, _real, methods in api_routes():
        for method in methods:
            reads = method == "post" and bool(re.search(r"^api/v1/calc/|/exports/$", route))
            answer = getattr(reader, method)(path)
            if (answer.status_code == 403 and "read-only" in answer.text) == reads:
                faults.append((method, route, answer.status_code))
    assert not faults
    assert current_revision(worksheet.project_id) == revision


@pytest.mark.parametrize("sample", ["worksheet", pytest.param("demo", marks=pytest.mark.thorough)])
def test_no_route_shows_a_token_another_project(team, sample, request):
    owner = team["owner"]
    hidden = build_demo(owner) if sample == "demo" else request.getfixturevalue("worksheet").project
    unlimited = client_with(owner)  # the oldest token, which the walk tries to revoke
    confined = client_with(owner, project=create_project(owner, name="Its own").pk)
    faults, lists = [], []
    for route, path, real, methods in api_routes():
        if "<uuid:pk>" not in route:
            if not route.startswith(("api/v1/calc/", "api/v1/tokens/", "api/v1/notices/")):
                faults += [(each, route) for each in methods if getattr(confined, each)(path).status_code != 403]
            bodies = [each.get(f"{path}?q=e&field=cause").getvalue() for each in (confined, unlimited)]
            leaked, shown = (str(hidden.pk).encode() in body for body in bodies)
            faults += [("listed", route)] * leaked
            lists += [route] * shown
        elif real and not route.startswith("api/v1/users/"):  # no part of a project; test_users.py has them
            faults += [
                (m, route) for m in ("get", *methods) if getattr(confined, m)(path).status_code not in (404, 405)
            ]
    assert not faults, "\n".join(map(str, faults))
    assert {"api/v1/projects/", "api/v1/search/"} <= set(lists)


def test_a_reader_reads_calculates_and_exports(team, worksheet, eager_jobs):
    reader = client_with(team["editor"], read_only=True, project=worksheet.project_id)
    assert len(reader.rows(worksheet)) == 14
    for kind in ("exports", "report/exports"):
        job = reader.post(f"worksheets/{worksheet.pk}/{kind}/", {"format": "xlsx"}).json()["job"]
        assert reader.get(reader.get(f"jobs/{job}/").json()["result"]["url"]).getvalue().startswith(b"PK")


def test_services_refuse_too(team, project):
    other = create_project(team["outsider"], name="Other")
    reader = find_token(create_token(team["owner"], "A", Limits(read_only=True))[1]).user
    confined = find_token(create_token(team["owner"], "B", Limits(project=project.pk))[1]).user
    secret = invite(team["outsider"], other, "editor")[1]
    with pytest.raises(PermissionDenied, match="read-only"):
        update_project(reader, project, name="New")
    with pytest.raises(PermissionDenied, match="one project"):
        create_project(confined, name="New")
    with pytest.raises(PermissionDenied, match="one project"):
        accept_invitation(confined, secret)
    assert (Project.objects.count(), other.memberships.count()) == (2, 1)


def list_projects(job, progress):
    return {"names": [each.name for each in access.visible(Project.objects.all(), job.user, via="pk")]}


def test_a_job_keeps_the_limits_of_its_token(team, project, eager_jobs, monkeypatch):
    monkeypatch.setitem(running.handlers, "list", f"{__name__}.list_projects")
    create_project(team["owner"], name="Other")
    user = find_token(create_token(team["owner"], "A", Limits(project=project.pk))[1]).user
    job = start(user, project, "list", {}, role=Role.VIEWER)
    job.refresh_from_db()
    assert job.result == {"names": ["Test project"]}


def test_a_token_makes_sees_and_revokes_only_narrower_ones(team, project):
    owner, soon = team["owner"], timezone.now() + timedelta(days=1)
    wide, other = create_token(owner, "Wide")[0], create_project(owner, name="Other")
    client, within = (
        client_with(owner, project=project.pk, expires_at=soon),
        {"project": project.pk, "expires_at": soon},
    )
    assert set(client.post("tokens/", {"name": "New"}).json()) == {"project", "expires_at"}
    for field, value in (("project", other.pk), ("expires_at", soon + timedelta(seconds=1))):
        assert list(client.post("tokens/", {"name": "New", **within, field: value}).json()) == [field]
    assert client.post("tokens/", {"name": "New", "read_only": True, **within}).status_code == 201
    assert [each["name"] for each in client.get("tokens/").json()["results"]] == ["New", "Script"]
    assert client.delete(f"tokens/{wide.pk}/").status_code == 404


def test_bad_limits_are_refused_and_a_token_expires(team, project):
    client = client_with(team["outsider"])
    for field, value in [
        ("project", project.pk),
        ("expires_at", "2001-01-01T00:00Z"),
        ("expires_at", "9999-12-31T23:59Z"),
    ]:
        assert list(client.post("tokens/", {"name": "New", field: value}).json()) == [field]
    ApiToken.objects.update(expires_at=timezone.now())
    answer = client.get("me/")
    assert (answer.status_code, answer.json()) == (401, {"detail": "This token has expired."})


def test_the_page_and_the_command_set_limits(team, project, client_as):
    sent = {"form": "token", "token-name": "BI", "token-read_only": "1", "token-project": project.pk, "token-days": 30}
    assert "<td>Test project</td>" in client_as("viewer").post("/account/", sent).text
    token_for_username("viewer", read_only=True, project="Test project", days=30)
    later = timezone.now() + timedelta(days=30)
    made = [(each.read_only, each.project, (later - each.expires_at).days) for each in ApiToken.objects.all()]
    assert made == [(True, project.pk, 0)] * 2
    with pytest.raises(ValidationError, match="no project called"):
        token_for_username("outsider", project=str(project.pk))


def test_a_socket_keeps_to_its_token_and_ends_with_it(server, team, project):
    other = create_project(team["owner"], name="Other")
    token, secret = create_token(team["owner"], "A", Limits(project=project.pk))

    def open_socket(to):
        headers = {"Authorization": f"Bearer {secret}"}
        return connect(f"{server.replace('http', 'ws')}/ws/projects/{to.pk}/", proxy=None, additional_headers=headers)

    with open_socket(other) as socket:
        assert close_code(socket) == 4403
    with open_socket(project) as socket:
        receive(socket, "presence")
        ApiToken.objects.filter(pk=token.pk).update(expires_at=timezone.now())
        update_project(team["owner"], project, name="Unseen")
        assert close_code(socket) == 4403
    with open_socket(project) as socket:
        assert close_code(socket) == 4401
