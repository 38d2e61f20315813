from math import exp

import pytest
from django.core.exceptions import ValidationError

from apps.production import cells

from .sheets import PAPER, Production, leak, lot


def test_the_papers_example_moves_from_level_1_to_3(production):
    production.post("rows/", 201, records=[PAPER])
    row = production.row("Dies")
    assert [row["initial"][key] for key in ("design_level", "method_1_level", "method_2_level")] == [1, 2, 3]
    assert row["initial"]["posterior_rate"] == pytest.approx(1.7662563e-06)
    assert (row["initial"]["governs"], row["risk"], row["reference"]) == ("method_2", "M", "R-005")


def test_a_row_follows_its_mode_and_outlives_it(production, api):
    assert (production.row("Leaks")["rate_used"], production.row("Leaks")["effect_used"]) == (1e-6, 4)
    first, sheet = production.fmeca.rows.earliest("position").pk, f"worksheets/{production.fmeca.pk}"
    api.post(f"{sheet}/edits/", {"edits": [{"row": first, "field": "failure_rate", "value": 8, "expected": 2}]})
    assert production.row("Leaks")["rate_used"] == 4e-6
    assert production.post("rows/from-worksheet/", worksheet=production.fmeca.pk)["change"] is None
    api.patch(f"{sheet}/", {"kind": "design"})
    assert production.row("Leaks")["risk"] is None
    assert "gone" in production.row("Leaks")["notes"][0]


def test_mass_production_starts_from_the_initial_result(production):
    production.edit("Leaks", lives="400, 1,600", likelihood_after=1)
    production.send(lot(), leak(line_defects=2, corrective_requests=1, field_failures=3, complaints=1))
    row, prior = production.row("Leaks"), 1 - exp(-1000 * 3 / (1e6 + 2000))
    assert row["mass"]["posterior"] == pytest.approx((100 * prior + 7) / 600)
    assert row["mass"]["score"] == pytest.approx(5.29 + (0.217 * 3 + 0.111 * 4) / 500)
    assert [each["risk"] for each in row["stages"].values()] == ["L", "M", "H", "L"]
    assert row["risk"] == "H"


def test_only_processes_at_the_threshold_go_on(production):
    production.send(lot())
    assert production.row("Loose")["mass"]["units"] == 500  # RPN 100
    assert production.row("Bent")["mass"] is None  # RPN 81


@pytest.mark.parametrize(
    ("values", "says"),
    [
        ({"failure_rate": 0, "failure_rate_unit": "fit"}, "above zero"),
        ({"failure_rate": 3}, "needs its unit"),
        ({"failure_rate": "1e-320", "failure_rate_unit": "mtbf_hours"}, "out of range"),
        ({"lives": "650, -1"}, "from 0"),
        ({"lives": "nan"}, "not a number"),
        ({"effect": 6}, "5"),
        ({"item": "Other"}, "from the worksheet"),
        ({"reference": "r-002"}, "code of its own"),
        ({"design_row": "01900000-0000-7000-8000-000000000000"}, "No worksheet"),
    ],
)
def test_a_bad_cell_is_refused_there(production, values, says):
    assert says in production.edit("Leaks", 400, **values)["edits"]["0"]["value"][0]


def test_lives_are_read_as_people_write_them():
    for text in ("650, 920, 1200", "650,920,1200", "650; 920; 1,200", "650\n920\n1,200"):
        assert cells.lives(text) == [650, 920, 1200]
    with pytest.raises(ValidationError):
        cells.lives("650,920")


def test_a_deleted_row_comes_back_with_its_faults(production):
    production.send(lot(), leak(complaints=2))
    change = production.post("rows/delete/", ids=[production.row("Leaks")["id"]])["revision"]
    assert production.get("missed/")[0]["faults"] == 2
    production.post("rows/undo/", change=change)
    assert production.row("Leaks")["complaints"] == 2


def test_settings_are_checked_and_used(production, api, client_as, project):
    path = production.base + "settings/"
    bad = {"likelihood_cuts": [0.1, 0.01, 0.2, 0.3], "matrix": ["HLLLL"] * 5, "observed_hours": 0}
    assert api.patch(path, bad).json().keys() == bad.keys()
    changed = api.patch(path, {"matrix": ["HHHHH"] * 5, "prior_units": 10}).json()
    assert "prior_units" not in changed["our_defaults"]
    assert production.row("Leaks")["risk"] == "H"
    page = client_as("editor").get(f"/{path}").context["form"]
    posted = {f"{start}{each.name}": each.value() or "" for each in page for start in ("", "initial-")}
    assert "above zero" in client_as("editor").post(f"/{path}", posted | {"prior_units": "-1"}).text
    client_as("editor").post(f"/{path}", posted | {"prior_units": "", "score_cuts": "5, 6, 7, 8"})
    assert api.get(path).json()["own"] == ["matrix", "score_cuts"]


def test_a_reviewer_only_reads(production, api_as, project):
    reviewer = Production(api_as("reviewer"), project)
    reviewer.send(lot(), status=403)
    reviewer.edit("Leaks", 403, effect=1)
    assert api_as("reviewer").patch(reviewer.base + "settings/", {"prior_units": 5}).status_code == 403
