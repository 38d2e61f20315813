"""Tables that share a sheet, lie on their side, pack their ratings or have labels that nobody listed."""

import pytest

from apps.tables import TableError
from tests.tables.builders import csv_bytes, table, xlsx_bytes

from .reads import asked, cells, fields, ratings, read, read_all, values

HEAD = "Item|Failure mode|Effect|S|Cause|O|D|RPN\n"
BODY = "Pump|Leaks|Fire|9|Wear|3|4|108\nPump|Seizes|No flow|7|Dirt|2|5|70\nFan|Stops|Heat|6|Dust|4|2|48\n"
RATED = [(9, 3, 4), (7, 2, 5), (6, 4, 2)]
MODES = ["Leaks", "Seizes", "Stops"]


def sheets(text):
    return {sheet.sheet: sheet for sheet in read_all(xlsx_bytes(table(text))).sheets}


def after(sheet):
    return [tuple(action.rating) for row in sheet.draft.rows for action in row.actions]


@pytest.mark.parametrize(
    "second",
    [
        "Step|Failure mode|Cause|Effect|Occurrence|Severity|Detection|RPN|Action\nWeld|Cracks|Heat|Scrap|2|8|3|48|Cool",
        "Item|Failure mode|Effect|O|Cause|S|D|RPN\nWeld|Cracks|Scrap|2|Heat|8|3|48",
        "No|Description|Cause|O|S|D|RPN\n1|Cracks|Heat|2|8|3|48",
    ],
)
@pytest.mark.parametrize("between", ["", "\nLine two\n"])
def test_a_second_table_below_is_a_worksheet_of_its_own(second, between):
    first, other = sheets(HEAD + BODY + between + second).values()
    top = 5 + between.count("\n")
    assert ratings(first) == RATED
    assert (other.sheet, other.source_rows) == (f"FMEA (A{top})", [top + 1])
    assert (ratings(other), values(other, "failure_mode")) == ([(8, 2, 3)], ["Cracks"])


def test_a_ranking_of_the_same_rows_does_not_count_twice():
    reading = read_all(xlsx_bytes(table(HEAD + BODY + "\nRank|Failure mode|S|O|D|RPN\n1|Leaks|9|3|4|108")))
    assert [ratings(sheet) for sheet in reading.sheets] == [RATED]
    assert [sheet.sheet for sheet in reading.skipped] == ["FMEA (A6)"]


def test_tables_side_by_side():
    found = sheets("Failure mode|S|O|D||Failure mode|S|O|D\nLeaks|9|3|4||Cracks|8|2|3\nStops|6|4|2")
    assert {name: ratings(sheet) for name, sheet in found.items()} == {
        "FMEA": [(9, 3, 4), (6, 4, 2)],
        "FMEA (F1)": [(8, 2, 3)],
    }


def test_the_same_modes_side_by_side_are_before_and_after():
    (sheet,) = sheets("Failure mode|S|O|D||Failure mode|S|O|D\nLeaks|9|3|4||Leaks|9|1|2").values()
    assert (ratings(sheet), after(sheet)) == ([(9, 3, 4)], [(9, 1, 2)])


def test_a_table_on_its_side():
    reading = read_all(csv_bytes(zip(*table(HEAD + BODY), strict=True)))
    assert ratings(reading.sheets[0]) == RATED
    assert "turned" in reading.warnings[0]


def test_a_legend_beside_the_table_is_not_the_ratings_after_action():
    lines = [*BODY.splitlines(), "|||||||", "|||||||"]
    rows = [f"{line}||{5 - n}|grade|{5 - n}|grade|{5 - n}" for n, line in enumerate(lines)]
    sheet = read("\n".join([HEAD.strip() + "||S|Meaning|O|Meaning|D", *rows]))
    assert (ratings(sheet), after(sheet)) == (RATED, [])


@pytest.mark.parametrize(
    "appendix",
    [
        "|||S|Meaning|O|D\n" + "\n".join(f"|||{n}|grade|{n}|{n}" for n in range(1, 6)),
        "Summary\n|Count of high||3||2|1",
        "No|Action|Owner|Order|Due|Weeks|Cost\n1|Add a seal|Design|2|May|3|4",
        "Matrix\n|1|1|2|3|4|5\n|2|2|4|6|8|10",
    ],
)
def test_numbers_of_something_else_below_the_table_are_left_out_and_listed(appendix):
    sheet = read(HEAD + BODY + "\n" + appendix)
    assert ratings(sheet) == RATED
    assert len(cells(sheet, "row_left_out") + cells(sheet, "text_left_out")) == len(appendix.splitlines())


def test_a_last_section_without_an_rpn_is_still_read():
    assert ratings(read(HEAD + BODY + "\nCooling\nFan|Rattles|Noise|4|Play|5|3|", "A6:H6")) == [*RATED, (4, 5, 3)]


def test_stacked_ratings_are_a_row_each():
    text = HEAD + "Pump|Leaks|Fire¶Smoke|9|1. Wear of¶the lip¶2. Play|3¶5|4¶2|108¶90"
    sheet = read(text)
    assert (ratings(sheet), asked(sheet)) == ([(9, 3, 4), (9, 5, 2)], {"stacked": "each"})
    assert values(sheet, "cause") == ["1. Wear of\nthe lip", "2. Play"]
    assert (values(sheet, "effect"), cells(sheet, "rpn_differs")) == (["Fire\nSmoke"] * 2, [])
    assert ratings(read(text, answers={"stacked": "text"})) == [(9, None, None)]


