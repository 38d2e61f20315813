"""What a merge does to a worksheet, through the API."""

import pytest

from apps.demo.services import build_demo
from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.merging.models import Base, Export, Merge
from apps.projects.models import Change
from tests.exchange.transfers import exported, imported, job_of, result_of

from .supplier import File, Returned, upload


@pytest.fixture
def file(api, pump):
    return File.of(api, pump)


def column(api, worksheet, key):
    return [row[key] for row in api.rows(worksheet)]


def delete(api, worksheet, row):
    assert api.post(f"worksheets/{worksheet.pk}/rows/delete/", {"rows": [row["id"]]}).status_code == 200


def undo(api, worksheet, number):
    answer = api.post(f"worksheets/{worksheet.pk}/undo/", {"change": number})
    assert answer.status_code == 200, answer.content
    return answer.json()["revision"]


def test_a_conflict_shows_three_sides_and_must_be_settled(api, pump, file):
    rows = api.rows(pump)
    api.edit(pump, (rows[0], "occurrence", 1), (rows[0], "detection", 2), (rows[3], "occurrence", 6))
    returned = Returned(api, pump, file.set(0, occurrence=9, detection=2).set(4, occurrence=7))
    first, second = returned.proposals
    assert [first["cells"][0][side] for side in ("base", "ours", "theirs")] == ["4", "1", "9"]
    assert first["cell"] == file.cell(0, "occurrence").coordinate
    assert "choices" in api.post(f"{returned.path}apply/").json()
    returned.choose("theirs", group="conflicts").choose("ours", ids=[second["id"]]).apply()
    assert column(api, pump, "occurrence") == [9, 3, 2, 6, None]


def test_it_is_one_change_made_once_that_names_the_file_and_can_be_undone(api, pump, file):
    before, logged = api.rows(pump), Change.objects.count()
    file.add_column("Lot").set(0, Lot="A1", failure_mode="Drip").delete(4).insert(5, item="Hose", failure_mode="Burst")
    returned = Returned(api, pump, file)
    number = returned.apply()["change"]
    assert (returned.apply()["change"], Change.objects.count()) == (number, logged + 1)
    assert Change.objects.get(number=number).as_dict()["detail"]["source"]["name"] == "returned.xlsx"
    assert api.delete(returned.path).status_code == 409
    undo(api, pump, number)
    assert (api.rows(pump), pump.columns.count()) == (before, 1)
    assert Returned(api, pump, file).counts["taken"] == 4


def test_the_same_file_again_takes_nothing_whatever_was_done_since(api, pump, file):
    file.set(0, occurrence=9, action="Shim").set(4, detection=1).insert(6, cause="Air", occurrence=2)
    returned = Returned(api, pump, file)
    declined = next(each for each in returned.proposals if each["number"] == 4)
    returned.choose("ours", ids=[declined["id"]]).apply()
    rows = api.rows(pump)
    api.edit(pump, (rows[0], "occurrence", 4), (rows[0], "action", "Washer"), (rows[5], "cause", "Air in the oil"))
    again = Returned(api, pump, file)
    assert [(each["earlier"], each["choice"]) for each in again.proposals] == [(True, "ours")] * 4
    assert again.apply()["change"] is None


def test_a_later_edit_renews_the_preview_only_where_it_matters(api, pump, file):
    returned = Returned(api, pump, file.set(0, occurrence=9).set(3, occurrence=9).set(4, occurrence=9))
    returned.choose("ours", ids=[returned.proposals[2]["id"]])
    api.edit(pump, (api.rows(pump)[0], "occurrence", 1))
    assert returned.apply()["renewed"]
    assert column(api, pump, "occurrence") == [1, 3, 2, 5, None]
    assert [each["choice"] for each in returned.proposals] == [None, "theirs", "ours"]
    returned.choose("ours", group="conflicts")
    assert api.post(f"{returned.path}apply/").status_code == 409
    api.edit(pump, (api.rows(pump)[2], "detection", 1))
    assert not returned.apply(version=2)["renewed"]
    assert column(api, pump, "occurrence") == [1, 3, 9, 5, None]


