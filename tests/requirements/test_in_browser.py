import pytest
from playwright.sync_api import expect

from tests.failures.grid.pages import GridPage

pytestmark = pytest.mark.browser


def test_lists_and_the_plan_follow_a_colleague(open_page, api, project, pump, plan, requirements):
    requirements.linked("R1", "Seal")
    page = open_page("owner", f"/projects/{project.pk}/requirements/")
    keys, references = page.keyboard, page.locator(".te-row [data-key=reference]")
    requirements.linked("R2", "Move water")
    expect(references).to_have_text(["R1", "R2", "New line"])
    keys.press("Control+Delete")
    expect(references).to_have_text(["R2", "New line"])
    page.locator(".notice").get_by_role("button", name="Undo").click()
    expect(page.locator(".te-row [data-key=functions]")).to_have_text(["Seal", "Move water", ""])

    page.get_by_role("link", name="Failure definitions").click()
    page.get_by_role("button", name="Management plan: Safety").click()
    page.locator("dialog[open] textarea").fill("Add an interlock")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#plans ul").first).to_have_text("Add an interlock")

    page.goto(f"/worksheets/{pump.pk}/verification/?line={plan.lines()['Flow test']['id']}&field=acceptance")
    expect(page.locator(".te-input")).to_be_focused()
    keys.type("40 l/min\n")
    expect(page.locator("[aria-busy]")).to_have_count(0)
    tests = page.locator(".te-row [data-key=test]")
    api.edit(pump, (api.rows(pump)[2], "detection_control", "Hot flow test"))
    expect(tests).to_have_text(["Leak test", "Reworded Hot flow test", "Soak"])
    tests.nth(1).click()
    page.get_by_role("button", name="They still apply").click()
    expect(page.locator("#attention")).to_be_hidden()
    api.edit(pump, (api.rows(pump)[2], "detection_control", ""))
    expect(tests).to_have_text(["Orphaned Hot flow test", "Leak test", "Soak"])
    page.get_by_role("button", name="Move the entries to another test").click()
    page.locator("dialog[open]").get_by_role("button", name="Move").click()
    expect(page.locator(".te-row [data-key=acceptance]")).to_have_text(["40 l/min", ""])

    tests.first.click()
    page.locator("#covered").get_by_role("link", name="#2 Bursts").click()
    GridPage(page).ask("sheet.showPanel('chain')")
    page.locator("[data-trace]").get_by_role("link", name="R1 Text of R1").click()
    page.locator("#gaps").get_by_role("link", name="Required action missing").click()
    assert GridPage(page).cursor == (2, "action")
