import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from apps.production.services import deleting, evidence
from apps.projects.ledger import Idempotency

from .sheets import leak, lot


def test_records_sent_twice_count_once_and_a_correction_shows(production):
    records = (lot(), leak(record="N1", line_defects=3), leak(date="2026-04-01", complaints=1))
    assert production.send(*records)["added"] == 2
    again = production.send(*records, {"lot": " a", "row": "r-001", "date": "2026-04-01", "complaints": 1})
    assert (again["added"], again["unchanged"], again["change"]) == (0, 3, None)
    [correction] = production.send(leak(record="n1", line_defects=5))["change"]["detail"]["corrections"]
    assert (correction["old"]["line_defects"], correction["new"]["line_defects"]) == (3, 5)
    assert [each["previous"] for each in production.get("faults/?corrected=true")] == [[3, 0, 0, 0]]
    assert production.row("Leaks")["mass"]["faulty"] == 6


def test_any_order_of_batches_leaves_the_last_of_each_record(production):
    chance, last = random.Random(6), {}
    production.send(lot("A", 100), lot("B", 50))
    for _ in range(12):
        batch = {(chance.choice("AB"), f"N{chance.randrange(8)}"): chance.randrange(4) for _ in range(5)}
        production.send(*(leak(name, record=record, complaints=count) for (name, record), count in batch.items()))
        last |= batch
    assert (production.row("Leaks")["complaints"], production.row("Leaks")["units"]) == (sum(last.values()), 150)


def test_two_senders_at_once_count_once(transactional_db, production, team, project):
    def send(_turn):
        try:
            return evidence.send(team["editor"], project, [lot(), leak(complaints=2)])[1]["added"]
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        assert sorted(pool.map(send, range(3))) == [0, 0, 1]


def test_a_lots_units_count_once_for_each_row_that_it_concerns(production):
    production.send(lot("A", 100), lot("B", 30, lot_item="motor"), lot("C", 7, lot_item="Motor"))
    production.send(leak(record="1", complaints=1), leak(record="2", complaints=1), leak("C", complaints=1))
    assert [production.row(mode)["units"] for mode in ("Leaks", "Stalls", "Loose")] == [107, 137, 100]


@pytest.mark.parametrize(
    ("record", "field"),
    [
        (leak(line_defects=-1), "line_defects"),
        (leak(complaints=1.5), "complaints"),
        (leak(complaints=True), "complaints"),
        (lot("B", 0), "units"),
        (leak("B", date="2026-01-01"), "units"),
        (lot(units=400), "units"),
        (leak(date="soon"), "date"),
        (leak(complaint=1), "complaint"),
        ({"lot": "A", "complaints": 1}, "failure_mode"),
        ({"lot": "A", "row": "R-999"}, "row"),
    ],
)
def test_a_bad_record_is_named_and_nothing_is_kept(production, record, field):
    assert list(production.send(lot(), record, status=400)["records"]["1"]) == [field]
    assert production.get("lots/") == []


def test_more_faults_than_units_gets_a_note(production):
    production.send(lot(units=2), leak(complaints=5))
    assert "More faults than units" in production.row("Leaks")["notes"][0]


def test_lots_are_edited_and_deleted_with_their_records(production):
    production.send(lot(), lot("B"), leak(complaints=5), leak("B", complaints=1))
    first = production.get("lots/")[0]["id"]
    production.post("lots/edits/", 400, edits=[{"id": first, "field": "name", "value": "b"}])
    production.post("lots/edits/", edits=[{"id": first, "field": "units", "value": "20", "expected": 500}])
    assert production.row("Leaks")["units"] == 520
    production.post("lots/delete/", ids=[first])
    [left] = production.get("faults/")
    production.post("faults/delete/", ids=[left["id"]])
    assert (production.row("Leaks")["units"], production.row("Leaks")["complaints"]) == (500, 0)


def test_deleted_lots_and_records_come_back_as_they_were(production):
    production.send(lot(), lot("B"), leak(record="N1", line_defects=3), leak("B", date="2026-04-01", complaints=1))
    production.send(leak(record="N1", line_defects=5))
    lots, faults = production.get("lots/"), production.get("faults/")
    records_gone = production.post("faults/delete/", ids=[each["id"] for each in faults if not each["record"]])
    lots_gone = production.post("lots/delete/", ids=[each["id"] for each in lots])
    production.post("lots/undo/", 409, change=records_gone["revision"])
    for deletion in (lots_gone, records_gone):
        production.post("lots/undo/", change=deletion["revision"])
        production.post("lots/undo/", 409, change=deletion["revision"])
    assert (production.get("lots/"), production.get("faults/")) == (lots, faults)
    production.post("lots/undo/", 400, change=1)


def test_what_was_entered_again_is_not_restored_beside_it(production):
    production.send(lot(), leak(record="N1", complaints=3))
    gone = production.post("faults/delete/", ids=[production.get("faults/")[0]["id"]])
    production.send(leak(record="n1", complaints=4))
    production.post("lots/undo/", 409, change=gone["revision"])
    gone = production.post("lots/delete/", ids=[production.get("lots/")[0]["id"]])
    production.send(lot("a"))
    production.post("lots/undo/", 409, change=gone["revision"])
    assert (len(production.get("lots/")), production.get("faults/")) == (1, [])


def test_a_deletion_repeated_after_its_undo_takes_nothing(production, team, project):
    production.send(lot(), leak(complaints=3))
    asked = (team["editor"], project, [production.get("lots/")[0]["id"]])
    number = deleting.delete_lots(*asked, once=Idempotency("key", "digest")).change.number
    production.post("lots/undo/", change=number)
    assert deleting.delete_lots(*asked, once=Idempotency("key", "digest")).change.number == number
    assert production.row("Leaks")["complaints"] == 3
