import io
import re
import shutil
import subprocess
import zipfile
from dataclasses import replace
from itertools import pairwise

import openpyxl
import pytest

from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.failures.methods.ratings import Rating
from apps.failures.models import Worksheet
from apps.projects.services import update_project

from .test_export import content_of, random_draft
from .transfers import exported, imported, summary_of

pytestmark = pytest.mark.usefixtures("eager_jobs")

FORMS = ["defence", "aiag-4", "aiag-vda", "flat"]
#: Named like a form's own places, like a field, and like a formula.
CUSTOM = [["Requirement", "Remarks"], ["=Lot", "No."], ["Severity (S)", "필터 코드"], ["Next higher level", "Item"]]


def branching_draft(seed):
    """Rows that share their parents with the row above, to any depth, so that a form merges them."""
    draft = random_draft(seed)
    shared = ["item", "function", "failure_mode", "category", "effect", "severity", "cause", "occurrence"]
    shared += ["control_type", "prevention_control", "detection_control", "detection"]
    for place in range(1, len(draft.rows)):
        depth = (0, 1, 2, 4, 6, 6, 12)[(seed + place * place + place // 2) % 7]
        above = {key: getattr(draft.rows[place - 1], key) for key in shared[:depth]}
        draft.rows[place] = replace(draft.rows[place], **above)
    return replace(draft, columns=CUSTOM[seed % len(CUSTOM)])


def load(team, project, draft):
    return load_worksheets(team["editor"], project, [draft])[0]


def import_again(api, project, content):
    result = imported(api, project, content, "a.xlsx")
    [pk] = result["worksheets"]
    assert [line for line in result["warnings"] if "The file's" in line] == []
    return Worksheet.objects.get(pk=pk)


def opened(content, **options):
    return openpyxl.load_workbook(io.BytesIO(content), **options)


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def first_line(sheet):
    return int(sheet.freeze_panes[1:])


def letters(sheet):
    """Each label's column; the first, where it stands twice."""
    header = sheet.iter_rows(first_line(sheet) - 2, first_line(sheet) - 1)
    return {cell.value: cell.column_letter for row in header for cell in reversed(row) if cell.value}


def boxes(sheet):
    rows = ([cell for cell in row if cell] for row in sheet.iter_rows(1, first_line(sheet) - 3, values_only=True))
    pairs = (pair for row in rows for pair in zip(row, [*row[1:], ""], strict=False))
    return {label[:-1]: "" if value.endswith(":") else value for label, value in pairs if label.endswith(":")}


@pytest.mark.parametrize("language", ["en", "ko"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_imports_again_to_the_same_rows_and_figures(api, team, project, form, language):
    for seed in range(3) if language == "en" else range(3, 6):
        worksheet = load(team, project, branching_draft(seed))
        again = import_again(api, project, exported(api, worksheet, "xlsx", form=form, language=language))
        assert (again.scale, again.table) == (worksheet.scale, worksheet.table)
        assert {each.name for each in again.columns.all()} == {each.name for each in worksheet.columns.all()}
        for found, expected in zip(content_of(api, again), content_of(api, worksheet), strict=True):
            assert found == expected, seed
        assert summary_of(api, again.pk) == summary_of(api, worksheet.pk)


def test_the_defence_form_carries_the_steps_and_totals_of_the_case_study(api, team, project, worksheet):
    update_project(team["owner"], project, marking="R&D 대외비")
    book = opened(exported(api, worksheet, "xlsx", form="defence"), data_only=True)
    sheet, criteria = book.worksheets
    column = letters(sheet)
    steps = {int(found[1]) for label in [*column, *boxes(sheet)] if (found := re.match(r"(\d+)\. ", label))}
    assert steps == set(range(1, 17))
    total, index = first_line(sheet) + 14, first_line(sheet) + 15
    figures = [(column["12. RPN"], total), (column["16. RPN"], total), (column["16. RPN"], index)]
    assert [sheet[f"{letter}{row}"].value for letter, row in figures] == [1277, 901, 29.4]
    assert sheet.oddHeader.center.text == sheet.oddFooter.center.text == "&BR&&D 대외비"
    assert sheet.print_title_rows == f"${first_line(sheet) - 2}:${first_line(sheet) - 1}"
    assert (sheet.page_setup.orientation, sheet.page_setup.fitToHeight) == ("landscape", 0)
    assert ("H", "9–10", "6–10", "1–10") in criteria.values


@pytest.mark.parametrize(("form", "language"), [("defence", "ko"), ("aiag-4", "en"), ("aiag-vda", "ko")])
def test_a_title_block_fills_the_boxes_and_does_not_pile_up(api, team, project, form, language):
    update_project(team["owner"], project, marking="Restricted")
    fields = [("문서 번호", "=D-001"), ("Author", "Reliability engineer"), ("Contract", "Lot: 3")]
    worksheet = load(team, project, WorksheetDraft("Pump", [RowDraft(failure_mode="Leak")], title_block=fields))
    found = boxes(opened(exported(api, worksheet, "xlsx", form=form)).active)
    expected = {"FMEA number": "=D-001", "Prepared by": "Reliability engineer", "Approved by": "", "Subject": "Pump"}
    assert expected.items() <= found.items()
    labels = []
    for _round in range(2):
        worksheet = import_again(api, project, exported(api, worksheet, "xlsx", form=form, language=language))
        labels.append([each["label"] for each in worksheet.title_block])
    assert labels[0] == labels[1]
    assert {value for _label, value in fields} <= {each["value"] for each in worksheet.title_block}


def test_cells_merge_by_record_and_never_over_a_page_break(api, team, project):
    rows = [RowDraft("Pump", "Feed", "Leak", "", "Fire", 8, f"Cause {n} " * 9, 3, detection=2) for n in range(90)]
    rows.append(RowDraft("Valve", "Feed", "Leak", "", "Fire " * 60, 8, "Wear", 3, detection=2))
    rows.append(replace(rows[-1], cause="Dirt"))
    sheet = opened(exported(api, load(team, project, WorksheetDraft("A", rows)), "xlsx", form="aiag-4")).active
    first, letter = first_line(sheet), letters(sheet)["Potential failure mode"]
    runs = sorted((m.min_row, m.max_row) for m in sheet.merged_cells if m.min_row >= first and m.coord[0] == letter)
    page_ends = [each.id for each in sheet.row_breaks.brk]
    assert len(page_ends) > 2
    ends = sorted({first - 1, *page_ends, first + 89, first + 91})
    assert runs == [(above + 1, end) for above, end in pairwise(ends) if end > above + 1]
    assert {sheet[f"{letter}{above + 1}"].value for above in ends[:-1]} == {"Leak"}
    assert sum(sheet.row_dimensions[first + line].height for line in (90, 91)) > 15 * 12  # four words to a line


def test_an_action_that_only_improves_detection_is_a_detection_action(api, team, project):
    actions = [ActionDraft("Seal", rating=Rating(None, 2, None)), ActionDraft("Test", rating=Rating(None, None, 2))]
    worksheet = load(team, project, WorksheetDraft("A", [RowDraft(failure_mode="Leak", actions=actions)]))
    sheet = opened(exported(api, worksheet, "xlsx", form="aiag-vda")).active
    found = [sheet[letters(sheet)[f"{kind} action"]][first_line(sheet) - 1 :] for kind in ("Preventive", "Detection")]
    assert [[cell.value for cell in column] for column in found] == [["Seal", None], [None, "Test"]]


def blank(api, project, form, query=""):
    return api.get(f"projects/{project.pk}/forms/{form}.xlsx{query}").getvalue()


@pytest.mark.parametrize("language", ["en", "ko"])
@pytest.mark.parametrize("form", FORMS)
def test_a_blank_form_imports_as_an_empty_worksheet(api, api_as, project, form, language):
    content = blank(api_as("viewer"), project, form, f"?language={language}&scale=5")
    rules = opened(content).active.data_validations.dataValidation
    assert [rule.formula2 for rule in rules if rule.type == "whole"] == ["5"] * 6
    worksheet = import_again(api, project, content)
    assert (api.rows(worksheet), worksheet.scale, worksheet.columns.count()) == ([], 5, 0)


def test_only_members_get_blank_forms_and_only_known_ones(api, api_as, project):
    path = f"projects/{project.pk}/forms"
    assert api_as("outsider").get(f"{path}/flat.xlsx").status_code == 404
    assert api.get(f"{path}/other.xlsx").status_code == 404
    response = api.get(f"{path}/flat.xlsx?scale=11")
    assert (response.status_code, list(response.json())) == (400, ["scale"])


#: The columns of item, mode, effect, cause, S, O, D, the action, O after, and RPN.
PLACES = {
    "defence": "B D I G E H M Q W N",
    "aiag-4": "A D E H F J L N S M",
    "aiag-vda": "D K I L J N P S AA AG",
    "flat": "A C D G E H L P V M",
}


def filled_in(content, form):
    book = opened(content)
    lines = [("Pump", "Leak", "Fire", "Wear", 9, 4, 3, "Seal", 2), (None, None, None, "Dirt", 9, 2, 5)]
    for row, line in enumerate(lines, first_line(book.active)):
        for letter, value in zip(PLACES[form].split(), line, strict=False):
            book.active[f"{letter}{row}"] = value
    return saved(book)


def recalculated(folder, files):
    for name, content in files.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run([*command, *(f"{name}.xlsx" for name in files)], cwd=folder, check=True, timeout=180)
    return {name: (folder / "out" / f"{name}.xlsx").read_bytes() for name in files}


def values_of(content):
    rows = ([cell for cell in enumerate(row) if cell[1]] for row in opened(content, data_only=True).active.values)
    return [[(index, cell) for index, cell in row if "_x" not in str(cell)] for row in rows if row]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.thorough
def test_libreoffice_calculates_every_form_and_its_filled_in_template(api, team, project, tmp_path):
    draft = next(each for each in map(branching_draft, range(50)) if each.scale == 10 and len(each.rows) > 25)
    worksheet = load(team, project, replace(draft, rows=draft.rows * 3))
    exports = {form: exported(api, worksheet, "xlsx", form=form) for form in FORMS}
    files = {form: saved(opened(content)) for form, content in exports.items()}  # which drops the cached values
    for form, language in zip(FORMS, ["ko", "en", "ko", "en"], strict=True):
        files[f"{form}.{language}"] = filled_in(blank(api, project, form, f"?language={language}"), form)
    done = recalculated(tmp_path, files)
    for name, content in done.items():
        form = name.split(".")[0]
        if name == form:
            assert values_of(content) == values_of(exports[form]), form
            continue
        sheet = opened(content, data_only=True).active
        first = first_line(opened(files[name]).active)
        rpns = [sheet[f"{PLACES[form].split()[-1]}{first + line}"].value or None for line in range(3)]
        assert rpns == [108, 90, None], name
        keys = ("item", "failure_mode", "effect", "cause", "rpn", "action", "rpn_after")
        assert [[row[key] for key in keys] for row in api.rows(import_again(api, project, content))] == [
            ["Pump", "Leak", "Fire", "Wear", 108, "Seal", 54],
            ["Pump", "Leak", "Fire", "Dirt", 90, "", 90],
        ], name


def test_a_formula_under_a_merged_rating_reads_the_top_cell(api, team, project):
    rows = [RowDraft("Pump", "Feed", "Leak", "", "Fire", 8, cause, 3, detection=2) for cause in ("Wear", "Dirt")]
    content = exported(api, load(team, project, WorksheetDraft("A", rows)), "xlsx", form="aiag-4")
    sheet = opened(content).active
    first = first_line(sheet)
    assert f"F{first}*J{first + 1}*L{first + 1}" in sheet[f"M{first + 1}"].value
    xml = zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml").decode()
    assert f'<mergeCells count="{xml.count("<mergeCell ")}">' in xml
