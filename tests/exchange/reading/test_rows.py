"""Each kind of mess below the header."""

from datetime import date

import pytest

from tests.tables.builders import table, xlsx_bytes

from .reads import asked, cells, custom, fields, ratings, read, read_all, values

HEAD = "Item|Failure mode|Effect|S|Cause|O|D|RPN|Action\n"
LEAK = "Pump|Leaks|Fire|9|Worn seal|3|4|108|\n"
SEIZE = "Pump|Seizes|No flow|7|Dirt|2|5|70|\n"


def test_merged_parents_are_filled_in():
    sheet = read(HEAD + LEAK + "||||Crack|2|6||\n|Seizes|No flow|7|Dirt|2|5||", "A2:A4 B2:B3 C2:C3 D2:D3")
    assert ratings(sheet) == [(9, 3, 4), (9, 2, 6), (7, 2, 5)]
    assert values(sheet, "item") == ["Pump"] * 3
    assert values(sheet, "effect") == ["Fire", "Fire", "No flow"]


def test_blanks_mean_as_above_for_a_further_cause():
    sheet = read(HEAD + LEAK + "||||Crack|2|6||\n|Seizes|No flow|7|Dirt|2|5||")
    assert ratings(sheet) == [(9, 3, 4), (9, 2, 6), (7, 2, 5)]
    assert values(sheet, "failure_mode") == ["Leaks", "Leaks", "Seizes"]
    assert cells(sheet, "rating_from_above") == ["D3"]


def test_blanks_that_mean_unrated_or_no_cause_stay_blank():
    sheet = read(HEAD + LEAK + "|Seizes|No flow||Dirt|2|5||\n|Noisy|Complaint|3|||||\n|Hot|||Friction||||")
    assert ratings(sheet) == [(9, 3, 4), (None, 2, 5), (3, None, None), (None, None, None)]
    assert values(sheet, "cause") == ["Worn seal", "Dirt", "", "Friction"]
    assert values(sheet, "effect")[3] == ""
    assert cells(sheet, "partly_rated") == ["D3", "F4"]


def test_a_blank_in_a_sheet_that_repeats_its_parents_is_a_question():
    text = HEAD + LEAK + SEIZE + "Pump|Noisy|Complaint|3|Wear|2|2||\n|Rusts|Stain|2|Salt|2|2||"
    assert asked(read(text)) == {"blanks": "empty"}
    assert values(read(text), "item")[3] == ""
    assert values(read(text, answers={"blanks": "above"}), "item")[3] == "Pump"


def test_a_function_is_not_carried_to_another_item():
    sheet = read("Item|Function|Failure mode|Effect\nPump|Feed|Leaks|Fire\n||Seizes|Stop\nValve||Sticks|Stop")
    assert values(sheet, "function") == ["Feed", "Feed", ""]


@pytest.mark.parametrize("mark", ["〃", '"', "상동", "同上", "Same as above"])
def test_ditto_marks(mark):
    sheet = read(HEAD + LEAK + f"{mark}|{mark}|{mark}|{mark}|Crack|2|6||")
    assert (values(sheet, "effect"), ratings(sheet)[1]) == (["Fire", "Fire"], (9, 2, 6))


def test_a_second_detection_control_takes_the_cause_above_where_the_rpn_proves_it():
    sheet = read(HEAD + LEAK + "||||||2|54|\n||||||7||")
    assert ratings(sheet) == [(9, 3, 4), (9, 3, 2), (9, None, 7)]


@pytest.mark.parametrize("merges", ["A2:A3 B2:B3 C2:C3 D2:D3 E2:E3 F2:F3 G2:G3 H2:H3", None])
def test_a_record_over_two_rows_counts_once(merges):
    sheet = read(HEAD + LEAK.strip() + "New seal\n||||||||Leak test\n" + SEIZE, merges)
    assert (ratings(sheet), sheet.source_rows) == ([(9, 3, 4), (7, 2, 5)], [2, 4])
    assert [action.text for action in sheet.draft.rows[0].actions] == ["New seal", "Leak test"]


