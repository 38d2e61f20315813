import hashlib
import io
import json
import threading
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.utils import timezone

from apps.exchange import check
from apps.exchange.importing import worksheets
from apps.exchange.importing.capacity import fit
from apps.exchange.kinds import Figure, Heading, Outcome, ReadSheet, import_kinds
from apps.exchange.models import Import, Part
from apps.exchange.reading import open_workbook, read_fmea
from apps.failures.models import Row, Worksheet
from apps.functions.models import Item
from apps.jobs import running
from apps.jobs.models import Job
from apps.projects.models import Change, StoredFile
from apps.projects.services import add_member, create_project

from .transfers import CASE_STUDY, exported, imported, job_of, previewed, result_of, send, summary_of

pytestmark = pytest.mark.usefixtures("eager_jobs")

WORKBOOKS = Path(__file__).parents[3] / "shared" / "workbooks"
HEADER = "Item,Failure mode,Effect,Severity,Cause,Occurrence,Detection\n"
UNKNOWN = "Alpha,Beta,Gamma,Delta\nLeak,8,3,2\nCrack,9,2,4\n"
BY_HAND = {"include": True, "columns": {"0": "failure_mode", "1": "severity", "2": "occurrence", "3": "detection"}}


def figures(api, path):
    return {each["key"]: each["value"] for each in api.get(path).json()["preview"]["sheets"][0]["reading"]["figures"]}


def mend(api, path, sheet, **choice):
    result_of(api, api.post(f"{path}read/", {"sheets": {sheet: choice}}))


def nothing_was_made():
    return not (Worksheet.objects.exists() or Row.objects.exists() or Item.objects.exists())


def test_the_case_study_is_imported_with_its_finding_and_its_source(api, api_as, project):
    result = imported(api, project)
    summary = summary_of(api, result["worksheets"][0])
    assert (summary["rpn_sum"], summary["rpn_sum_after"]) == (1277, 901)
    [warning] = result["warnings"]
    assert "7: The file's AP is M" in warning  # row 6 of the study stands below the header
    assert Worksheet.objects.get().name == "case-study"
    source = Change.objects.get(action="worksheet.import").as_dict()["detail"]["source"]
    assert source == {"name": "case-study.csv", "sha256": hashlib.sha256(CASE_STUDY.read_bytes()).hexdigest()}
    [listed] = api_as("viewer").get(f"projects/{project.pk}/imports/").json()["results"]
    assert (listed["id"], listed["state"], listed["file"]["expires_at"]) == (result["import"], "accepted", None)
    assert api_as("viewer").get(listed["file"]["url"]).getvalue() == CASE_STUDY.read_bytes()


def test_a_preview_changes_nothing_until_it_is_accepted(api, project):
    path = previewed(api, project)
    assert figures(api, path) == {"rows": 14, "rated_rows": 14, "rpn_sum": 1277, "rpn_sum_after": 901, "scale": "1–10"}
    assert nothing_was_made()
    mend(api, path, "case-study", name="Radar")
    assert api.post(f"{path}accept/", {"version": 1}).status_code == 409
    result_of(api, api.post(f"{path}accept/", {"version": 2}))
    assert Worksheet.objects.get().name == "Radar"
    assert (api.post(f"{path}read/", {}).status_code, api.delete(path).status_code) == (409, 409)


