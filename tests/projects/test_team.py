from datetime import timedelta

import pytest
from django.utils import timezone

from apps.projects.models import Invitation


@pytest.fixture
def owner(api_as):
    return api_as("owner")


def membership(project, name):
    return project.memberships.get(user__username=name).pk


def test_whoever_creates_a_project_owns_it_and_alone_sees_it(api, owner):
    response = api.post("projects/", {"name": "펌프"})
    address = f"projects/{response.json()['id']}/"
    assert response.status_code == 201
    assert [each["role"] for each in api.get(f"{address}members/").json()["results"]] == ["owner"]
    assert (owner.get(address).status_code, owner.get("projects/").json()["results"]) == (404, [])
    assert list(api.post("projects/", {"name": " "}).json()) == ["name"]


def test_the_last_owner_cannot_go(owner, project):
    address = f"members/{membership(project, 'owner')}/"
    assert owner.patch(address, {"role": "editor"}).status_code == owner.delete(address).status_code == 400
    owner.patch(f"members/{membership(project, 'editor')}/", {"role": "owner"})
    assert owner.delete(address).status_code == 204


def test_anyone_can_leave(api_as, project):
    viewer = api_as("viewer")
    viewer.delete(f"members/{membership(project, 'viewer')}/")
    assert viewer.get(f"projects/{project.pk}/").status_code == 404


def test_an_invitation_works_once_and_its_secret_is_not_stored(owner, api_as, project):
    secret = owner.post(f"projects/{project.pk}/invitations/", {"role": "reviewer"}).json()["secret"]
    assert secret not in str(list(Invitation.objects.values())) + owner.get(f"projects/{project.pk}/changes/").text
    assert api_as("outsider").post("invitations/accept/", {"secret": secret}).status_code == 200
    assert project.memberships.get(user__username="outsider").role == "reviewer"
    assert api_as("viewer").post("invitations/accept/", {"secret": secret}).status_code == 404


def test_a_reusable_invitation_changes_no_members_role_and_expires(owner, api_as, project):
    made = owner.post(f"projects/{project.pk}/invitations/", {"role": "owner", "reusable": True}).json()
    assert api_as("viewer").post("invitations/accept/", made).status_code == 200
    assert project.memberships.get(user__username="viewer").role == "viewer"
    Invitation.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert api_as("outsider").post("invitations/accept/", made).status_code == 404


def test_a_removed_owners_links_go_with_them(owner, api, project):
    made = owner.post(f"projects/{project.pk}/invitations/", {"role": "owner"}).json()
    owner.patch(f"members/{membership(project, 'editor')}/", {"role": "owner"})
    api.delete(f"members/{membership(project, 'owner')}/")
    assert owner.post("invitations/accept/", made).status_code == 404


def test_an_archived_project_is_read_only_until_it_is_reopened(owner, project):
    for archived, status in ((True, 409), (False, 201)):
        owner.patch(f"projects/{project.pk}/", {"archived": archived})
        assert owner.post(f"projects/{project.pk}/worksheets/", {"name": "W"}).status_code == status


@pytest.mark.browser
def test_a_new_colleague_joins_by_link_in_korean(open_page, project):
    from playwright.sync_api import expect

    owner = open_page("owner", f"/projects/{project.pk}/team/")
    owner.get_by_role("button", name="Create a link").click()
    colleague = open_page(None, owner.locator("[data-secret]").input_value(), "ko")
    colleague.get_by_label("아이디").fill("설계자")
    for field in colleague.locator("[type=password]").all():
        field.fill("긴 비밀번호 1234")
    colleague.get_by_role("button", name="계정을 만들고 참여").click()
    expect(colleague.get_by_role("heading", name="Test project")).to_be_visible()
    colleague.get_by_role("button", name="English").click()
    expect(colleague.get_by_text("Joined the project")).to_be_visible()

    owner.goto(f"/projects/{project.pk}/team/")
    owner.get_by_role("row", name="설계자").get_by_role("button", name="Remove").click()
    owner.get_by_role("dialog").get_by_role("button", name="Remove").click()
    expect(owner.get_by_role("row", name="설계자")).to_have_count(0)
    assert colleague.reload().status == 404
