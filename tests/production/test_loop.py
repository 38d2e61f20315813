import pytest

from apps.failures.rows import read_rows

from .sheets import leak, lot


def test_evidence_contradicts_the_row_of_the_same_name(production, api):
    production.send(lot(), leak(field_failures=20))
    [tie] = api.get(f"worksheets/{production.design.pk}/production-evidence/").json()["results"]
    # 20.1 in 600 is 33.5 in 1,000: above rank 6's 12.4 and within rank 7's 46.
    assert (tie["by"], tie["occurrence"], tie["contradicted"], tie["supported"]["rank"]) == ("name", 3, True, 7)
    edit = {"row": tie["row"], "field": "occurrence", "value": 7, "expected": 3}
    api.post(f"worksheets/{production.design.pk}/edits/", {"edits": [edit]})
    assert not production.row("Leaks")["tie"]["contradicted"]


def test_the_design_life_scales_the_evidence(production, api):
    production.send(lot(), leak(field_failures=20))
    api.patch(f"worksheets/{production.design.pk}/", {"design_life": 10_000})
    row = production.row("Leaks")
    assert row["tie"]["supported"]["estimate"] == pytest.approx(1 - (1 - row["mass"]["posterior"]) ** 10)


def test_a_few_sound_units_prove_nothing_and_many_do(production):
    production.send(lot(units=20))
    assert production.row("Loose")["tie"]["supported"]["high"] == pytest.approx(1 - 0.05 ** (1 / 20))
    assert not production.row("Loose")["tie"]["contradicted"]
    production.send(lot(units=1_000_000))
    assert production.row("Loose")["tie"]["contradicted"]


def test_a_mode_with_two_causes_needs_a_choice(production):
    assert production.row("Stalls")["tie"] is None
    [dust] = production.get("design-rows/?q=motor+dust")
    production.edit("Stalls", design_row=dust["id"], lives=[10, 20, 30])
    tie = production.row("Stalls")["tie"]
    assert (tie["by"], tie["hours"], tie["name"]) == ("chosen", 60, "Motor · Stalls · Dust")


def test_a_missed_fault_is_tied_or_added(production):
    records = (lot(), leak(failure_mode="Weeps", complaints=4), leak(failure_mode="Melts", complaints=1))
    assert production.send(*records)["unmatched"] == 2
    weeps, melts = production.get("missed/")
    assert (weeps["faults"], weeps["design_rows"]) == (4, [])
    production.post("missed/tie/", subject=weeps["subject"], row=production.row("Leaks")["id"])
    production.post("missed/add/", subject=melts["subject"], worksheet=production.design.pk)
    production.post("missed/add/", 409, subject=melts["subject"], worksheet=production.design.pk)
    assert production.send(*records)["added"] == 0
    assert production.get("missed/") == []
    assert production.row("Leaks")["complaints"] == 4
    added = read_rows(production.design)[-1]
    assert (added["item"], added["failure_mode"], added["id"]) == (
        "Seal",
        "Melts",
        production.row("Melts")["design_row"],
    )
