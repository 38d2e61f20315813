import pytest
from playwright.sync_api import expect

from apps.jobs import running
from tests.failures.grid.pages import GridPage

from .supplier import File

pytestmark = pytest.mark.browser


@pytest.fixture(autouse=True)
def jobs_at_once(pump, server, monkeypatch):
    """The server would run an export in the background, and these tests need the file first."""
    monkeypatch.setattr("apps.jobs.services._send", running.run)


def drop(page, file):
    page.set_input_files("[type=file]", {"name": "supplier.xlsx", "mimeType": "text/plain", "buffer": file.saved()})


def test_a_returned_file_is_settled_merged_seen_live_and_undone(api, pump, open_page):
    file = File.of(api, pump, form="defence").set(0, occurrence=9, detection=9).set(4, occurrence=7, severity=12)
    file.insert(4, cause="<b>Loose bolt</b>", occurrence=2, detection=2)
    api.edit(pump, (api.rows(pump)[0], "occurrence", 1))
    grid = GridPage(open_page("owner", pump.get_absolute_url()))
    page = open_page("editor", pump.get_absolute_url())
    page.get_by_label("Merge a returned file").click()
    page.wait_for_url("**/merge/")
    drop(page, file)
    merge = page.get_by_role("button", name="Merge", exact=True)
    page.get_by_label("Take the file's").check()
    page.get_by_role("button", name="Additions 1").click()
    expect(page.locator(".merge-table")).to_contain_text("<b>Loose bolt</b>")
    page.get_by_role("button", name="Cannot be merged 1").click()
    expect(page.locator(".merge-table")).to_contain_text(file.cell(5, "severity").coordinate)
    page.get_by_role("button", name="Changes 2").click()
    page.get_by_label("Take it").first.uncheck()

    api.edit(pump, (api.rows(pump)[3], "occurrence", 6))
    merge.click()
    expect(page.locator("[data-part=error]")).to_contain_text("nothing was merged")
    expect(merge).to_be_disabled()
    page.get_by_label("Keep ours", exact=True).last.check()
    merge.click()
    expect(page.locator("[data-part=answer]")).to_contain_text("Differences taken: 2.")
    expect(grid.column("rpn")).to_have_text(["360", "144", "48", "32", "216", ""])
    page.get_by_role("button", name="Undo the merge").click()
    expect(grid.column("rpn")).to_have_text(["40", "144", "48", "216", ""])


def test_an_export_that_is_dropped_to_be_imported_offers_the_merge(api, project, pump, open_page):
    file = File.of(api, pump).set(0, occurrence=9)
    page = open_page("editor", f"/projects/{project.pk}/worksheets/", "ko")
    drop(page, file)
    page.get_by_role("button", name="그 워크시트에 병합").click()
    expect(page.locator("#merge [data-part=answer]")).to_have_text("파일에서 1건을 반영합니다.")
    assert not project.imports.exists()


def test_a_file_with_no_stamp_can_be_imported_instead(api, pump, open_page):
    file = File.of(api, pump).set(0, occurrence=9).drop("Faultsheet ID")
    page = open_page("editor", f"/worksheets/{pump.pk}/merge/")
    drop(page, file)
    expect(page.locator("#merge")).to_contain_text("does not say which export it is")
    page.wait_for_load_state()  # the button does nothing until its script has run
    page.get_by_role("button", name="Import as a new worksheet").click()
    page.wait_for_url("**/imports/*/")
