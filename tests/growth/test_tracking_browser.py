import pytest
from playwright.sync_api import expect

from .tracked import Tracked

pytestmark = pytest.mark.browser


def test_from_typed_trials_to_a_verdict(open_page, api, team, project, worksheet):
    shots = Tracked(api, team["editor"], project)
    page = open_page("editor", f"/{shots.base}tracking/")
    verdict = page.locator("#tracking-verdict")
    expect(verdict).to_contain_text("No results yet")
    page.locator('.te-row [data-key="failures"]').first.click()
    page.keyboard.type("F\ns\n")
    expect(page.locator("#tracking-cautions")).to_contain_text("too few failures")
    assert shots.rows("number", "failures") == [(1, 1), (2, 0)]

    shots.add({"trials": 10, "failures": 8}, {"trials": 10, "failures": 7})
    expect(verdict).to_contain_text("Behind plan")
    expect(page.locator("#tracking-curve .legend").first).to_contain_text("Crow-AMSAA fit")

    name = api.get(f"{shots.base}failure-modes/").json()["results"][0]["name"]
    page.locator('.te-row [data-key="trials"]').first.click()
    page.keyboard.press("Control+l")
    page.get_by_role("radio", name=name).first.check()
    page.keyboard.press("Enter")
    expect(page.locator("#table").get_by_role("link", name=name)).to_be_visible()
    expect(page.locator("#tracking-modes")).to_contain_text(name)

    page.keyboard.press("Control+Delete")
    expect(page.locator("#table").get_by_role("link")).to_have_count(0)
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#table").get_by_role("link", name=name)).to_be_visible()
