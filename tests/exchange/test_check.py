import io
import json
import unicodedata
from pathlib import Path

import pytest
from django.utils import translation

from apps.exchange.check import run
from tests.tables.builders import csv_bytes, table

CASE_STUDY = Path(__file__).parents[3] / "shared" / "reference" / "case-study.csv"
ROWS = """
Item|Failure mode|Cause|S|O|D|RPN|Action|Status|S after|O after|D after
탐색기|표적 포착 불가|탐색기 고장|9|7|3|189|Test|Completed||5|
Booster|Insensitivity lost|Ageing|7|5|5|170|Replace|Open|||1
Antenna|Link lost\x1b[2J|Crack|7|3|3|63|Move|Not implemented||1|1
Tube|Leaks|Salt|11|2|5|||||"""


@pytest.fixture
def path(tmp_path):
    file = tmp_path / "missile.csv"
    file.write_bytes(csv_bytes(table(ROWS), "cp949"))
    return file


def test_json(path, capsys):
    assert run(path, as_json=True) == 0
    report = json.loads(capsys.readouterr().out)
    (sheet,) = report["worksheets"]
    totals = {"rows": 4, "rated_rows": 3, "rpn_sum": 427, "rpn_sum_after": 135 + 35 + 63, "rpn_sum_achieved": 373}
    assert totals.items() <= sheet["summary"].items()
    first = {"item": "탐색기", "rpn": 189, "ap": "H", "action_required": True, "severity_after": 9, "ap_after": "M"}
    assert first.items() <= sheet["rows"][0].items()
    assert [warning.split(":")[0] for warning in report["warnings"]] == ["missile!D5", "missile!G3"]


def test_the_text_table_aligns_with_korean_and_sends_no_terminal_codes(path, capsys):
    assert run(path, as_json=False) == 0
    out = capsys.readouterr().out
    rated = [line for line in out.splitlines() if any(name in line for name in ("탐색기", "Booster", "Antenna"))]
    assert len({sum(1 + (unicodedata.east_asian_width(sign) == "W") for sign in line) for line in rated}) == 1
    assert "RPN sum 427, after action 233" in out
    assert "\x1b" not in out


def test_in_korean(path, capsys):
    with translation.override("ko"):
        run(path, as_json=False)
    assert "파일의 RPN은 170" in capsys.readouterr().out


@pytest.mark.parametrize("as_json", [True, False])
def test_a_console_without_korean(path, monkeypatch, as_json):
    console = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
    monkeypatch.setattr("sys.stdout", console)
    assert run(path, as_json=as_json) == 0
    assert b"Booster" in console.buffer.getvalue()


@pytest.mark.parametrize("content", [None, b"", b"name,price\nbolt,3"])
def test_a_file_that_cannot_be_read(tmp_path, capsys, content):
    file = tmp_path / "list.csv"
    if content is not None:
        file.write_bytes(content)
    assert run(file, as_json=True) == 2
    out, err = capsys.readouterr()
    assert (out, "list.csv: " in err) == ("", True)


@pytest.mark.skipif(not CASE_STUDY.exists(), reason="the reference files are not at hand")
def test_the_case_study_of_seo_2022(capsys):
    run(CASE_STUDY, as_json=True)
    (sheet,) = json.loads(capsys.readouterr().out)["worksheets"]
    summary = sheet["summary"]
    assert (summary["rpn_sum"], summary["rpn_sum_after"], round(summary["rpn_index"], 3)) == (1277, 901, 29.444)
    assert [n for n, row in enumerate(sheet["rows"], 1) if row["action_required"]] == [1, 2, 7, 9, 12, 13, 14]
    assert [(finding["code"], finding["cell"]) for finding in sheet["findings"]] == [("ap_differs", "L7")]
