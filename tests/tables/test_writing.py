import io
import random
from datetime import date, datetime
from itertools import pairwise

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from apps.tables.writing import Column, Table
from apps.tables.writing_pages import LINE, paginate, text_height
from apps.tables.writing_xlsx import write_xlsx

PIECES = ["=", "+1", "-", "@", "&", "&amp;", "<r>", "</r>", "{0}", '"', "_x0041_", "\x07", "\n", " ", "한글", "😀", "a"]


def test_any_text_reads_back_unchanged_in_cells_and_headers():
    chance = random.Random(4)
    texts = ["".join(chance.choices(PIECES, k=chance.randint(1, 5))) + "z" for _ in range(300)]
    labels = ["=Lot", "<r>a & b</r>", "@x"]
    rows = [texts[start : start + 3] for start in range(0, 300, 3)]
    content = write_xlsx(Table("T", [Column(label) for label in labels], rows, len(rows)))
    read = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    assert [row[:3] for row in read[-101:]] == [labels, *rows]


def test_numbers_dates_and_properties_keep_their_kind():
    columns = [Column("A", "number"), Column("B", "date")]
    rows = [[0, date(2027, 3, 5)], [-0.125, date(1899, 1, 1)]]
    book = openpyxl.load_workbook(io.BytesIO(write_xlsx(Table("T", columns, rows, 2, properties={"Origin": "x"}))))
    assert list(book.active.values)[-2:] == [(0, datetime(2027, 3, 5)), (-0.125, "1899-01-01")]
    assert book.custom_doc_props["Origin"].value == "x"


def test_facts_that_find_no_box_get_a_sheet_and_the_last_ones_stay():
    facts = [(f"Field {number}", f"Value {number}") for number in range(60)]
    columns = [Column(f"Column {number}") for number in range(12)]
    book = openpyxl.load_workbook(io.BytesIO(write_xlsx(Table("T", columns, [], 0, facts, heading="Form"))))
    main, more = ({cell for row in sheet.values for cell in row} for sheet in book.worksheets)
    assert {"Value 0", "Value 59"} <= main
    assert {value for _label, value in facts} <= main | more


@pytest.mark.parametrize(("text", "lines"), [("one two", 1), ("aaaaaa bbbbbb", 2), ("a\n\nb", 3), ("x" * 25, 3)])
def test_text_wraps_at_words(text, lines):
    assert text_height(text, 10) // LINE == lines


@pytest.mark.parametrize("seed", range(20))
def test_every_merged_cell_stays_on_one_page_and_has_room_for_its_text(seed):
    chance = random.Random(seed)
    lines, merged = [[None, None] for _ in range(80)], {}
    for index in range(2):
        runs = [range(*ends) for ends in pairwise([0, *sorted(chance.sample(range(1, 80), 3 + 20 * index)), 80])]
        merged[index] = [run for run in runs if len(run) > 1]
        for run in runs:
            text = "word " * chance.randint(1, 30)
            for line in run:
                lines[line][index] = text
    pages = paginate(lines, [Column("A"), Column("B")], merged, 300, 500)
    assert pages.breaks
    for index, runs in merged.items():
        pieces = pages.merged[index]
        assert all(any(piece[0] in run and piece[-1] in run for run in runs) for piece in pieces)
        assert not any(line in piece[1:] for piece in pieces for line in pages.breaks)
        for line in range(80):
            cell = next((piece for piece in pieces if line in piece), [line])
            assert sum(pages.heights[each] for each in cell) >= text_height(lines[line][index], 20) - 1e-6
