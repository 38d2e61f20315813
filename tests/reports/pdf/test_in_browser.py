import pytest
from playwright.sync_api import expect

from apps.reports.pdf import fonts

from .reading import pages_of


def download(page, name):
    with page.expect_download(timeout=60_000) as started:
        page.get_by_role("button", name=name, exact=True).click()
    assert started.value.suggested_filename.endswith(".pdf")
    return " ".join(pages_of(started.value.path().read_bytes()))


@pytest.mark.browser
def test_the_pages_hand_out_pdfs_and_pass_on_a_warning(open_page, server, worksheet, api, team, monkeypatch):
    monkeypatch.setattr(fonts, "installed", list)
    body = {"reviewers": [str(team["reviewer"].pk)], "note": ""}
    revision = api.post(f"worksheets/{worksheet.pk}/revisions/", body).json()
    api.edit(worksheet, (api.rows(worksheet)[0], "cause", "고장 故"))

    page = open_page("viewer", f"/worksheets/{worksheet.pk}/report/", "ko")
    assert "고장 [U+6545]" in download(page, "PDF 보고서")
    expect(page.get_by_role("alert")).to_contain_text("U+6545")

    page.goto(f"{server}/revisions/{revision['id']}/report/")
    assert "1,277" in download(page, "PDF 보고서")
    page.locator("[data-export] summary").click()
    assert "배포된 개정이 아닙니다" in download(page, "PDF")

    page.get_by_role("link", name="비교").click()
    page.locator(".menu:has([data-write]) summary").click()
    assert "개정 비교" in download(page, "PDF")
