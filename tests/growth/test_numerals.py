"""Numbers as people type and save them, which the server and the pages must read alike."""

import pytest
from django.templatetags.static import static

from apps.growth.numerals import number, settled

READINGS = {
    "0.8": 0.8,
    "0,8": 0.8,
    "0,625": 0.625,
    "62,5 %": 0.625,
    "８０％": 0.8,
    "1,200": 1200,
    "1,200.5 h": 1200.5,
    "1.200,5": 1200.5,
    "1 200,5시간": 1200.5,
    "1200,125": 1200.125,
    "1.200": 1.2,
    "30발": 30,
    "1e3": 1000,
}
NOT_NUMBERS = ["", ",", "h", "%", "1,2,3", "0.5,0.7", "NaN", "Infinity", "1e999", "1\x00"]


def test_a_number_as_typed():
    assert {text: number(text, share=True) for text in READINGS} == READINGS
    assert {number(each, share=True) for each in [*NOT_NUMBERS, True, None, [], 10**400, "1" * 99]} == {None}
    assert number("80%") is None


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        (["12,5", "41,125", "1.200", "7"], [12.5, 41.125, 1200, 7]),
        (["12", "41,125"], [12, 41125]),
        (["12,5", "41,125", "63.75"], [12.5, 41125, 63.75]),
    ],
)
def test_a_column_settles_what_one_cell_leaves_open(column, expected):
    lines = settled(enumerate({"time": each} for each in column), ["time", "absent"])
    assert [number(cells["time"]) for _row, cells in lines] == expected


@pytest.mark.browser
def test_a_page_reads_as_the_server_does(open_page):
    page = open_page("viewer", "/")

    module = f"await import({static('js/lib/numerals.js')!r})"

    def read(function, texts):
        return page.evaluate(f"async (texts) => texts.map(({module}).{function})", texts)

    assert read("numberOf", [*READINGS, *NOT_NUMBERS]) == [*READINGS.values(), *NOT_NUMBERS]
    lists = {"5,10": [5, 10], "0,6 0,7": [0.6, 0.7], "0.6, 70%,": [0.6, 0.7], "1,000; 20,5": [1000, 20.5]}
    assert read("listOf", list(lists)) == list(lists.values())
