"""Scales, title blocks, files of several sheets, and the user's corrections."""

import json

import pytest

from apps.exchange.reading import SheetChoice
from apps.tables import TableError
from tests.tables.builders import csv_bytes, table, xlsx_bytes

from .reads import asked, cells, custom, fields, ratings, read, read_all, values

HEAD = "Item|Failure mode|Effect|Cause|S|O|D\n"
ROWS = "Pump|Leaks|Fire|Wear|9|3|4\nPump|Seizes|Stop|Dirt|7|2|5\nValve|Sticks|Stop|Rust|6|2|2\n"
LOW = "Pump|Leaks|Drip|Wear|3|2|4\n"
LEGEND = table("Severity|Meaning\n1|None\n2|Minor\n3|Major\n4|Hazard")


def test_a_few_low_ratings_do_not_prove_a_short_scale():
    sheet = read(HEAD + LOW)
    assert (sheet.draft.scale, asked(sheet)) == (10, {"scale": "10"})
    assert read(HEAD + LOW, answers={"scale": "4"}).draft.scale == 4
    assert (read(HEAD + LOW, scale=5).draft.scale, asked(read(HEAD + LOW, scale=5))) == (5, {})


def test_many_low_ratings_or_a_row_at_the_top_suggest_one():
    assert asked(read(HEAD + LOW * 20)) == {"scale": "4"}
    assert asked(read(HEAD + "Pump|Leaks|Fire|Wear|4|4|4")) == {"scale": "4"}


@pytest.mark.parametrize(
    ("text", "scale"),
    [
        (HEAD.replace("|S|", "|Severity (1-5)|") + LOW, 5),
        (HEAD.replace("|S|", "|Severity (1~10)|") + LOW * 20, 10),
        ("Scale|1-4\n" + HEAD + LOW, 4),
        ("척도: 10\n" + HEAD + LOW * 20, 10),
        (HEAD + LOW + "\nSeverity\n1|None\n2|Minor\n3|Major\n4|Hazard", 4),
    ],
)
def test_a_stated_scale_needs_no_question(text, scale):
    assert (read(text).draft.scale, asked(read(text))) == (scale, {})


def test_a_legend_sheet_gives_the_scale_and_is_no_worksheet():
    revisions = table("Rev|Change\n1|First\n2|Second\n3|Third\n4|Fourth\n5|Fifth")
    reading = read_all(xlsx_bytes({"Legend": LEGEND, "History": revisions, "FMEA": table(HEAD + LOW)}))
    assert [(sheet.sheet, sheet.draft.scale) for sheet in reading.sheets] == [("FMEA", 4)]
    assert [sheet.sheet for sheet in reading.skipped] == ["Legend", "History"]


def test_a_legend_that_calls_1_the_worst_is_pointed_out():
    legend = table("Scale\n1|Very high\n2|High\n3|Medium\n4|Low\n5|Very low")
    assert cells(read_all(xlsx_bytes({"FMEA": table(HEAD + LOW), "Key": legend})).sheets[0], "inverted_scale") == [""]


def test_a_percent_scale_is_never_clamped():
    sheet = read(HEAD + "Pump|Leaks|Fire|Wear|100|10|50\nPump|Seizes|Stop|Dirt|80|50|5\nPump|Hot|Burn|Dirt|10|90|100")
    assert ratings(sheet) == [(None, None, None)] * 3
    assert list(custom(sheet)[2].values()) == ["10", "90", "100"]
    assert len(cells(sheet, "unknown_scale")) == 3


def test_a_title_block_is_kept_and_the_table_may_start_anywhere():
    text = "|Pump DFMEA\n|Prepared by:|Design||Date: 2026-03-05\n|AP table|AIAG & VDA 2019\n\n|" + HEAD + "|" + LOW
    sheet = read(text, "")
    assert sheet.draft.title_block == [
        ("Title", "Pump DFMEA"),
        ("Prepared by", "Design"),
        ("Date", "2026-03-05"),
        ("AP table", "AIAG & VDA 2019"),
    ]
    assert (sheet.header_rows, sheet.source_rows, sheet.draft.ap_table) == ([5], [6], "aiag-vda-2019")
    assert sheet.layout == read("|" + HEAD.upper() + "|" + LOW).layout != read(HEAD + LOW).layout


