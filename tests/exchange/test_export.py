import csv
import io
import random
import shutil
import subprocess
from datetime import date, datetime

import openpyxl
import pytest

from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.failures.methods.ratings import Rating
from apps.failures.models import Worksheet
from apps.projects.models import StoredFile
from apps.projects.services import update_project

from .transfers import exported, imported, summary_of

pytestmark = pytest.mark.usefixtures("eager_jobs")

TEXTS = [
    *("Seal leaks", "베어링 마모", "=1+1", "+5 V rail", "-40 °C start", "@bench", "'=quoted", 'a "b", c; d'),
    *("two\nlines", "007", "<r>x & y</r>", "Pump", "Valve sticks", "_x0041_", "Total", "상동", "None"),
]
CUSTOM = [["=Lot", "비고"], ["Component", "Local effect"], ["Severity", "Part number"]]
STATUSES = ["open", "decision_pending", "implementation_pending", "completed", "not_implemented"]


def random_draft(seed):
    chance = random.Random(seed)
    scale = chance.choice([10, 10, 5, 4])

    def text():
        return chance.choice(TEXTS) if chance.random() < 0.75 else ""

    def rating(share=0.9):
        return chance.randint(1, scale) if chance.random() < share else None

    def action():
        due = date(2027, chance.randint(1, 12), chance.randint(1, 28)) if chance.random() < 0.5 else None
        again = Rating(rating(0.3), rating(0.5), rating(0.5))
        return ActionDraft(text(), text(), due, chance.choice(STATUSES), text(), again)

    rows = [
        RowDraft(
            *(text(), text(), text(), chance.choice(["", *"SRMO"]), text(), rating(), text(), rating()),
            *(chance.choice(["", "P", "D", "PD"]), text(), text(), rating()),
            [action() for _ in range(chance.choice([0, 0, 1, 1, 2, 3]))],
            {place: written for place in range(2) if (written := text())},
        )
        for _ in range(chance.randint(1, 30))
    ]
    table = chance.choice(["", "aiag-vda-2019"])
    return WorksheetDraft("=Pump [A]", rows, scale, chance.choice(CUSTOM), [("Customer", "Navy")], table)


def content_of(api, worksheet):
    names = {str(column.pk): column.name for column in worksheet.columns.all()}
    rows = api.rows(worksheet)
    for row in rows:
        row["custom"] = {names[key]: value for key, value in row["custom"].items()}
        row["actions"] = [{key: value for key, value in each.items() if key != "id"} for each in row["actions"]]
    return [{key: value for key, value in row.items() if not key.endswith(("id", "position"))} for row in rows]


@pytest.mark.parametrize("language", ["en", "ko"])
@pytest.mark.parametrize("file_format", ["xlsx", "csv"])
def test_an_export_imports_again_to_the_same_rows_and_figures(api, team, project, file_format, language):
    for seed in range(6):
        [worksheet] = load_worksheets(team["editor"], project, [random_draft(seed)])
        result = imported(api, project, exported(api, worksheet, file_format, language=language), f"a.{file_format}")
        [again] = Worksheet.objects.filter(pk__in=result["worksheets"])
        assert again.scale == worksheet.scale
        for found, expected in zip(content_of(api, again), content_of(api, worksheet), strict=True):
            assert found == expected, seed
        assert summary_of(api, again.pk) == summary_of(api, worksheet.pk)
        assert [line for line in result["warnings"] if "The file's" in line] == []