def test_deleted_on_one_side_and_edited_on_the_other(api, pump, file):
    rows = api.rows(pump)
    delete(api, pump, rows[1])
    api.edit(pump, (rows[3], "detection", 1))
    returned = Returned(api, pump, file.set(2, owner="Lab").delete(4))
    assert [(each["group"], each["kind"]) for each in returned.proposals] == [
        ("conflicts", "added"),
        ("conflicts", "deleted"),
    ]
    returned.choose("theirs", group="all").apply()
    after = api.rows(pump)
    assert [row["id"] for row in after] == [rows[place]["id"] for place in (0, 1, 2, 4)]
    assert after[1]["actions"] == [rows[1]["actions"][0], rows[1]["actions"][1] | {"owner": "Lab"}]
    assert (after[1]["custom"], after[1]["mode_id"]) == (rows[1]["custom"], rows[1]["mode_id"])


def test_shared_values(api, pump, file):
    before = api.rows(pump)
    for line in range(4):
        file.set(line, item="Gear pump", failure_mode="Seep")
    Returned(api, pump, file.set(0, severity=3).set(4, item="릴리프 밸브")).apply()
    rows = api.rows(pump)
    assert [row["item"] for row in rows] == ["Gear pump"] * 3 + ["릴리프 밸브", "밸브"]
    assert [row["severity"] for row in rows[:3]] == [3, 8, 8]
    assert {(row["item_id"], row["mode_id"], row["failure_mode"]) for row in rows[:3]} == {
        (before[0]["item_id"], before[0]["mode_id"], "Seep")
    }


def test_a_copied_row_is_new_and_follows_a_parent_that_was_renamed_here(api, pump, file):
    api.edit(pump, (api.rows(pump)[0], "failure_mode", "Seep"))
    Returned(api, pump, file.insert(0, copy_of=4, cause="부식").insert(2, copy_of=1, cause="Cut seal")).apply()
    rows = api.rows(pump)
    assert [row["cause"] for row in rows[:4]] == ["부식", "Worn seal", "Cut seal", "Crack"]
    assert (rows[0]["mode_id"], rows[2]["mode_id"]) == (rows[5]["mode_id"], rows[1]["mode_id"])


def test_sorting_changes_nothing_unless_asked(api, pump, file):
    causes = column(api, pump, "cause")
    file.insert(0, copy_of=2).delete(3)  # one line of the second row now stands apart from the other
    returned = Returned(api, pump, file).choose("theirs", group="all")
    [order] = returned.proposals
    assert (order["kind"], order["choice"]) == ("order", "ours")
    returned.choose("theirs", ids=[order["id"]]).apply()
    assert column(api, pump, "cause") == [causes[place] for place in (1, 0, 2, 3, 4)]


def test_actions_are_added_and_deleted_one_by_one(api, pump, file):
    file.insert(3, copy_of=2, action="Dye test", owner="Lab").delete(1).insert(1, action="New seal")
    Returned(api, pump, file).apply()
    actions = [[action["text"] for action in own] for own in column(api, pump, "actions")]
    assert actions == [["New seal"], ["X-ray", "Dye test"], [], [], []]


def test_what_cannot_be_merged_is_listed_by_its_cell_and_leaves_ours(api, pump, file):
    file.set(0, severity=11, occurrence="often", detection=None).set(1, status="Completed", due_date="soon")
    file.set(2, status="완료", evidence="Report 7").set(1, occurrence=1).set(2, occurrence=2).drop("effect")
    returned = Returned(api, pump, file)
    places = [(0, "severity"), (0, "occurrence"), (1, "status"), (1, "due_date"), (2, "occurrence")]
    assert set(returned.problems) == {"", *(file.cell(*place).coordinate for place in places)}
    assert "“Effect” is no longer" in returned.problems[""]
    evidence = next(each for each in returned.proposals if each["cells"][0]["field"] == "evidence")
    refused = job_of(api, api.post(f"{returned.choose('ours', ids=[evidence['id']]).path}apply/"))
    assert ("without evidence" in refused["error"], api.rows(pump)[0]["detection"]) == (True, 5)
    returned.choose("theirs", group="all").apply()
    first, second = api.rows(pump)[:2]
    assert [first[key] for key in ("effect", "severity", "occurrence", "detection")] == ["Oil loss", 8, 4, None]
    assert (second["occurrence"], [action["status"] for action in second["actions"]]) == (3, ["open", "completed"])


def test_a_renamed_header_is_the_same_column(api, pump, file):
    file.set(-1, cause="Root cause").set(0, cause="Old seal")
    [only] = Returned(api, pump, file).proposals
    assert (only["cells"][0]["field"], only["cells"][0]["theirs"]) == ("cause", "Old seal")


