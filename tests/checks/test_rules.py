"""The rules on plain rows, as `faultsheet check` applies them."""

import json
import random

import pytest

from apps.checks.methods import likeness
from apps.checks.methods.likeness import alike_pairs
from apps.exchange.check import run

HEADER = "Item,Function,Failure mode,Effect,Severity,Failure category,Cause,Occurrence,Detection control,Detection"
HEADER += ",Recommended action,Severity after,Occurrence after,Detection after"
SHEET = f"""Pump DFMEA

{HEADER}
Seal,Contain,Leaks,Coolant runs low,7,R,Wear,2,Leak test,3,,7,2,3
Seal,Contain,Leaking,coolant runs low.,5,R,Swelling,2,Leak test,3,,,,
Seal,Contain,Tears,,,R,Burr,2,Leak test,3,,,,
Motor,Turn,Burns,Fire,8,S,Stall,2,None,4,,,,
Motor,Turn,Explodes,Injury,10,S,Gas,2,,10,,,,
Motor,Turn,Explodes,Noise,2,S,Gas,2,,10,,,,
Motor,Turn,Hums,Noise,2,R,Loose core,3,Listening,3,,,1,
Motor,Turn,Stops,No flow,9,R,,,,,Add a second motor,,,
"""
#: Read off the sheet above: (rule, its line in the file).
EXPECTED = [
    ("action_missing", 8),
    ("safety_severity", 7),
    ("two_severities", 5),
    ("detection_without_control", 7),
    ("rerating_without_action", 10),
    ("no_effect", 6),
    ("no_cause", 11),
    ("duplicate_mode", 5),
]


@pytest.fixture
def check(tmp_path, capsys):
    def printed(content, as_json=True):
        (tmp_path / "pump.csv").write_text(content, encoding="utf-8")
        assert run(tmp_path / "pump.csv", as_json=as_json) == 0
        out = capsys.readouterr().out
        return json.loads(out)["worksheets"][0]["checks"] if as_json else out

    return printed


def test_the_command_finds_each_fault_and_names_its_line(check):
    found = check(SHEET)
    assert [(each["rule"], each["source_row"]) for each in found] == EXPECTED
    assert found[2]["message"] == "“coolant runs low.” is rated differently: S 7 in row 4; S 5 in row 5."
    assert found[2]["cell"] == "E5"
    assert "D6  “Tears” has no effect." in check(SHEET, as_json=False)


def test_an_import_of_the_same_file_has_the_same_findings(team, project):
    from apps.checks.services import findings
    from apps.exchange.reading import open_workbook, read_fmea
    from apps.failures.loading import load_worksheets

    [sheet] = read_fmea(open_workbook(SHEET.encode(), "pump.csv")).sheets
    [worksheet] = load_worksheets(team["editor"], project, [sheet.draft])
    assert [(each.rule, each.number + 3) for each in findings(worksheet)] == EXPECTED


ALIKE = [
    ("Seal leaks", "seal  leak."),
    ("Leakage of the seal", "Seal leaking"),
    ("Flow too low", "Low flow"),
    ("Over-heating", "Overheats"),
    ("Bearing siezes", "Bearing seizes"),
    ("Corrosion of pin 3", "Corosion of pin 3"),
    ("베어링 마모", "베어링마모"),
    ("베어링이 마모됨", "베어링 마모"),
    ("균열 발생", "균열"),
    ("배어링 파손", "베어링 파손"),
    ("축의 파손", "축 파손"),
]
DIFFERENT = [
    ("Valve stuck open", "Valve stuck closed"),
    ("Output voltage too high", "Output voltage too low"),
    ("Overvoltage at the input", "Undervoltage at the input"),
    ("Opens when commanded closed", "Closes when commanded open"),
    ("Oil in water", "Water in oil"),
    ("Pin 1 open", "Pin 2 open"),
    ("Drifts 1.5 V", "Drifts 15 V"),
    ("Pins 1 2 shorted", "Pins 12 shorted"),
    ("+5 V rail lost", "-5 V rail lost"),
    ("Phase A lost", "Phase B lost"),
    ("Signal is detected", "Signal is not detected"),
    ("Symmetric load", "Asymmetric load"),
    ("Bearing stalls", "Bearing spalls"),
    ("Valve locked", "Valve blocked"),
    ("Loss of: Circulate the coolant", "Degraded: Circulate the coolant"),
    ("밸브 열림 고착", "밸브 닫힘 고착"),
    ("출력 과전압", "출력 저전압"),
    ("배관과열", "배관파열"),
    ("신호 작동", "신호 미작동"),
    ("회로 단선", "회로 단락"),
    ("1번 핀 단선", "2번 핀 단선"),
    ("-", "?"),
]


def test_wordings_that_are_alike_and_those_that_are_not():
    assert [pair for pair in ALIKE if alike_pairs(pair) != [(0, 1)]] == []
    assert [pair for pair in DIFFERENT if alike_pairs(pair)] == []


def test_slips_are_found_among_thousands_of_modes_in_linear_work(monkeypatch):
    chance = random.Random(5)
    texts = [" ".join("".join(chance.choices("bcfhjklmnpqrtvw", k=8)) for _ in range(2)) for _ in range(3000)]
    slipped = chance.sample(range(3000), 40)
    for index in slipped:
        at = chance.choice([1, 2, 5, 11, 15])
        texts.append(texts[index][:at] + texts[index][at + 1 :])
    calls, distance = [], likeness.OSA.distance
    counting = type("Counting", (), {"distance": lambda *pair, **more: calls.append(1) or distance(*pair, **more)})
    monkeypatch.setattr(likeness, "OSA", counting)
    assert alike_pairs(texts) == [(index, 3000 + place) for place, index in enumerate(slipped)]
    assert len(calls) < 30 * len(texts)