def test_parents_on_rows_of_their_own():
    sheet = read(HEAD + "Pump\n|Leaks|Fire|9\n||||Worn seal|3|4\n||||Crack|2|6\nValve\n|Sticks|Stop|5|Dirt|2|2")
    assert ratings(sheet) == [(9, 3, 4), (9, 2, 6), (5, 2, 2)]
    assert values(sheet, "item") == ["Pump", "Pump", "Valve"]


def test_sections_name_the_item_where_no_column_does():
    text = "Failure mode|Effect|S|O|D\nSystem element: Pump\nLeaks|Fire|9|3|4\n\nValve\nSticks|Stop|5|2|2"
    assert values(read(text, "A2:E2 A5:E5"), "item") == ["Pump", "Valve"]


def test_sections_beside_an_item_column_are_kept():
    assert custom(read(HEAD + "Fuel system\n" + LEAK, "A2:I2")) == [{"Section": "Fuel system"}]


@pytest.mark.parametrize("gap", ["", "\n"])
@pytest.mark.parametrize(
    "footer",
    [
        "Total|||16||5|9|178",
        "|합계||16||5|9|178",
        "※ RPN 100 이상은 조치",
        "Prepared by: design||Approved by: quality",
        "|작성|검토||승인\n|설계|품질||팀장",
        "Revision history\nRev|Date|Description||Author\n1|2026-01-05|First issue||Design",
        "Legend\nSeverity|Meaning\n10|Hazard\n1|No effect",
    ],
)
def test_what_stands_below_the_table_is_left_out_and_listed(footer, gap):
    sheet = read(HEAD + LEAK + SEIZE + gap + footer)
    assert sheet.source_rows == [2, 3]
    assert len(cells(sheet, "row_left_out") + cells(sheet, "text_left_out")) == len(footer.splitlines())


def test_steps_named_like_a_footer_are_rows():
    sheet = read(HEAD + LEAK + "Approval|Skipped||6||2|3||\n검토|누락|지연||실수||||")
    assert values(sheet, "item") == ["Pump", "Approval", "검토"]


def test_a_header_printed_again_on_each_page():
    page = "Design FMEA||Page: 1\n" + HEAD
    sheet = read(page + LEAK + page.replace(": 1", ": 2") + SEIZE)
    assert sheet.source_rows == [3, 6]


def test_a_second_table_without_ratings_is_not_misread():
    sheet = read(HEAD + LEAK + "\nItem|Failure mode|Cause|Owner|Effect\nValve|Sticks|Dirt|Design|Stop")
    assert (ratings(sheet), cells(sheet, "second_table")) == ([(9, 3, 4)], ["A4", "A5"])


def test_filler_rows_of_formulas():
    sheet = read("No|" + HEAD + "1|" + LEAK + "2||||||||0\n3||||||||0", "")
    assert (sheet.source_rows, cells(sheet, "empty_row")) == ([2], ["A3", "A4"])


@pytest.mark.parametrize(
    "written", ["8 - very high", "8 (high)", "High (8)", "8점", "8.0", "8,0", "８", "08", "1900-01-08"]
)
def test_ratings_as_people_write_them(written):
    assert ratings(read(HEAD + f"Pump|Leaks|Fire|{written}|Wear|3|4||")) == [(8, 3, 4)]


def test_a_rating_formatted_as_a_date():
    def edit(book, sheet):
        sheet.write_number("D2", 9, book.add_format({"num_format": "yyyy-mm-dd"}))

    assert ratings(read_all(xlsx_bytes(table(HEAD + LEAK), edit=edit)).sheets[0]) == [(9, 3, 4)]


