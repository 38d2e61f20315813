import openpyxl
import pytest
from playwright.sync_api import expect

from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets

pytestmark = pytest.mark.browser

A4_TEXT_WIDTH = 703  # 186 mm


def test_the_report_explains_itself_downloads_and_fits_a4(open_page, worksheet, tmp_path):
    page = open_page("viewer", f"/worksheets/{worksheet.pk}/report/")
    expect(page.locator(".report-drawn")).to_have_count(3)
    expect(page.locator("#before_after_chart .report-plot .bars .point")).to_have_count(28)
    index = page.locator("[data-figure=rpn_index]")
    index.get_by_text("Formula and inputs").click()
    expect(index.locator("dd")).to_have_text(["1,277", "901"])
    with page.expect_download() as download:
        page.get_by_role("button", name="Excel report").click()
    assert download.value.suggested_filename.startswith("Case study - Report")
    download.value.save_as(tmp_path / "report.xlsx")
    assert "Pareto of RPN" in openpyxl.load_workbook(tmp_path / "report.xlsx").sheetnames

    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 1000})
    edges = page.locator(".report table:visible, .report-paper svg").evaluate_all(
        "parts => parts.map(part => part.getBoundingClientRect().right)"
    )
    assert len(edges) > 8 and max(edges) <= A4_TEXT_WIDTH


def test_a_chart_shows_markup_as_text(open_page, team, project):
    text = '<b>Seal</b> &amp; <a href="/">%{y}</a>'
    draft = WorksheetDraft("Sheet", [RowDraft(item=text, severity=5, occurrence=5, detection=5)])
    [sheet] = load_worksheets(team["editor"], project, [draft])
    page = open_page("viewer", f"/worksheets/{sheet.pk}/report/")
    expect(page.locator(".report-drawn")).to_have_count(3)
    page.locator("#before_after_chart .report-plot .bars .point").first.hover(force=True)
    expect(page.locator(".hovertext")).to_contain_text(text)
    expect(page.locator(".report-plot a, .modebar-btn")).to_have_count(0)


def test_plotly_is_not_loaded_without_charts(open_page, team, project):
    [sheet] = load_worksheets(team["editor"], project, [WorksheetDraft("Sheet", [])])
    page = open_page("viewer", f"/worksheets/{sheet.pk}/report/", "ko")
    expect(page.get_by_role("link", name="워크시트 열기")).to_be_visible()
    expect(page.locator("script[src*=plotly]")).to_have_count(0)
