"""The grid's parsers and arithmetic, run in the browser beside independent answers."""

import csv
import io
import itertools
import random

import pytest
from django.core.exceptions import ValidationError

from apps.failures import fields
from apps.projects.records import plain
from tests.case_study import FILES

pytestmark = pytest.mark.browser


def call(grid, module, name, cases):
    return grid.ask(f"argument.map((each) => {name}(...each))", cases, module=module, name=name)


def test_pure_modules(open_grid, pump):
    """One page for all of them, since opening it is what takes the time."""
    grid = open_grid("viewer", pump)
    for check in (clipboard_text, typed_values, ways_down, row_heights):
        check(grid, random.Random(1))


def clipboard_text(grid, chance):
    def text():
        return "".join(chance.choices(['"', "\t", "\n", "a", "균", " "], k=chance.randrange(5)))

    blocks = [[[text() for _ in range(width)] for _ in range(3)] for width in (2, 3, 4) * 60]
    written = []
    for block in blocks:
        csv.writer(file := io.StringIO(), dialect="excel-tab").writerows(block)
        written.append([file.getvalue()])
    assert call(grid, "model/tsv", "parseCells", written) == blocks
    ours = call(grid, "model/tsv", "formatCells", [[block] for block in blocks])
    assert [list(csv.reader(io.StringIO(each, newline=""), dialect="excel-tab")) for each in ours] == blocks
    # Excel leaves quotes alone in a cell of one line.
    assert call(grid, "model/tsv", "parseCells", [['"Hot" end\t"A"\t"open\r\n']]) == [[['"Hot" end', '"A"', '"open']]]


def typed_values(grid, _chance):
    typed = {
        "severity": ["", " 7 ", "0", "10", "11", "3.5", "4.0", "７", "07", "-1", "1e1", "high"],
        "due_date": ["", "2026-03-05", "2026. 3. 5.", "2026년 3월 5일", "20260305", "2026-02-30", "3/5/2026", "0"],
        "status": ["Completed", "완료", "not_implemented", "decision pending", "finished"],
        "control_type": ["", "p", "P/D", "D", "x"],
        "cause": [" a\r\nb ", "\u1100\u1161", "a\x00", "x" * 32_767, "x" * 32_768],
    }
    for key, texts in typed.items():
        column = grid.ask("sheet.column(argument)", key)
        answers = call(grid, "model/values", "clean", [[column, text, 10] for text in texts])
        for text, answer in zip(texts, answers, strict=True):
            try:
                assert answer == {"value": plain(fields.clean(fields.FIELDS[key], text, 10))}
            except ValidationError:
                assert "error" in answer, text


def ways_down(grid, _chance):
    with (FILES / "action-priority.csv").open(encoding="utf-8") as file:
        level = {tuple(map(int, line[:3])): "LMH".index(line[3]) for line in list(csv.reader(file))[1:]}
    ratings = list(itertools.product(range(1, 11), repeat=3))
    script = "argument.ratings.map((rating) => waysDown(argument.table, ...rating))"
    given = {"ratings": ratings, "table": grid.ask("sheet.table")}
    answers = grid.ask(script, given, module="model/derive", name="waysDown")
    for (s, o, d), ways in zip(ratings, answers, strict=True):
        lower = {
            "O": [to for to in range(1, o) if level[s, to, d] < level[s, o, d]],
            "D": [to for to in range(1, d) if level[s, o, to] < level[s, o, d]],
        }
        assert {way["rating"]: way["to"] for way in ways} == {name: max(tos) for name, tos in lower.items() if tos}


def row_heights(grid, chance):
    heights = [chance.randint(29, 155) for _ in range(333)]
    script = """((wanted) => {
        const heights = new Heights(wanted.map(() => 47));
        wanted.forEach((height, index) => heights.set(index, height));
        const top = (index) => heights.top(index);
        return wanted.map((_, index) => [top(index), heights.indexAt(top(index)), heights.indexAt(top(index + 1) - 1)]);
    })(argument)"""
    found = grid.ask(script, heights, module="grid/heights", name="Heights")
    assert found == [[sum(heights[:at]), at, at] for at in range(len(heights))]
