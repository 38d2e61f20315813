import pytest
from playwright.sync_api import expect

from apps.accounts.models import User

from .conftest import sign_in

pytestmark = pytest.mark.browser


def test_an_administrator_lets_a_colleague_in_and_out(open_page, provider, project, monkeypatch):
    monkeypatch.setattr("apps.projects.live.hub.HEARTBEAT_SECONDS", 0.3)
    admin = open_page("owner", f"/projects/{project.pk}/team/")
    for height in (768, 700):
        admin.set_viewport_size({"width": 1366, "height": height})
        assert admin.locator(".sidebar").evaluate("bar => bar.scrollHeight <= bar.clientHeight")

    admin.get_by_role("link", name="Users").click()
    admin.get_by_label("Username").fill("analyst")
    admin.keyboard.press("Enter")
    colleague = open_page(None, admin.locator("[data-secret]").input_value())
    colleague.get_by_role("button", name="Continue with Company SSO").click()
    expect(colleague.locator(".side-foot")).to_contain_text("analyst")
    colleague.get_by_role("button", name="Sign out").click()
    colleague.get_by_role("link", name="Continue with Company SSO").click()
    expect(colleague.locator(".side-foot")).to_contain_text("analyst")

    project.memberships.create(user=User.objects.get(username="analyst"), role="viewer")
    colleague.evaluate(
        """project => new Promise((opened) => {
            const socket = new WebSocket(`ws://${location.host}/ws/projects/${project}/`);
            socket.onmessage = () => opened();
            socket.onclose = (event) => (document.title = event.code);
        })""",
        str(project.pk),
    )
    for _guess in range(10):
        sign_in("analyst", "wrong")
    admin.get_by_role("link", name="analyst").click()
    admin.get_by_role("button", name="Unlock the account").click()
    admin.get_by_role("button", name="Sign out everywhere").click()
    expect(colleague).to_have_title("4401")
    admin.get_by_role("button", name="Deactivate").click()
    admin.get_by_role("dialog").get_by_role("button", name="Deactivate").click()
    expect(admin.get_by_role("heading", level=1)).to_contain_text("Deactivated")
    colleague.reload()
    colleague.get_by_role("link", name="Continue with Company SSO").click()
    expect(colleague.get_by_role("alert")).to_contain_text("This account is deactivated")
