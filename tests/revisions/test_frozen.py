from dataclasses import replace
from pathlib import Path

import pytest

from apps.failures import frozen
from apps.failures.rows import read_summary
from apps.failures.services.worksheets import update_worksheet
from apps.revisions.comparing import compare_worksheets
from apps.web.errors import Conflict

SAMPLE = Path(__file__).parent / "files" / "format-1.jsonl.gz"
SAMPLE_DIGEST = "e13b037695d3f382001e595c02cb4b7810575f05de42b1238e70d3539a32fd05"


def test_the_first_stored_form_opens_without_a_database():
    """Never write this file anew: it stands for what users have stored."""
    sample = frozen.unpack(SAMPLE.read_bytes(), SAMPLE_DIGEST)
    assert (sample.summary.rpn_sum, sample.summary.rpn_sum_after, len(sample.rows)) == (1277, 901, 14)
    assert (sample.rows[0]["item"], sample.rows[0]["rpn"], sample.rows[0]["rpn_after"]) == ("Seeker", 189, 135)
    assert sample.rows[0]["custom"] == {sample.columns[0]["id"]: "첫 줄\n둘째 줄"}
    assert sample.table.priority(7, 5, 5) == "H"
    assert [len(sample.criteria[language]["severity"]) for language in ("en", "ko")] == [10, 10]
    assert compare_worksheets(sample, replace(sample, rows=[])).counts["deleted"] == 14


@pytest.mark.parametrize("scale", [10, 9])
def test_it_reads_back_as_it_was(worksheet, team, scale):
    worksheet = update_worksheet(team["editor"], worksheet, scale=scale)
    taken = frozen.freeze(worksheet)
    assert taken.summary == read_summary(worksheet)
    assert frozen.unpack(*frozen.pack(taken)) == taken
    assert frozen.unpack(*frozen.pack(taken), slice(3, 5)).rows == taken.rows[3:5]
    assert frozen.unpack(*frozen.pack(replace(taken, rows=[]))).rows == []
    assert taken.criteria["ko"] != taken.criteria["en"] or scale != 10


def test_damage_and_a_later_form_are_named(monkeypatch):
    content = SAMPLE.read_bytes()
    for damaged, digest in ((content[:-20], SAMPLE_DIGEST), (b"", SAMPLE_DIGEST), (content, "0" * 64)):
        with pytest.raises(Conflict, match="damaged"):
            frozen.unpack(damaged, digest)
    monkeypatch.setattr(frozen, "FORMAT", 0)
    with pytest.raises(Conflict, match="later release"):
        frozen.unpack(content, SAMPLE_DIGEST)