def test_of_several_severities_the_highest_counts():
    sheet = read(HEAD + "Pump|Leaks|Stain¶Fire|4¶9|Wear|3|4|108")
    assert (ratings(sheet), cells(sheet, "worst_severity")) == ([(9, 3, 4)], ["D2"])


@pytest.mark.parametrize(
    ("label", "cell"),
    [("S/O/D", "9/3/4"), ("O-S-D", "3-9-4"), ("Sev, Occ, Det", "9, 3, 4"), ("RPN", "9 x 3 x 4 = 108")],
)
def test_three_ratings_in_one_cell(label, cell):
    assert ratings(read(f"Failure mode|Effect|{label}\nLeaks|Fire|{cell}")) == [(9, 3, 4)]


@pytest.mark.parametrize(
    "text",
    [
        "Failure mode|S/O/D|Action|S/O/D after\nLeaks|9/3/4|New seal|9/1/2",
        "Failure mode|S|O|D\nLeaks|9|3→1|4 -> 2",
        "Failure mode|Stage|S|O|D\nLeaks|Before|9|3|4\nLeaks|After||1|2",
    ],
)
def test_ratings_after_action_without_columns_of_their_own(text):
    sheet = read(text)
    assert (ratings(sheet), [rating[1:] for rating in after(sheet)]) == ([(9, 3, 4)], [(1, 2)])


@pytest.mark.parametrize("written", ["**9**", "9 🔴", "S9", "S = 9"])
def test_ornamented_ratings(written):
    assert ratings(read(HEAD + f"Pump|Leaks|Fire|{written}|Wear|3|4|")) == [(9, 3, 4)]


def test_severity_classes_are_no_ratings():
    sheet = read(HEAD + "Pump|Leaks|Fire|S3|Wear|3|4|\nFan|Stops|Heat|S1|Dust|4|2|")
    assert (values(sheet, "severity"), cells(sheet, "unknown_scale")) == ([None, None], [""])


@pytest.mark.parametrize(
    "head", ["Osa|Vika|Seuraus|Vak|Syy|Esi|Löy|Tulo\n", "Raportti|2026\nA1|B1|C1|X|E1|Y|Z|W\n", ""]
)
def test_unknown_labels_are_told_by_the_product_and_asked_about(head):
    sheet = read(head + BODY)
    assert (ratings(sheet), values(sheet, "failure_mode")) == (RATED, MODES)
    assert asked(sheet) == {"ratings": "yes", "column_failure_mode": "B"}


def test_a_guess_can_be_declined():
    text = "Item|Failure mode|Effect|X|Cause|Y|Z|W\n" + BODY
    assert ratings(read(text, answers={"ratings": "no"})) == [(None, None, None)] * 3


def test_a_price_list_is_no_fmea():
    with pytest.raises(TableError, match="No FMEA"):
        read("Part|Boxes|Pieces|Price|Total\nBolt|2|4|25|200\nNut|3|5|12|180\nPin|4|2|40|320")


def test_a_bare_rating_goes_with_the_text_on_its_left():
    sheet = read("Failure mode|Cause|Rating|Effect|Rating|Control|Rating\nLeaks|Wear|3|Fire|9|Test|4")
    assert ratings(sheet) == [(9, 3, 4)]


@pytest.mark.parametrize(
    ("head", "encoding"),
    [
        ("Элемент|Вид отказа|Последствие|Значимость|Причина|Возникновение|Обнаружение|ПЧР", "cp1251"),
        ("Parça|Hata Türü|Etkisi|Şiddet|Nedeni|Olasılık|Saptanabilirlik|RÖS", "cp1254"),
        ("Element|Rodzaj wady|Skutek|Znaczenie|Przyczyna|Występowanie|Wykrywalność|WPR", "cp1250"),
        ("Komponen|Mode Kegagalan|Dampak|Keparahan|Penyebab|Kejadian|Deteksi|RPN", "ascii"),
    ],
)
def test_further_languages(head, encoding):
    sheet = read_all(csv_bytes(table(f"{head}\n{BODY}"), encoding)).sheets[0]
    assert (fields(sheet), asked(sheet)) == (fields(read(HEAD + BODY)), {})
    assert [column.header for column in sheet.columns] == head.split("|")


def test_a_lone_degree_sign_is_not_chinese():
    sheet = read_all(csv_bytes(table(HEAD + "Pump|Leaks|Fire|9|Over 80 °C|3|4|108"), "cp1252")).sheets[0]
    assert values(sheet, "cause") == ["Over 80 °C"]


def test_a_merged_label_over_an_empty_and_a_filled_column():
    assert ratings(read("Failure mode|S||O|D\nLeaks||9|3|4", "B1:C1")) == [(9, 3, 4)]


def test_an_example_row_is_pointed_out():
    assert cells(read(HEAD + "e.g. Lamp|Dark|Trip|5|Age|5|5|125\n" + BODY), "example_row") == ["A2"]