@pytest.mark.parametrize("written", ["0", "11", "3.5", "-2", "high", "3-4", "7 to 3", "8¶5", "2026-03-04"])
def test_a_bad_rating_is_left_empty_named_and_kept(written):
    sheet = read(HEAD + LEAK + f"Pump|Seizes|No flow|7|Dirt|{written}|5||")
    assert (ratings(sheet)[1], cells(sheet, "bad_rating")) == ((7, None, 5), ["F3"])
    assert custom(sheet)[1] == {"O (as in the file)": written.replace("¶", "\n")}


def test_mostly_bad_ratings_do_not_hide_the_good_one():
    rows = "".join(f"Pump|Mode {n}|Stop|{s}|Wear|3|4||\n" for n, s in enumerate(["0", "11", "3.5", "abc", "7"]))
    sheet = read(HEAD + rows)
    assert (values(sheet, "severity"), cells(sheet, "bad_rating")) == ([None] * 4 + [7], ["D2", "D3", "D4", "D5"])


def test_formulas_that_were_never_calculated():
    sheet = read(HEAD + "Pump|Leaks|Fire|=4+5|Wear|3|4|=D2*F2*G2|\n" + SEIZE, "")
    assert (ratings(sheet)[0], cells(sheet, "no_value")) == ((None, 3, 4), ["D2", "H2"])


def test_an_rpn_that_differs_is_a_finding_and_one_we_cannot_derive_is_kept():
    sheet = read(HEAD + LEAK + SEIZE + "Pump|Noisy|Complaint|3|Wear|2|2|13|\nPump|Hot|Burn||Friction|||40|")
    assert cells(sheet, "rpn_differs") == ["H4"]
    assert custom(sheet) == [{}, {}, {}, {"RPN (as in the file)": "40"}]


def test_an_ap_from_the_other_table_is_named():
    # 9-3-1 is L in both tables; 7-5-5 is H in the 2017 draft and M in 2019.
    data = xlsx_bytes(table("Failure mode|S|O|D|AP\nLeaks|9|3|1|L\nSeizes|7|5|5|M"))
    sheet = read_all(data).sheets[0]
    assert (cells(sheet, "ap_differs"), cells(sheet, "other_ap_table")) == (["E3"], [""])
    assert cells(read_all(data, ap_table="aiag-vda-2019").sheets[0], "ap_differs") == []


def test_the_rpn_tells_which_of_two_columns_is_the_rating():
    head = "Failure mode|Severity (plant)|Severity (user)|O|D"
    assert ratings(read(head + "|RPN\nLeaks|4|9|3|4|108\nSeizes|5|7|2|5|70")) == [(9, 3, 4), (7, 2, 5)]
    without = head + "\nLeaks|4|9|6|4\nSeizes|5|7|2|5"
    assert asked(read(without)) == {"column_severity": "B"}
    assert values(read(without, answers={"column_severity": "C"}), "severity") == [9, 7]


def test_an_unnamed_factor_of_the_rpn_is_a_question():
    text = "Failure mode|Effect|Sev|Pri|Det|RPN\nLeaks|Fire|9|3|4|108\nSeizes|Stop|7|2|5|70"
    assert (asked(read(text)), values(read(text), "occurrence")) == ({"factor_occurrence": "yes"}, [3, 2])
    assert fields(read(text, answers={"factor_occurrence": "no"}))[3] == "custom"


ACTIONS = "Failure mode|S|O|D|Action|Owner|Due date|Status\n"


@pytest.mark.parametrize("written", ["2026.3.5", "2026. 3. 5.", "2026년 3월 5일", "2026年3月5日", "5-Mar-26", "46086"])
def test_due_dates(written):
    action = read(ACTIONS + f"Leaks|9|3|4|New seal|Design|{written}|완료").draft.rows[0].actions[0]
    assert (action.owner, action.due_date, action.status) == ("Design", date(2026, 3, 5), "completed")


