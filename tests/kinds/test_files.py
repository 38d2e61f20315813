"""A kind's own columns in imports, exports and merges."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation

from apps.exchange.exporting.forms import form_table
from apps.exchange.exporting.layouts import LAYOUTS
from apps.exchange.exporting.titles import Contents
from apps.exchange.reading import SheetChoice, open_workbook, read_fmea
from apps.failures.fields import EXTRAS
from apps.failures.frozen import freeze
from apps.failures.loading import load_worksheets
from apps.failures.rows import read_rows
from apps.tables.writing_xlsx import write_xlsx
from tests.merging.supplier import Returned, exported
from tests.reports.pdf.test_exports import printed

STANDARD = """Item,Function,Failure mode,Cause,Severity classification,Failure effect probability (β),\
Failure mode ratio (α),Failure rate (λp) per hour,Operating time (t),Failure mode crit # (Cm)
Relay,Switch,Open,Wear,Category II,0.5,30%,7.2E-06,1,1.08E-06
,,,Corrosion,,,,,,
,,Short,Arc,2,0.5,0.2,,,9
Valve,Shut,Sticks,Grit,V,often,1,4E-05,2,
""".replace("Failure rate (λp) per hour", "Failure rate (λp) [per hour]")
KOREAN = """품목,고장모드,고장영향,심각도,고장률,고장모드 비율 (%),고장영향 확률,운용 시간 (분)
계전기,개방,정지,Ⅱ,7.2,30,0.5,60
계전기,단락,정지,Ⅳ,7.2,70,1,30
"""
PROCESS = """공정명,고장모드,고장영향,심각도,특별 특성,작업 요소,4M,고장원인,발생도,검출도,규격
압입,헐거움,정지,8,SC,프레스,설비,하중 부족,3,2,2 kN
"""


def read(text, **choice):
    book = open_workbook(text.encode(), "a.csv")
    return read_fmea(book, {book.sheets[0].name: SheetChoice(**choice)}).sheets[0]


def test_the_standards_worksheet_is_read_and_what_is_bad_is_kept():
    sheet = read(STANDARD)
    relay = {"severity_class": "II", "beta": 0.5, "failure_rate": 7.2, "operating_time": 1}
    assert sheet.draft.kind == "fmeca"
    assert [row.extras for row in sheet.draft.rows] == [
        *[relay | {"alpha": 0.3}] * 2,
        relay | {"alpha": 0.2},
        {"alpha": 1, "failure_rate": 40, "operating_time": 2},
    ]
    warned = {(each.code, each.cell) for each in sheet.findings if each.level != "info"}
    assert warned == {("unknown_severity_class", "E5"), ("unknown_beta", "F5"), ("cm_differs", "J4")}
    assert [list(row.custom.values()) for row in sheet.draft.rows] == [[], [], ["9"], ["V", "often"]]


def test_korean_labels_and_units():
    sheet = read(KOREAN)
    assert sheet.draft.rows[1].extras == {
        "severity_class": "IV",
        "beta": 1,
        "alpha": 0.7,
        "failure_rate": 7.2,
        "operating_time": 0.5,
    }
    assert "rate_unit" in [each.key for each in sheet.questions]
    assert read(KOREAN, answers={"rate_unit": "fit"}).draft.rows[0].extras["failure_rate"] == 0.0072


def test_the_kind_can_be_chosen():
    [row] = read(PROCESS).draft.rows
    assert (row.item, row.severity) == ("압입", 8)
    assert row.extras == {
        "special_characteristic": "SC",
        "work_element": "프레스",
        "element_type": "machine",
        "specification": "2 kN",
    }
    design = read(PROCESS, kind="design").draft
    assert (design.kind, design.columns) == ("design", ["특별 특성", "작업 요소", "4M", "규격"])


@pytest.mark.parametrize("language", ["en", "ko"])
def test_every_form_reads_back(team, project, fmeca, process, language):
    keys = ("item", "failure_mode", "cause", "rpn", *EXTRAS)
    for sheet in (fmeca, process):
        for form in LAYOUTS:
            with translation.override(language):
                content = write_xlsx(table := form_table(form, Contents(freeze(sheet), []), "xlsx"))
            said = [*(each.group for each in table.columns), *(label for label, _ in table.facts)]
            assert sheet is fmeca or not {"Current design", "Current design controls", "설계 책임"} & set(said)
            draft = read_fmea(open_workbook(content, "a.xlsx")).sheets[0].draft
            assert (draft.kind, draft.mission_time, draft.columns) == (sheet.kind, sheet.mission_time, []), form
            [copy] = load_worksheets(team["editor"], project, [draft])
            before, after = ([[row.get(key) for key in keys] for row in read_rows(each)] for each in (sheet, copy))
            assert after == before, form


@pytest.mark.usefixtures("eager_jobs")
def test_a_flat_pdf_names_its_kind(api, process):
    assert "Process FMEA" in (page := printed(api, f"worksheets/{process.pk}")[0]) and "DFMEA" not in page


@pytest.mark.usefixtures("eager_jobs")
def test_a_returned_file_merges_even_after_the_kind_has_changed(api, fmeca):
    sent = exported(api, fmeca, "csv")
    assert sent.count(b'"II",0.5,0.2,') == 1
    edited = sent.replace(b'"II",0.5,0.2,', b"1,0,0.2,")
    api.patch(f"worksheets/{fmeca.pk}/", {"kind": "design"})
    Returned(api, fmeca, edited, "back.csv").apply()
    api.patch(f"worksheets/{fmeca.pk}/", {"kind": "fmeca"})
    assert [(row["severity_class"], row["cm"]) for row in api.rows(fmeca)[1:3]] == [("II", 1.08), ("I", 0)]


@pytest.mark.usefixtures("eager_jobs")
def test_an_imported_fmeca_has_its_figures(api, project):
    sent = {"file": SimpleUploadedFile("a.csv", KOREAN.encode()), "accept": "true"}
    job = api.post(f"projects/{project.pk}/imports/", sent, format="multipart").json()["job"]
    [pk] = api.get(f"jobs/{job}/").json()["result"]["worksheets"]
    assert [each["cr"] for each in api.get(f"worksheets/{pk}/criticality/").json()["items"]] == [
        {"II": 1.08, "IV": 2.52}
    ]