@pytest.mark.parametrize("obstacle", ["no_stamp", "unknown_stamp", "no_ids", "ids_apart"])
def test_with_no_base_every_difference_must_be_chosen(api, pump, obstacle):
    file = File.of(api, pump, "csv")
    ids = [file.cell(line, "Faultsheet ID") for line in range(6)]
    if obstacle == "unknown_stamp":
        file.stamp.value = f"Faultsheet ID [{'0' * 24}]"
    elif obstacle == "ids_apart":
        ids[0].value, ids[4].value = ids[4].value, ids[0].value
    else:
        for cell in ids:
            cell.value = None
        file.stamp.value = "Faultsheet ID" if obstacle == "no_stamp" else file.stamp.value
    api.edit(pump, (api.rows(pump)[3], "detection", 1))
    returned = Returned(api, pump, file.set(0, occurrence=9))
    assert returned.get()["obstacle"]["code"] == obstacle
    rated = {each["cells"][0]["field"]: each for each in returned.proposals}
    assert {each["choice"] for each in returned.proposals} == {None}
    assert (rated["occurrence"]["number"], rated["detection"]["number"]) == (1, 4)
    returned.choose("ours", group="all").choose("theirs", ids=[rated["occurrence"]["id"]]).apply()
    assert column(api, pump, "rpn") == [360, 144, 48, 45, None]


def test_a_file_of_another_worksheet_says_which(api, team, project, pump, file):
    [other] = load_worksheets(team["editor"], project, [WorksheetDraft("Other", [RowDraft("Fan", cause="Dust")])])
    returned = Returned(api, other, file)
    assert (returned.get()["obstacle"]["code"], returned.get()["exported_from"]["name"]) == (
        "other_worksheet",
        "Hydraulics",
    )
    assert returned.counts["unsettled"] == 6


@pytest.mark.parametrize("file_format", ["xlsx", "csv"])
def test_a_file_exported_from_a_revision(api, team, pump, file_format):
    submitted = api.post(f"worksheets/{pump.pk}/revisions/", {"reviewers": [team["reviewer"].pk], "note": "First"})
    assert submitted.status_code == 201, submitted.content
    api.edit(pump, (api.rows(pump)[3], "occurrence", 1))
    result = result_of(api, api.post(f"revisions/{submitted.json()['id']}/exports/", {"format": file_format}))
    Returned(api, pump, File(api.get(result["url"]).getvalue(), file_format).set(0, occurrence=9)).apply()
    assert column(api, pump, "occurrence") == [9, 3, 2, 1, None]


def test_a_base_is_kept_once_and_a_stamp_does_not_disturb_an_import(api, project, pump):
    contents = [exported(api, pump, file_format) for file_format in ("xlsx", "xlsx", "csv")]
    assert (Base.objects.count(), Export.objects.count()) == (1, 2)
    [copy] = imported(api, project, contents[2], "copy.csv")["worksheets"]
    assert [each.name for each in project.worksheets.get(pk=copy).columns.all()] == ["Part"]


def test_only_editors_merge(api, api_as, client_as, pump, file):
    path = Returned(api, pump, file.set(0, occurrence=9)).path
    for role, status in (("viewer", 403), ("reviewer", 403), ("outsider", 404)):
        other = api_as(role)
        answers = [
            upload(other, pump, file),
            other.get(f"worksheets/{pump.pk}/merges/"),
            *(other.get(path + what) for what in ("", "proposals/", "problems/")),
            other.post(f"{path}choices/", {"choice": "ours", "group": "all"}),
            other.post(f"{path}apply/"),
            other.delete(path),
            client_as(role).get(f"/{path}"),
            client_as(role).get(f"/worksheets/{pump.pk}/merge/"),
        ]
        assert {answer.status_code for answer in answers} == {status}
    assert (api.delete(path).status_code, api.get(path).status_code) == (204, 404)


def test_a_file_that_cannot_be_read_fails_its_job(api, pump, file):
    assert "damaged" in job_of(api, upload(api, pump, file.saved()[:2000]))["error"]


def test_the_demo_has_a_file_waiting(api, team, eager_jobs):
    waiting = Merge.objects.get(project=build_demo(team["editor"]))
    counts = api.get(f"merges/{waiting.pk}/").json()["counts"]
    assert [counts[key] for key in ("conflicts", "changes", "additions", "deletions", "problems")] == [1, 1, 1, 0, 0]
