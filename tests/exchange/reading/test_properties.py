"""Random worksheets, laid out and saved in random ways, must come back as they were."""

import json
import random
from pathlib import Path

import pytest

from apps.exchange.reading import FIELDS, SheetChoice
from apps.tables import TableError
from apps.tables.cells import column_letter
from tests.tables.builders import csv_bytes, xlsx_bytes

from .reads import ratings, read_all

KEYS = ("item", "failure_mode", "effect", "severity", "cause", "occurrence", "detection")
HEADERS = (
    ("Item", "Potential Failure Mode", "Effects", "Sev", "Cause(s)", "Occ", "Det"),
    ("품목", "고장 모드", "고장 영향", "심각도", "고장 원인", "발생도", "검출도"),
    ("part_name", "failure_mode", "end_effect", "S", "root_cause", "O", "D"),
)
WORDS = ("seal", "no effect", "failure", "cause", "total", "누유", "a, b", 'the "pin"', "x; y", "two\nlines", "검토")
SHARED = Path(__file__).parents[4] / "shared" / "workbooks"


def random_rows(rng):
    def phrase():
        return f"{rng.choice(WORDS)} {rng.choice(WORDS)} {rng.randrange(10**6)}"

    rows = []
    for item in [phrase() for _ in range(rng.randint(1, 4))]:
        for mode in [(phrase(), phrase(), rng.randint(6, 10)) for _ in range(rng.randint(1, 3))]:
            rows += [(item, *mode, phrase(), rng.randint(1, 10), rng.randint(1, 10)) for _ in range(rng.randint(1, 3))]
    return rows


@pytest.mark.parametrize("seed", range(60))
def test_any_layout_gives_the_same_rows(seed):
    rng = random.Random(seed)
    rows, style = random_rows(rng), rng.choice(["flat", "blanks", "merges"])
    order, top, left = rng.sample(range(7), 7), rng.randrange(4), rng.randrange(3)
    grid = [["Design FMEA"], ["Prepared by:", "Design"], []][:top]
    header = rng.choice(HEADERS)
    grid.append([""] * left + [header[key] for key in order])
    runs = {}
    for place, row in enumerate(rows):
        shown = list(row)
        for key, depth in ((0, 1), (1, 2), (2, 2), (3, 2)):
            if style != "flat" and place and row[:depth] == rows[place - 1][:depth]:
                shown[key] = ""
            runs.setdefault((column_letter(left + order.index(key)), row[:depth]), []).append(len(grid) + 1)
        grid.append([""] * left + [shown[key] for key in order])
    if style == "merges":
        data = xlsx_bytes(grid, [f"{c}{run[0]}:{c}{run[-1]}" for (c, _), run in runs.items() if len(run) > 1])
    else:
        data = csv_bytes(grid, rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp949"]), rng.choice(",;\t"))
    (sheet,) = read_all(data).sheets
    assert [tuple(getattr(row, key) for key in KEYS) for row in sheet.draft.rows] == rows


@pytest.mark.parametrize("seed", range(150))
def test_any_jumble_is_read_or_refused_and_no_rating_leaves_the_scale(seed):
    rng = random.Random(seed)
    labels = [*map(str, FIELDS.values()), *HEADERS[1], "Current controls", "Note", ""]
    pool = [*WORDS, *labels[:6], *range(12), *[""] * 25, "〃", "-", "H", "P", "3/4/05", 2.5, "=A1", "Total", "a: b"]
    width = rng.randint(3, 14)
    grid = [["Failure mode", *rng.choices(labels, k=width)], *(rng.choices(pool, k=width + 1) for _ in range(12))]
    columns = {rng.randrange(width + 3): rng.choice([*FIELDS, "custom", "ignored"]) for _ in range(rng.randrange(4))}
    choice = SheetChoice(rng.choice([None, True]), rng.choice([None, None, [], [1, 2], [99]]), columns)
    try:
        reading = read_all(xlsx_bytes(grid, rng.sample(["A3:A5", "B6:D6", "C1:D1", "B8:C9"], 2)), {"FMEA": choice})
    except TableError as error:
        assert error.code == "no_fmea"
        return
    (sheet,) = reading.sheets
    assert len(sheet.draft.rows) == len(sheet.source_rows) == len(sheet.row_ids)
    assert {column.field for column in sheet.columns} <= {*FIELDS, "custom", "ignored"}
    assert {value for row in ratings(sheet) for value in row} <= {None, *range(1, sheet.draft.scale + 1)}


def manifest():
    path = SHARED / "manifest.json"
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else []


@pytest.mark.parametrize("entry", manifest(), ids=lambda entry: entry["file"])
def test_other_peoples_files_where_they_are_at_hand(entry):
    sheet = read_all((SHARED / entry["file"]).read_bytes()).sheets[0]
    rpns = [s * o * d for s, o, d in ratings(sheet) if s and o and d]
    assert (len(rpns), sum(rpns)) in [(a["rated_rows"], a["rpn_sum"]) for a in (entry, *entry.get("alternatives", ()))]
    assert (sheet.header_rows, sheet.sheet) == (entry["header_rows"], entry["sheet"] or "FMEA")
    found = {column.letter: column.field for column in sheet.columns}
    expected = {letter: key for key, letter in reversed(entry["columns"].items())}
    assert {letter: found[letter] for letter in expected} == expected