def test_the_xlsx_is_ready_to_work_in(api_as, team, project, worksheet):
    update_project(team["owner"], project, marking="R&D 대외비")
    content = exported(api_as("viewer"), worksheet, "xlsx")
    sheet = openpyxl.load_workbook(io.BytesIO(content)).active
    values = list(openpyxl.load_workbook(io.BytesIO(content), data_only=True).active.values)
    header = next(place for place, row in enumerate(values) if row[0] == "Item")
    column = {label: [row[index] for row in values[header + 1 :]] for index, label in enumerate(values[header])}
    assert (sum(column["RPN"]), sum(column["RPN after"])) == (1277, 901)
    top = {cell for row in values[:header] for cell in row}
    assert {"Project: Test project", "Rating scale: 1-10", "Confidentiality: R&D 대외비"} <= top
    assert sheet.freeze_panes == f"A{header + 2}"
    assert sheet.auto_filter.ref == f"A{header + 1}:Z{header + 15}"
    assert "E{0}*H{0}*L{0}".format(header + 2) in sheet[f"M{header + 2}"].value
    assert (values[header][-1][:13], sheet.column_dimensions["Z"].hidden) == ("Faultsheet ID", True)
    assert {(rule.formula1, rule.formula2) for rule in sheet.data_validations.dataValidation} >= {("1", "10")}
    assert sheet.page_setup.orientation == "landscape"
    assert StoredFile.objects.get().expires_at is not None


def test_text_stays_text_and_dates_are_dates(api, team, project):
    action = ActionDraft("@fix", due_date=date(2027, 3, 5), rating=Rating(None, 2, None))
    row = RowDraft(failure_mode="=1+1", severity=8, occurrence=4, detection=3, actions=[action], custom={0: "-2"})
    [worksheet] = load_worksheets(team["editor"], project, [WorksheetDraft("=A", [row], columns=["+Lot"])])
    sheet = openpyxl.load_workbook(io.BytesIO(exported(api, worksheet, "xlsx"))).active
    *_, labels, cells = sheet.rows
    cell = {label.value: each for label, each in zip(labels, cells, strict=True)}
    assert [(cell[key].value, cell[key].data_type) for key in ("Failure mode", "+Lot")] == [("=1+1", "s"), ("-2", "s")]
    assert cell["Due date"].value == datetime(2027, 3, 5)
    assert [cell[f"{key} after"].value for key in ("Severity", "Occurrence", "Detection")] == [None, 2, None]
    content = exported(api, worksheet, "csv")
    assert content.startswith(b"\xef\xbb\xbf")
    [line] = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    assert (line["Failure mode"], line["Recommended action"], line["'+Lot"]) == ("'=1+1", "'@fix", "'-2")
    assert (line["RPN"], line["RPN after"]) == ("96", "48")


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_calculates_what_was_cached(api, team, project, tmp_path):
    draft = next(each for each in map(random_draft, range(50)) if each.scale == 10 and len(each.rows) > 25)
    [worksheet] = load_worksheets(team["editor"], project, [draft])
    content = exported(api, worksheet, "xlsx")
    openpyxl.load_workbook(io.BytesIO(content)).save(tmp_path / "bare.xlsx")  # which drops the cached values
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", "bare.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)

    def derived(file):
        sheet = openpyxl.load_workbook(file, data_only=True).active
        return [[cell.value or None for cell in sheet[letter]] for letter in "MNOXY"]

    assert derived(tmp_path / "out" / "bare.xlsx") == derived(io.BytesIO(content))


def test_only_members_export_and_only_known_formats(api, api_as, worksheet):
    path = f"worksheets/{worksheet.pk}/exports/"
    assert api_as("outsider").post(path, {"format": "csv"}).status_code == 404
    for body in ({"format": "docx"}, {"format": "csv", "language": "xx"}, {"format": "csv", "form": "other"}):
        response = api.post(path, body)
        assert (response.status_code, list(response.json())) == (400, [list(body)[-1]])


@pytest.mark.parametrize("language", ["en", "ko"])
def test_a_title_block_does_not_pile_up_over_round_trips(api, team, project, language):
    [worksheet] = load_worksheets(team["editor"], project, [random_draft(0)])
    labels = []
    for _round in range(2):
        [pk] = imported(api, project, exported(api, worksheet, "xlsx", language=language), "a.xlsx")["worksheets"]
        worksheet = Worksheet.objects.get(pk=pk)
        labels.append([each["label"] for each in worksheet.title_block])
    assert labels[0] == labels[1]
    assert {"label": "Customer", "value": "Navy"} in worksheet.title_block
