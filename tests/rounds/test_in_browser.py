import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


def rank(page, value):
    return page.locator(f'.ballot-ranks [data-rank="{value}"]')


def test_a_round_with_a_facilitator_a_colleague_and_a_phone(open_grid, open_page, pump, stored):
    facilitator, colleague = open_grid("editor", pump), open_grid("owner", pump)
    facilitator.cell(1, "occurrence").click()
    facilitator.press("Shift+ArrowDown", "Shift+ArrowDown")
    facilitator.tool("Blind rating")
    facilitator.dialog.get_by_role("button", name="Open the round").click()
    screen = facilitator.page
    expect(screen.get_by_text("Question 1 of 2")).to_be_visible()
    expect(colleague.page.locator(".round-call")).to_contain_text("Round 1: Occurrence")

    phone = open_page("reviewer", "/inbox/", **PHONE)
    phone.get_by_text("Editor asks for your occurrence ratings").tap()
    expect(phone.locator(".round-chain .is-subject")).to_have_text("Worn vanes")
    expect(rank(phone, 5)).to_contain_text("2.7 failures in 1,000")
    assert rank(phone, 5).bounding_box()["height"] >= 44
    assert phone.evaluate("document.documentElement.scrollWidth") <= 390
    expect(phone.get_by_text("Current rating: 5")).to_have_count(0)
    phone.get_by_text("Show the current rating").tap()
    expect(phone.get_by_text("Current rating: 5")).to_be_visible()
    phone.context.set_offline(True)
    rank(phone, 2).tap()
    expect(phone.get_by_text("Your vote was not saved")).to_be_visible()
    phone.context.set_offline(False)
    rank(phone, 9).tap()
    rank(phone, 4).tap()
    phone.get_by_role("button", name="Next").tap()
    rank(phone, 10).tap()
    expect(screen.locator(".round-people .is-done")).to_have_text("Reviewer2 / 2")
    expect(screen.locator(".ballot [aria-pressed=true]")).to_have_count(0)

    screen.get_by_label("Hide my votes on this screen").check()
    for key in ("3", "ArrowRight", "2"):
        screen.keyboard.press(key)
    expect(screen.get_by_text("You have rated them all")).to_be_visible()
    expect(screen.locator(".ballot [aria-pressed=true]")).to_have_count(0)
    screen.get_by_role("button", name="Reveal the votes").click()
    expect(facilitator.dialog).to_contain_text("Not finished: Owner")
    facilitator.dialog.get_by_role("button", name="Reveal the votes").click()
    expect(phone.locator(".result h2")).to_have_text(["2. Debris", "1. Worn vanes"])
    expect(phone.locator(".result").first.locator('[data-rank="10"]')).to_contain_text("Reviewer")
    expect(phone.locator(".result-form:visible")).to_have_count(0)

    disputed = screen.locator(".result").first
    expect(disputed.get_by_label("Agreed value")).to_have_value("6")
    disputed.get_by_label("Agreed value").select_option("7")
    disputed.get_by_label("Note (optional)").fill("Seen in trials")
    colleague.enter(2, "occurrence", "8")
    colleague.answered()
    screen.get_by_role("button", name="Accept undisputed medians (1)").click()
    expect(phone.get_by_text("Agreed: 4")).to_be_visible()
    disputed.get_by_role("button", name="Write to the worksheet").click()
    expect(facilitator.dialog.locator("td")).to_have_text(["Debris", "3", "8 (Owner)", "7"])
    facilitator.dialog.get_by_role("button", name="Write the agreed value").click()
    expect(colleague.cell(2, "occurrence")).to_have_text("7")
    assert stored(pump, "occurrence") == [4, 7, 4, 2, 2]
    expect(screen.get_by_text("Agreed so far: 2 of 2")).to_be_visible()
    screen.get_by_role("button", name="Close the round").click()
    expect(colleague.page.locator(".round-call")).to_have_count(0)

    colleague.cell(2, "occurrence").locator(".cell-mark").click()
    expect(colleague.dialog).to_contain_text("Seen in trials")
    expect(colleague.dialog.locator('[data-rank="2"]')).to_contain_text("Editor")
    colleague.press("Escape")
    colleague.enter(2, "occurrence", "5")
    expect(colleague.cell(2, "occurrence").locator(".cell-mark")).to_have_count(0)
