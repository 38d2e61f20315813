import pytest
from playwright.sync_api import expect

from tests.fixtures import PASSWORD


@pytest.mark.browser
@pytest.mark.parametrize(
    ("language", "sheet", "tab"), [("en", "Guided missile DFMEA", "Report"), ("ko", "유도탄 DFMEA", "보고서")]
)
def test_from_the_setup_page_to_the_demos_report(open_page, language, sheet, tab):
    page = open_page(None, "/", language)
    for name, value in {
        "username": "administrator",
        "name": "Lead",
        "password1": PASSWORD,
        "password2": PASSWORD,
    }.items():
        page.fill(f"[name={name}]", value)
    page.keyboard.press("Enter")
    page.get_by_role("link", name=sheet).first.click()
    page.locator(".tabs").get_by_role("link", name=tab, exact=True).click()
    # Achieved: rows 1 and 7 are completed, which takes 54 + 140 from 1,277.
    expect(page.locator(".report-value")).to_have_text(["7", "0", "1,277", "901", "29.444 %", "15.192 %"])
    expect(page.locator("#required tbody a")).to_have_text(["1", "2", "7", "9", "12", "13", "14"])
    expect(page.locator(".report-drawn")).to_have_count(3)
