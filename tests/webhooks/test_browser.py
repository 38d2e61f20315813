import pytest
from playwright.sync_api import expect

from apps.projects.services import update_project
from apps.webhooks.models import Webhook


@pytest.mark.browser
def test_an_owner_adds_a_webhook_and_mends_a_failure(open_page, team, project, target, work):
    page = open_page("owner", f"/projects/{project.pk}/settings/")
    page.get_by_role("link", name="Manage webhooks").click()
    page.get_by_label("Name", exact=True).fill("PLM")
    page.get_by_label("Target address").fill(f"{target.url}/elsewhere")
    page.keyboard.press("Enter")
    expect(page.locator(".field-error")).to_contain_text("not on the allow-list")
    page.get_by_label("Target address").fill(f"{target.url}/hooks")
    page.keyboard.press("Enter")
    assert page.locator("[data-secret]").input_value() == Webhook.objects.get().secret

    target.answers = [(500, {}, b"<b>down</b>")]
    update_project(team["owner"], project, name="Pump")
    work()
    expect(page.locator("#standing")).to_contain_text("Change 6 holds up the rest")
    page.locator("#log summary").click()
    expect(page.locator("#log samp")).to_have_text("<b>down</b>")
    assert "Webhooks that need attention" in page.request.get(project.get_absolute_url()).text()

    page.get_by_role("button", name="Try now").click()
    expect(page.locator("[data-secret]")).to_have_count(0)
    page.locator("summary", has_text="Settings").click()
    page.get_by_label("Changes to send").fill("project, member.add")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Saved.")).to_be_visible()
    work()
    assert (target.numbers(), Webhook.objects.get().actions) == ([6, 6], ["member.add", "project"])

    page.get_by_role("button", name="Delete").click()
    page.get_by_role("button", name="Restore").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("PLM")
