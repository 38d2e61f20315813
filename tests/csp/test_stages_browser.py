import pytest
from playwright.sync_api import expect

from .staged import Staged

pytestmark = pytest.mark.browser


def test_from_a_typed_list_to_a_frozen_delivery(open_page, api, team, plan):
    staged = Staged(api, team["editor"], plan)
    page = open_page("editor", f"/{staged.base}stages/first/")

    def cell(name, key):
        return page.locator(f'[data-id="{staged.ids[name]}"] [data-key="{key}"]')

    expect(page.locator(".banner-error")).to_contain_text("passes its cap by ₩4,000,000")
    cell("Valve", "listed").click()
    page.keyboard.type("1\n")
    expect(page.locator("#left")).to_have_text("₩0")
    page.keyboard.press("Control+z")
    expect(cell("Valve", "listed")).to_have_text("5")
    staged.decide("first")
    expect(page.locator("#state")).to_have_text("Decided")

    page.get_by_role("link", name="Stage 2").click()
    expect(cell("Radar", "status")).to_contain_text("Cut line")
    cell("Radar", "override").click()
    page.keyboard.type("3")
    page.keyboard.press("Tab")
    expect(cell("Radar", "override")).to_have_attribute("aria-invalid", "true")
    page.keyboard.type("<b>Long</b> lead time\n")
    expect(page.locator("#total")).to_have_text("₩27,000,000")

    page.get_by_role("button", name="Propose").click()
    page.get_by_label("Reason (required)").fill("More money was granted")
    page.get_by_role("dialog").get_by_role("button", name="Propose").click()
    page.get_by_role("button", name="Decide").click()
    page.get_by_label("Reason (required)").fill("Agreed")
    page.get_by_role("dialog").get_by_role("button", name="Decide").click()
    expect(page.locator("#state")).to_have_text("Decided")
    expect(cell("Radar", "override")).to_have_attribute("aria-readonly", "true")
    expect(cell("Radar", "reason")).to_have_text("<b>Long</b> lead time")
