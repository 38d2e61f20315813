import pytest
from playwright.sync_api import expect

from apps.exchange.models import Import
from apps.failures.models import Worksheet

from .transfers import CASE_STUDY

pytestmark = pytest.mark.browser


def choose(page, name, content):
    page.locator(".drop-zone input").set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})


def test_a_file_is_previewed_imported_and_exported(open_page, project):
    page = open_page("editor", f"/projects/{project.pk}/worksheets/")
    choose(page, "case-study.csv", CASE_STUDY.read_bytes())
    expect(page.locator("[data-figure=rpn_sum]")).to_have_text("1,277")
    expect(page.locator("[data-figure=rpn_sum_after]")).to_have_text("901")
    expect(page.locator("#import")).to_have_attribute("aria-busy", "false")
    page.locator(".level-warning .cell-link").click()
    expect(page.locator(".is-found")).to_have_text("M")
    page.get_by_label("Import under the name").fill("Radar")
    page.get_by_role("button", name="Import", exact=True).dblclick()
    page.wait_for_url("**/worksheets/*/")
    assert Worksheet.objects.get().name == "Radar"

    page.locator("[data-export] summary").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    assert download.value.suggested_filename.startswith("Radar ")
    assert len(download.value.path().read_text("utf-8-sig").splitlines()) == 15
    page.get_by_role("link", name="How it was read").click()
    expect(page.get_by_text("AP differs from the table")).to_be_visible()
    expect(page.get_by_label("Read column A as")).to_be_disabled()


def test_a_table_with_unknown_headers_is_mapped_by_hand(open_page, project):
    page = open_page("editor", f"/projects/{project.pk}/worksheets/")
    choose(page, "a.csv", b"Alpha,Beta,Gamma,Delta\n<b>Leak</b>,8,3,2\nCrack,9,2,4\n")
    expect(page.get_by_text("No FMEA was found")).to_be_visible()
    expect(page.get_by_role("button", name="Import", exact=True)).to_be_disabled()
    page.get_by_role("button", name="Include and map by hand").click()
    for letter, field in zip("ABCD", ("failure_mode", "severity", "occurrence", "detection"), strict=True):
        page.get_by_label(f"Read column {letter} as").select_option(field)
    expect(page.locator("[data-figure=rpn_sum]")).to_have_text("120")
    expect(page.locator(".sheet.read")).to_contain_text("<b>Leak</b>")
    page.get_by_role("button", name="Discard").click()
    page.wait_for_url("**/worksheets/")
    assert not Import.objects.exists()


def test_a_refusal_or_a_cancellation_shows_beside_the_drop_zone(open_page, project, monkeypatch):
    monkeypatch.setattr("apps.projects.files.MAX_UPLOAD_BYTES", 2**20)
    page = open_page("editor", f"/projects/{project.pk}/worksheets/")
    error = page.locator("[data-drop-zone] .field-error")
    choose(page, "big.csv", b"x" * (2**20 + 1))
    expect(error).to_have_text("big.csv is larger than the limit of 1 MB.")
    dropped = page.evaluate_handle(
        "() => { const data = new DataTransfer(); data.items.add(new File(['%PDF-1.7'], 'a.pdf')); return data }"
    )
    page.locator(".drop-zone").dispatch_event("drop", {"dataTransfer": dropped})
    expect(error).to_contain_text("a.pdf: This is a PDF file")
    expect(page.locator(".drop-zone input")).to_be_enabled()
    monkeypatch.setattr("apps.jobs.services._send", lambda job: None)
    choose(page, "case-study.csv", CASE_STUDY.read_bytes())
    expect(page.get_by_text("Reading the file…")).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(error).to_have_text("Cancelled. Nothing was changed.")
    expect(page.locator(".drop-zone input")).to_be_enabled()
    assert not Import.objects.exists()