def test_requests_at_once_accept_once(api, api_as, project):
    path, jobs, gate = previewed(api, project), [], threading.Barrier(4)

    def accept():
        gate.wait()
        jobs.append(api_as("editor").post(f"{path}accept/").json()["job"])
        connection.close()

    threads = [threading.Thread(target=accept) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert jobs == [api.post(f"{path}accept/").json()["job"]] * 4
    assert (Worksheet.objects.count(), Row.objects.count()) == (1, 14)


@pytest.mark.parametrize("ending", ["cancelled", "failed"])
def test_a_load_that_ends_early_leaves_nothing_and_can_be_tried_again(api, project, monkeypatch, ending):
    path, load, changes = previewed(api, project), worksheets.load_worksheets, Change.objects.count()

    def cancel():
        api.post(f"jobs/{Import.objects.get().job_id}/cancel/")
        connection.close()

    def interrupted(*arguments, **options):
        made = load(*arguments, **options)
        if ending == "failed":
            raise ValidationError("The disk is full.")
        thread = threading.Thread(target=cancel)
        thread.start()
        thread.join()
        return made

    with monkeypatch.context() as patch:
        patch.setattr(worksheets, "load_worksheets", interrupted)
        assert job_of(api, api.post(f"{path}accept/"))["state"] == ending
    assert nothing_was_made()
    assert Change.objects.count() == changes
    assert len(result_of(api, api.post(f"{path}accept/"))["worksheets"]) == 1


def test_a_newer_reading_replaces_one_that_waits(api, project, monkeypatch):
    path, queued = previewed(api, project), []
    monkeypatch.setattr("apps.jobs.services._send", queued.append)
    for name in ("First", "Second"):
        api.post(f"{path}read/", {"sheets": {"case-study": {"name": name}}})
    assert api.post(f"{path}accept/").status_code == 409
    for job in reversed(queued):
        running.run(job)
    assert api.get(path).json()["preview"]["sheets"][0]["reading"]["name"] == "Second"


@pytest.mark.parametrize(("content", "words"), [(b"%PDF-1.7", "PDF"), (b"", "empty"), (UNKNOWN, "failure mode")])
def test_a_file_that_cannot_be_imported_fails_with_the_reason(api, project, content, words):
    job = job_of(api, send(api, project, content, "a.csv", accept=True))
    assert job["state"] == "failed"
    assert words in job["error"]
    assert nothing_was_made()
    assert StoredFile.objects.get().expires_at is not None


def test_a_mapping_by_hand_is_remembered_until_it_is_forgotten(api, api_as, team, project):
    path = previewed(api, project, UNKNOWN, "a.csv")
    assert "failure mode" in api.post(f"{path}accept/").json()["detail"]
    mend(api, path, "a", **BY_HAND)
    result_of(api, api.post(f"{path}accept/"))

    later = (UNKNOWN + "Wear,7,1,1\n", "b.csv")
    result = imported(api_as("owner"), project, *later)
    assert summary_of(api, result["worksheets"][0])["rpn_sum"] == 48 + 72 + 7
    assert "b: The mapping remembered for this layout was used." in result["warnings"]
    other = create_project(team["outsider"], name="Other")
    add_member(team["outsider"], other, "editor", "editor")
    assert job_of(api, send(api_as("outsider"), other, *later, accept=True))["state"] == "failed"
    assert figures(api, previewed(api, other, *later))["rpn_sum"] == 127

    path = previewed(api, project, *later)
    assert api.get(path).json()["remembered"] == ["b"]
    result_of(api, api.post(f"{path}forget-mapping/"))
    assert api.get(path).json()["remembered"] == []
    assert "No FMEA was found" in api.get(path).json()["preview"]["problem"]
    assert job_of(api, send(api, project, *later, accept=True))["state"] == "failed"


def test_a_question_is_a_warning_until_it_is_answered(api, project):
    file = (HEADER + "Pump,Leak,Loss,4,Wear,4,4\n", "a.csv")
    assert any("Which scale" in line for line in imported(api, project, *file)["warnings"])
    path = previewed(api, project, *file)
    mend(api, path, "a", answers={"scale": "5"})
    result = result_of(api, api.post(f"{path}accept/"))
    assert (result["warnings"], Worksheet.objects.get(pk=result["worksheets"][0]).scale) == ([], 5)


def test_sheets_are_named_and_chosen(api, project):
    book = openpyxl.Workbook()
    for sheet, count in ((book.active, 1), (book.create_sheet("Valve"), 2)):
        sheet.append(HEADER.strip().split(","))
        for number in range(count):
            sheet.append([sheet.title, f"{sheet.title} leak {number}", "Loss", 8, "Wear", 3, 2])
    book.save(content := io.BytesIO())
    made = imported(api, project, content.getvalue(), "펌프.xlsx")["worksheets"]
    assert [Worksheet.objects.get(pk=pk).name for pk in made] == ["Valve", "펌프 (Sheet)"]
    path = previewed(api, project, content.getvalue(), "펌프.xlsx")
    mend(api, path, "Valve", include=False)
    [pk] = result_of(api, api.post(f"{path}accept/"))["worksheets"]
    assert Worksheet.objects.get(pk=pk).name == "펌프"


def test_two_tables_on_an_unnamed_sheet_are_both_named_after_the_file(api, project):
    header = ["Item", "Failure mode", "Cause", "Severity", "Occurrence", "Detection"]
    book, content = openpyxl.Workbook(), io.BytesIO()
    other = [header[place] for place in (0, 1, 2, 4, 3, 5)]
    for row in (header, ["Pad", "Wears", "Grit", 8, 3, 4], [], [], other, ["Rack", "Sticks", "Dirt", 2, 9, 3]):
        book.active.append(row)
    book.save(content)
    made = imported(api, project, content.getvalue(), "car.xlsx")["worksheets"]
    assert [Worksheet.objects.get(pk=each).name for each in made] == ["car (Sheet)", "car (Sheet (A5))"]


def test_a_long_sheet_comes_in_pages_and_lists_every_finding(api, project):
    lines = "".join(f"Pump,Leak {n},Loss,8,Wear,{11 if n % 10 == 0 else 3},2\n" for n in range(2500))
    path = previewed(api, project, HEADER + lines, "a.csv")
    assert len(api.get(path).content) < 10_000
    page = api.get(f"{path}rows/?sheet=0&page=20").json()
    assert (page["first_row"], len(page["original"]), page["original"][1][1]) == (2001, 100, "Leak 2000")
    assert (page["marks"][0]["row"], page["marks"][0]["column"]) == (2002, 5)
    found = api.get(f"{path}findings/?sheet=0&group=0&offset=249").json()
    assert (found["count"], [each["cell"] for each in found["results"]]) == (250, ["F2492"])
    assert api.get(f"{path}rows/?sheet=0&page=26").status_code == 404


@pytest.mark.parametrize(
    "choices",
    [
        {"encoding": "rot13"},
        {"sheets": {"other": {}}},
        *({"sheets": {"case-study": choice}} for choice in [
            {"columns": {"99": "item"}}, {"columns": {"x": "item"}}, {"columns": {"0": "colour"}}, None,
            {"header_rows": [0]}, {"header_rows": [99]}, {"settings": {"scale": "11"}}, {"answers": {"\0": "a"}},
        ]),
    ],
)  # fmt: skip
def test_wrong_choices_are_refused(api, project, choices):
    response = api.post(f"{previewed(api, project)}read/", choices)
    assert (response.status_code, list(response.json())) == (400, list(choices))


def test_roles(api, api_as, client_as, project):
    path = previewed(api, project)
    for role, reading, writing in (("reviewer", 200, 403), ("viewer", 200, 403), ("outsider", 404, 404)):
        client = api_as(role)
        reads = (path, f"{path}rows/?sheet=0", f"{path}findings/?sheet=0&group=0", f"projects/{project.pk}/imports/")
        assert {client.get(each).status_code for each in reads} == {client_as(role).get(f"/{path}").status_code}
        assert client.get(path).status_code == reading
        writes = [client.post(path + each, {}) for each in ("read/", "accept/", "forget-mapping/")]
        assert {each.status_code for each in (*writes, client.delete(path), send(client, project))} == {writing}


def test_a_file_past_the_limit_is_refused(api, project, monkeypatch):
    monkeypatch.setattr("apps.projects.files.MAX_UPLOAD_BYTES", 1000)
    for size in (1001, 100_000):
        assert "larger than the limit" in send(api, project, b"x" * size).json()["file"][0]
    assert not Job.objects.exists()


def test_discarded_and_abandoned_imports_go_with_their_files(api, project):
    assert api.delete(previewed(api, project)).status_code == 204
    assert not (StoredFile.objects.exists() or Part.objects.exists())
    path = previewed(api, project)
    StoredFile.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert api.get(path).status_code == 404
    kept = imported(api, project)["import"]
    assert [str(each.pk) for each in Import.objects.all()] == [kept]


def test_text_that_cannot_be_stored_is_named_at_its_cell():
    [sheet] = read_fmea(open_workbook(f"{HEADER}Pump,Leak,Loss,8,Wear,3,2\n".encode(), "a.csv")).sheets
    row = sheet.draft.rows[0]
    row.item, row.effect, row.cause = "\u1100\u1161", "a\0b\ud800", "x" * 40_000
    fit(sheet)
    assert (row.item, row.effect, len(row.cause)) == ("가", "a�b�", 32_767)
    assert [(each.code, each.cell) for each in sheet.findings] == [("character_replaced", "C2"), ("text_cut", "E2")]


def read_parts(workbook, choices, destination):
    names = workbook.sheets[0].rows[1:]
    counted = [Figure("parts", "Parts", len(names))]
    return Outcome([ReadSheet("a", None, [1], [], counted, [], [], [Heading("Part")], names, [2, 3], payload=names)])


def require_target(destination):
    if not destination.target:
        raise ValidationError({"target": "Name the list."})


PARTS = replace(
    worksheets.KIND,
    read=read_parts,
    load=lambda sheets, to, source, progress: {"list": str(to.target), "parts": sheets[0].payload},
    check_target=require_target,
)


def test_another_kind_of_table_goes_through_the_same_routes(api, project, monkeypatch):
    monkeypatch.setitem(import_kinds, "parts", f"{__name__}.PARTS")
    file = ("Part\nSeal\nShaft\n", "a.csv")
    assert list(send(api, project, *file, kind="parts").json()) == ["target"]
    assert list(send(api, project, *file, kind="spells").json()) == ["kind"]
    result = result_of(api, send(api, project, *file, kind="parts", target=project.pk, accept=True))
    assert (result["list"], result["parts"]) == (str(project.pk), [["Seal"], ["Shaft"]])


@pytest.mark.skipif(not WORKBOOKS.exists(), reason="The shared workbooks are absent")
def test_real_files_give_what_check_gives_and_survive_an_export(api, project, capsys):
    for path in sorted(each for each in WORKBOOKS.iterdir() if each.suffix not in (".json", ".md")):
        assert check.run(path, as_json=True) == 0
        expected = [each["summary"] for each in json.loads(capsys.readouterr().out)["worksheets"]]
        made = imported(api, project, path.read_bytes(), path.name)["worksheets"]
        stored = [{key: summary[key] for key in expected[0]} for summary in (summary_of(api, pk) for pk in made)]
        assert stored == expected, path.name
        [again] = imported(api, project, exported(api, Worksheet(pk=made[0]), "xlsx"), "a.xlsx")["worksheets"]
        assert summary_of(api, again) == summary_of(api, made[0]), path.name
