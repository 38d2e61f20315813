"""Every form, format and language, edited with openpyxl and saved again by LibreOffice."""

import shutil

import pytest

from apps.exchange.exporting.layouts import LAYOUTS
from tests.exchange.transfers import exported

from .supplier import File, Returned, resaved

KINDS = [(form, "xlsx", language) for form in LAYOUTS for language in ("en", "ko")]
KINDS += [("flat", "csv", "en"), ("flat", "csv", "ko")]
CSV = "csv:Text - txt - csv (StarCalc):44,34,76"
needs_office = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")


def cells(returned):
    return {(each["number"], cell["field"], cell["theirs"]) for each in returned.proposals for cell in each["cells"]}


@pytest.mark.parametrize(("form", "file_format", "language"), KINDS)
def test_a_round_trip(api, pump, form, file_format, language):
    content = exported(api, pump, file_format, form=form, language=language)
    untouched = Returned(api, pump, content, f"same.{file_format}")
    assert (untouched.counts, untouched.get()["obstacle"], untouched.apply()["change"]) == ({}, None, None)

    file = File(content, file_format).set(0, occurrence=7).set(2, owner="Supplier").delete(5)
    file.insert(4, cause="Loose bolt", occurrence=2, detection=2, action="Torque check")
    before = api.rows(pump)
    api.edit(pump, (before[0], "detection", 1))
    returned = Returned(api, pump, file)
    assert returned.counts == {"changes": 2, "additions": 1, "deletions": 1, "taken": 4}
    returned.apply()

    rows = api.rows(pump)
    assert [row["cause"] for row in rows] == ["Worn seal", "Crack", "-5 µm gap ✓", "Loose bolt", "이물질"]
    assert [row["rpn"] for row in rows] == [8 * 7 * 1, 144, 48, 8 * 2 * 2, 180]
    assert [action["owner"] for action in rows[1]["actions"]] == ["Design", "Supplier"]
    assert len({(row["mode_id"], row["effect_id"]) for row in rows[:4]}) == 1
    assert (rows[3]["action"], rows[2], rows[4]) == ("Torque check", before[2], before[3])
    assert Returned(api, pump, file).counts == {}


@needs_office
@pytest.mark.parametrize("target", ["xlsx", "ods", "xls", CSV], ids=lambda target: target[:4])
def test_libreoffice_changes_nothing_but_what_was_edited(api, pump, tmp_path, target):
    kinds = KINDS if target in ("xlsx", CSV) else KINDS[:2]
    saved = {}
    for file_format, options in (("xlsx", ()), ("csv", ("--infilter=CSV:44,34,76",))):
        files = {
            f"{form}-{language}.{kind}": File.of(api, pump, kind, form=form, language=language)
            .set(4, detection=9)
            .saved()
            for form, kind, language in kinds
            if kind == file_format
        }
        saved |= resaved(files, tmp_path, target, *options) if files else {}
    assert len(saved) == len(kinds)
    for name, content in saved.items():
        returned = Returned(api, pump, content, f"back.{target.split(':')[0]}")
        assert (cells(returned), returned.problems) == ({(4, "detection", "9")}, {}), name


def test_a_csv_file_as_korean_excel_saves_it(api, pump):
    file = File.of(api, pump, "csv", language="ko").set(1, due_date="3/5/2026").set(4, cause="마모")
    part = next(key for key in file.keys if key.startswith("custom:"))
    file.set(0, **{part: 7}).set(1, **{part: 1.5}).set(2, **{part: 1.5})
    assert cells(Returned(api, pump, file.saved("cp949"), "back.csv")) == {(4, "cause", "마모")}


def test_a_merged_cell_changes_all_its_rows_and_survives_the_loss_of_its_top(api, pump):
    edited = File.of(api, pump, form="defence").set(0, severity=10)
    assert cells(Returned(api, pump, edited)) == {(number, "severity", "10") for number in (1, 2, 3)}
    assert Returned(api, pump, File.of(api, pump, form="defence").delete(0)).counts == {"deletions": 1, "taken": 1}


def test_one_of_two_columns_with_the_same_label_is_deleted(api, pump):
    file = File.of(api, pump, form="aiag-4").set(1, occurrence_after=1).unmerge()
    for merged in list(file.sheet.merged_cells.ranges):
        file.sheet.unmerge_cells(str(merged))
    assert cells(Returned(api, pump, file.drop("occurrence"))) == {(2, "occurrence_after", "1")}


def test_an_empty_box_of_a_form_becomes_a_column_when_it_is_filled_in(api, pump):
    Returned(api, pump, File.of(api, pump, form="aiag-vda").set(0, Remarks="See report 12")).apply()
    assert api.rows(pump)[0]["custom"][str(pump.columns.get(name="Remarks").pk)] == "See report 12"
