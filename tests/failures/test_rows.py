import pytest

from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.failures.methods.ratings import Rating


@pytest.fixture
def load(team, project):
    return lambda *rows, **options: load_worksheets(team["editor"], project, [WorksheetDraft("S", rows, **options)])[0]


def summary(api, worksheet):
    return api.get(f"worksheets/{worksheet.pk}/summary/").json()


def test_case_study_gives_the_papers_figures(api, worksheet):
    totals = summary(api, worksheet)
    assert (totals["rows"], totals["rated_rows"], totals["rpn_sum"], totals["rpn_sum_after"]) == (14, 14, 1277, 901)
    assert round(totals["rpn_index"], 3) == 29.444
    assert (totals["ap"], totals["ap_after"]) == ({"H": 4, "M": 0, "L": 10}, {"H": 0, "M": 4, "L": 10})
    rows = api.rows(worksheet)
    assert [number for number, row in enumerate(rows, 1) if row["action_required"]] == [1, 2, 7, 9, 12, 13, 14]
    assert [row["rpn_after"] for row in rows] == [135, 105, 63, 72, 63, 45, 35, 63, 28, 40, 63, 54, 81, 54]


def test_the_table_is_the_projects_until_the_worksheet_chooses(api, api_as, project, worksheet):
    api_as("owner").patch(f"projects/{project.pk}/", {"ap_table": "aiag-vda-2019"})
    assert summary(api, worksheet)["ap"] == {"H": 1, "M": 3, "L": 10}
    api.patch(f"worksheets/{worksheet.pk}/", {"ap_table": "aiag-vda-2017-draft"})
    assert summary(api, worksheet)["ap"]["H"] == 4
    assert list(api.patch(f"worksheets/{worksheet.pk}/", {"ap_table": "mine"}).json()) == ["ap_table"]


def test_a_short_scale_withholds_ap_with_the_reason(api, load):
    sheet = load(RowDraft(severity=4, occurrence=4, detection=4), scale=4)
    [row], totals = api.rows(sheet), summary(api, sheet)
    assert (row["rpn"], row["ap"], row["action_required"], totals["ap"]) == (64, None, None, None)
    assert "1-4" in totals["ap_withheld"]
    assert api.edit(sheet, (row, "occurrence", 5)).status_code == 400
    assert "rating of 4" in api.patch(f"worksheets/{sheet.pk}/", {"scale": 3}).json()["scale"][0]


def test_rows_share_a_record_only_where_values_agree(api, load):
    chain = {"item": "A", "failure_mode": "M", "effect": "E", "cause": "C", "occurrence": 2, "detection": 2}
    rows = api.rows(load(*(RowDraft(**chain, severity=severity) for severity in (5, 7, 5))))
    assert [row["rpn"] for row in rows] == [20, 28, 20]
    assert rows[0]["effect_id"] == rows[2]["effect_id"] != rows[1]["effect_id"]
    assert len({row["cause_id"] for row in rows}) == 1


def test_a_row_without_severity_stays_unrated(api, load):
    sheet = load(
        RowDraft(failure_mode="M", effect="E", severity=8), RowDraft(failure_mode="M", occurrence=2, detection=2)
    )
    assert [row["severity"] for row in api.rows(sheet)] == [8, None]
    assert (summary(api, sheet)["rated_rows"], summary(api, sheet)["rpn_index"]) == (0, None)


def test_a_second_worksheet_uses_the_projects_items(api, load, project):
    first, second = (api.rows(load(RowDraft(item="Pump", function="Move")))[0] for _ in range(2))
    assert (first["item_id"], project.links.count()) == (second["item_id"], 1)


def test_planned_ratings_skip_dropped_actions_and_achieved_ones_need_completion(api, load):
    actions = [
        ActionDraft("done", status="completed", rating=Rating(None, 5, None)),
        ActionDraft("planned", rating=Rating(None, None, 2)),
        ActionDraft("dropped", status="not_implemented", rating=Rating(1, 1, 1)),
    ]
    sheet = load(RowDraft(severity=9, occurrence=7, detection=3, actions=actions))
    [row], totals = api.rows(sheet), summary(api, sheet)
    assert (row["rpn"], row["rpn_after"], row["rpn_achieved"]) == (189, 9 * 5 * 2, 9 * 5 * 3)
    assert (totals["rpn_sum_after"], totals["rpn_sum_achieved"], row["rerated"]) == (
        90,
        135,
        ["occurrence", "detection"],
    )


def test_pages_of_rows_follow_next(api, worksheet):
    address, items = f"worksheets/{worksheet.pk}/rows/?limit=5", []
    while address:
        page = api.get(address).json()
        items.append([row["item"] for row in page["results"]])
        address = page["next"]
    assert [len(page) for page in items] == [5, 5, 4]
    assert [item for page in items for item in page] == [row["item"] for row in api.rows(worksheet)]
    for query in ("limit=0", "limit=many", "after=junk"):
        assert list(api.get(f"worksheets/{worksheet.pk}/rows/?{query}").json()) == [query.split("=")[0]]


def test_saving_a_view_again_replaces_it(api, api_as, worksheet):
    address = f"worksheets/{worksheet.pk}/views/"
    api.post(address, {"name": "High", "query": "sort=rpn"})
    view = api.post(address, {"name": "High", "query": "sort=ap"}).json()
    assert api_as("viewer").get(address).json()["results"] == [view]
    api.delete(f"views/{view['id']}/")
    assert api.get(address).json()["results"] == []