def test_the_order_of_day_and_month_comes_from_the_column_or_the_user():
    text = ACTIONS + "Leaks|9|3|4|New seal||05/03/2026|\n"
    settled = read(text + "Seizes|9|3|4|Filter||25/03/2026|")
    assert (settled.draft.rows[0].actions[0].due_date, asked(settled)) == (date(2026, 3, 5), {})
    assert asked(read(text)) == {"date_order": "mdy"}
    assert read(text, answers={"date_order": "dmy"}).draft.rows[0].actions[0].due_date == date(2026, 3, 5)


def test_dates_and_states_that_are_not_understood_are_kept():
    sheet = read(ACTIONS + "Leaks|9|3|4|New seal||Q3|Waiting for parts\nSeizes|7|2|5|None|||")
    assert custom(sheet)[0] == {"Due date (as in the file)": "Q3", "Status (as in the file)": "Waiting for parts"}
    assert (cells(sheet, "unknown_due_date"), cells(sheet, "unknown_status")) == (["G2"], ["H2"])
    assert sheet.draft.rows[1].actions == []


def test_owner_and_date_in_one_cell():
    sheet = read("Failure mode|S|O|D|Action|Responsibility & target date\nLeaks|9|3|4|Test|Design¶2026-03-05")
    action = sheet.draft.rows[0].actions[0]
    assert (action.owner, action.due_date) == ("Design", date(2026, 3, 5))


def test_controls_marked_p_and_d_are_divided():
    row = read("Failure mode|S|O|Current controls|D\nLeaks|9|3|P: Design rule¶D: Leak test|4").draft.rows[0]
    assert (row.prevention_control, row.detection_control) == ("Design rule", "Leak test")


def test_rows_with_an_id_are_taken_as_they_stand():
    sheet = read("Faultsheet ID|" + HEAD + "a|" + LEAK + "b|||||Crack|2|6||")
    assert (sheet.row_ids, ratings(sheet)[1], values(sheet, "item")) == (["a", "b"], (None, 2, 6), ["Pump", ""])


def test_causes_under_one_merged_set_of_ratings_count_once_unless_the_user_says_otherwise():
    text, merges = HEAD + LEAK + "||||Crack||||", "A2:A3 B2:B3 C2:C3 D2:D3 F2:F3 G2:G3 H2:H3"
    assert (values(read(text, merges), "cause"), asked(read(text, merges))) == (
        ["Worn seal\nCrack"],
        {"merged_ratings": "once"},
    )
    assert ratings(read(text, merges, answers={"merged_ratings": "each"})) == [(9, 3, 4)] * 2


def test_unrated_rows_in_a_last_section_are_no_footer():
    sheet = read(HEAD + LEAK + "\nCooling\nStation 2: fan|Stops|Heat||Dust\n\nApproved by: quality", "A4:I4")
    assert (sheet.source_rows, cells(sheet, "text_left_out")) == ([2, 5], ["A7"])


def test_a_row_shifted_by_an_unquoted_comma_is_pointed_out():
    assert cells(read(HEAD + LEAK + SEIZE + "Pump|Hot|very hot|Burn|7|Dirt|2|5|70|Cool"), "beyond_header") == ["J4"]


def test_lines_under_one_id_are_the_actions_of_one_row():
    sheet = read(
        """
Item|Failure mode|S|O|D|AP (AIAG & VDA 2019)|Action|Status|O after|RPN after|Component|Faultsheet ID
Pump|Leaks|9|3|4|L|Seal|Completed|2|72|P-1|a
Pump|Leaks|9|3|4|L|Weld|Not implemented|1||P-1|a
Total||||||||||P-2|b"""
    )
    assert [[action.text for action in row.actions] for row in sheet.draft.rows] == [["Seal", "Weld"], []]
    assert (cells(sheet, "rpn_differs"), custom(sheet)[0]) == ([], {"Component": "P-1"})
    assert sheet.draft.ap_table == "aiag-vda-2019"
