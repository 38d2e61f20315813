import random

import pytest

from apps.requirements.methods.naming import attach, named_tests
from apps.requirements.models import Verification
from apps.tables import read_workbook
from tests.exchange.transfers import result_of, send


@pytest.mark.parametrize(
    ("cell", "tests"),
    [
        ("1. Redundancy design 2. BIT check", ["Redundancy design", "BIT check"]),
        ("1) 진동 시험\n2) 2.5 h soak, see 7. below", ["진동 시험", "2.5 h soak, see 7. below"]),
        ("①진동 ②충격", ["진동", "충격"]),
        ("- Leak test\n  at 2 bar\n• Flow test", ["Leak test\n  at 2 bar", "Flow test"]),
        ("Salt fog test\nto clause 1. of the standard", ["Salt fog test\nto clause 1. of the standard"]),
        ("-40 °C soak", ["-40 °C soak"]),
        ("1.5 m drop", ["1.5 m drop"]),
        *((nothing, []) for nothing in ("", " - ", "N/A", "None.", "없음")),
    ],
)
def test_the_tests_that_a_cell_names(cell, tests):
    assert named_tests(cell) == tests


def test_an_entry_goes_to_one_test_that_it_has_a_claim_on():
    rng = random.Random(5)
    for _ in range(500):
        tests = {key: rng.sample("uvwxyz", rng.randint(1, 3)) for key in rng.sample("abcdef", 3)}
        entries = {at: (key, rng.sample("uvwxyz", 2)) for at, key in enumerate(rng.sample("abcdef", 3))}
        attached = attach(tests, entries)
        assert len(set(attached.values())) == len(attached)
        assert all(attached[key] == at for at, (key, _sources) in entries.items() if key in tests)
        assert all(entries[at][0] == key or set(entries[at][1]) & set(tests[key]) for key, at in attached.items())
        assert attach(dict(reversed(tests.items())), dict(reversed(entries.items()))) == attached


def test_one_line_for_each_distinct_test(plan, requirements):
    requirements.linked("R1", "Seal")
    requirements.linked("R2", "Move water")
    covered = {
        test: ([each["text"] for each in line["modes"]], [each["name"] for each in line["requirements"]], line["ap"])
        for test, line in plan.lines().items()
    }
    assert covered == {
        "Leak test": (["Drips", "Bursts", "Stalls"], ["R1", "R2"], "H"),
        "Flow test": (["Stalls"], ["R2"], "L"),
        "Soak": (["Stalls"], ["R2"], "L"),
    }


def test_entries_follow_a_rewording_and_are_never_lost(api, client_as, pump, plan):
    def reword(text):
        assert api.edit(pump, (api.rows(pump)[2], "detection_control", text)).status_code == 200
        return {test: (line["state"], line["acceptance"]) for test, line in plan.lines().items() if line["acceptance"]}

    plan.edit("Flow test", acceptance="40 l/min", result="passed")
    assert reword("Flow test at 90 °C") == {"Flow test at 90 °C": ("reworded", "40 l/min")}
    pk = plan.lines()["Flow test at 90 °C"]["id"]
    plan.post("move/", id=pk, to=pk)
    # The first wording comes back as another test, which must not take the entries by their id.
    assert reword("- Flow test at 90 °C\n- Flow test") == {"Flow test at 90 °C": ("current", "40 l/min")}
    assert len({line["id"] for line in plan.lines().values()}) == 4
    assert reword("- Hot run\n- Cold run") == reword("") == {"Flow test at 90 °C": ("orphaned", "40 l/min")}
    plan.edit("Soak", owner="Laboratory")
    assert plan.post("move/", id=pk, to=plan.lines()["Soak"]["id"]).status_code == 409
    plan.post("move/", id=pk, to=plan.lines()["Leak test"]["id"])
    assert reword("None") == {"Leak test": ("current", "40 l/min")}
    plan.post("clear/", id=pk)
    assert reword("") == {}
    assert client_as("viewer").get(f"/worksheets/{pump.pk}/history/").status_code == 200


def test_refused_edits_store_nothing(api_as, plan):
    refused = plan.edit("Soak", owner="Laboratory", planned_date="3/4/27")
    assert list(refused.json()["edits"]) == ["1"]
    assert plan.edit("Soak", result="maybe").status_code == plan.edit("Soak", sources=[]).status_code == 400
    assert not Verification.objects.exists()
    plan.edit("Soak", planned_date="2027. 3. 4.")
    pk = plan.lines()["Soak"]["id"]
    stale = [{"id": pk, "field": "planned_date", "value": "2027-05-01", "expected": None}]
    assert plan.post("edits/", edits=stale).json()["conflicts"][0]["current"] == "2027-03-04"
    for end, body in {"edits/": {"edits": stale}, "move/": {"id": pk, "to": pk}, "clear/": {"id": pk}}.items():
        assert [api_as(role).post(plan.route + end, body).status_code for role in ("outsider", "reviewer")] == [
            404,
            403,
        ]
    assert api_as("outsider").get(plan.route).status_code == 404


@pytest.mark.parametrize("language", ["en", "ko"])
def test_an_exported_plan_fills_an_empty_one(api, project, pump, plan, eager_jobs, language):
    api.credentials(HTTP_ACCEPT_LANGUAGE=language)
    typed = {"acceptance": "=No drop", "sample_size": "5", "owner": "시험팀", "result": "failed", "report": "TR-1"}
    plan.edit("Leak test", **typed, planned_date="2027-03-04", actual_date="2027-03-09")
    before = plan.lines()
    xlsx, pdf = (
        api.get(result_of(api, plan.post("exports/", format=each))["url"]).getvalue() for each in ("xlsx", "pdf")
    )
    assert pdf.startswith(b"%PDF")
    assert any("#2 Bursts" in str(row) for sheet in read_workbook(xlsx, "a.xlsx").sheets for row in sheet.rows)
    plan.post("clear/", id=before["Leak test"]["id"])
    result = result_of(api, send(api, project, xlsx, "a.xlsx", kind="verification", target=pump.pk, accept=True))
    assert (result["cells"], plan.lines()) == (7, before)
