"""Header finding and column matching serve any kind of table: here, a list of spares."""

from apps.tables import Sheet
from apps.tables.headers import find_header, title_block
from apps.tables.labels import FieldSpec, Kind, Vocabulary
from apps.tables.matching import candidates, match_columns

from .builders import table

SPARES = Vocabulary(
    [
        FieldSpec("part", Kind.TEXT, "part, 품명", unless="no"),
        FieldSpec("price", Kind.NUMBER, "unit price, 단가", weak="cost"),
        FieldSpec("quantity", Kind.NUMBER, "quantity, 수량"),
        FieldSpec("delivery", Kind.DATE, "delivery"),
    ]
)


def test_a_table_of_spares():
    rows = table(
        """
Fleet:|North||||
|||||
Part no|품 명 (Part)|Cost|Unit|Quantitiy|Delivery
|||price||
A-1|Pump|shared|1,200|3|2026.3.5"""
    )
    sheet = Sheet("Spares", rows)
    header = find_header(sheet, SPARES)
    assert header.rows == (2, 3)
    assert match_columns(candidates(sheet, header, SPARES)) == {1: "part", 3: "price", 4: "quantity", 5: "delivery"}
    assert title_block(sheet, header.rows[0], "Title") == [("Fleet", "North")]


def test_a_sheet_of_something_else_has_no_header():
    assert find_header(Sheet("Notes", table("Name|Town\nA|B")), SPARES) is None