def test_the_main_sheet_comes_first_and_copies_do_not_count_twice():
    top = table("Failure mode|S|O|D|RPN\nLeaks|9|3|4|108\nSeizes|7|2|5|70")
    sheets = {"Top": top, "Fan": table(HEAD + "Fan|Stops|Heat|Dust|8|2|2"), "All": table(HEAD + ROWS)}
    reading = read_all(xlsx_bytes(sheets | {"Copy": table(HEAD + ROWS), "Old": table(HEAD + LOW)}, hidden=["Old"]))
    assert [sheet.sheet for sheet in reading.sheets] == ["All", "Fan"]
    assert [sheet.sheet for sheet in reading.skipped] == ["Top", "Copy", "Old"]
    forced = read_all(xlsx_bytes(sheets), {"Top": SheetChoice(include=True), "Fan": SheetChoice(include=False)})
    assert [sheet.sheet for sheet in forced.sheets] == ["All", "Top"]
    assert cells(forced.sheets[1], "rows_repeated") == [""]


def test_like_sheets_for_different_items_are_both_read():
    left = "Left door|Rattles|Noise|Gap|6|3|4"
    reading = read_all(xlsx_bytes({"L": table(HEAD + left), "R": table(HEAD + left.replace("Left", "Right"))}))
    assert len(reading.sheets) == 2


def test_an_fmea_split_over_sheets_is_joined():
    sheets = {
        "Failures": table("Item|Failure mode|Effect|Cause\nPump|Leaks|Fire|Wear\nPump|Seizes|Stop|Dirt"),
        "Risks": table("Failure mode|S|O|D\nSeizes|7|2|5\nLeaks|9|3|4"),
        "Actions": table("Failure mode|Action|Revised S|Revised O|Revised D\nLeaks|New seal|9|1|4"),
    }
    (sheet,) = read_all(xlsx_bytes(sheets)).sheets
    assert (values(sheet, "cause"), ratings(sheet)) == (["Dirt", "Wear"], [(7, 2, 5), (9, 3, 4)])
    assert [(action.text, action.rating) for action in sheet.draft.rows[1].actions] == [("New seal", (9, 1, 4))]


def test_a_scoring_table_gives_the_ratings_after_action():
    scores = table("No|S|O|D|RPN|S|O|D|RPN\n1|9|3|4|108|9|1|4|36\n2|7|2|5|70\n3|6|2|2|24")
    (sheet,) = read_all(xlsx_bytes({"FMEA": table(HEAD + ROWS), "Scores": scores})).sheets
    assert sheet.draft.rows[0].actions[0].rating == (9, 1, 4)


@pytest.mark.parametrize(
    "text",
    [
        "Name|Price|Quantity\nBolt|3|100",
        "Effect|Severity of effect|Ranking\nHazard|Unsafe|10",
        "Issue|Severity|Owner|Status\nLogin fails|3|Web|Open",
        "Part|Function|Supplier\nPump|Feed|Example",
        "Just a sentence about a failure mode and its effect and cause.",
    ],
)
def test_a_file_that_is_no_fmea_says_what_was_looked_for(text):
    with pytest.raises(TableError, match="failure mode column") as refusal:
        read_all(csv_bytes(table(text)))
    assert refusal.value.code == "no_fmea"


def test_a_sheet_without_a_header_can_be_forced():
    mapping = {1: "failure_mode", 2: "ignored", 4: "severity", 5: "occurrence", 6: "detection"}
    choice = SheetChoice(include=True, header_rows=[], columns=mapping)
    assert SheetChoice.from_json(json.loads(json.dumps(choice.to_json()))) == choice
    (sheet,) = read_all(csv_bytes(table(ROWS)), {"FMEA": choice}).sheets
    assert ratings(sheet) == [(9, 3, 4), (7, 2, 5), (6, 2, 2)]
    assert custom(sheet)[0] == {"Column A": "Pump", "Column D": "Wear"}


def test_a_chosen_column_displaces_the_guess():
    sheet = read(HEAD + ROWS, columns={2: "cause", 5: "severity", 4: "occurrence"})
    assert fields(sheet) == ["item", "failure_mode", "cause", "custom", "occurrence", "severity", "detection"]
    assert ratings(sheet)[0] == (3, 9, 4)


def test_an_empty_template_is_read_as_one():
    sheet = read(HEAD)
    assert (sheet.draft.rows, cells(sheet, "no_rows")) == ([], [""])


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("cp949", "고장모드|심각도|발생도|검출도"),
        ("gbk", "失效模式|严重度|频度|探测度"),
        ("big5", "失效模式|嚴重度|發生度|偵測度"),
        ("shift_jis", "故障モード|影響度|発生度|検出度"),
        ("cp1252", "Mode de défaillance|Gravité|Fréquence|Détection"),
    ],
)
def test_the_header_alone_shows_the_encoding(encoding, header):
    (sheet,) = read_all(csv_bytes(table(header + "\nLeaks|9|3|4"), encoding)).sheets
    assert ([column.header for column in sheet.columns], ratings(sheet)) == (header.split("|"), [(9, 3, 4)])
