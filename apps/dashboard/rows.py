"""Counts and lists rows across worksheets inside the database. Ratings are as `apps.failures.rows` derives them."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any
from uuid import UUID

from django.db import connection
from django.urls import reverse

from apps.failures.methods.priority import PriorityTable
from apps.failures.methods.ratings import RATINGS, Rating, assess

from .methods import tally
from .shapes import RatedRow

_SEVERITY = """coalesce(r.severity, e.severity, CASE WHEN r.effect_id IS NULL THEN
    (SELECT max(severity) FROM failures_effect WHERE mode_id = r.mode_id) END)"""
_JOINS = """failures_row r
    LEFT JOIN failures_effect e ON e.id = r.effect_id LEFT JOIN failures_cause c ON c.id = r.cause_id"""
_AGAIN = ", ".join(
    f"(array_agg({name} ORDER BY position DESC, id DESC) FILTER (WHERE {name} IS NOT NULL AND {counts}))[1]"
    f" AS {name[0]}{stage}"
    for stage, counts in ((1, "status <> 'not_implemented'"), (2, "status = 'completed'"))
    for name in RATINGS
)
#: Each row with its initial (0), planned (1) and achieved (2) ratings.
_RATED = f"""
    SELECT r.*, coalesce(a.s1, s) s1, coalesce(a.o1, o) o1, coalesce(a.d1, d) d1,
        coalesce(a.s2, s) s2, coalesce(a.o2, o) o2, coalesce(a.d2, d) d2
    FROM (
        SELECT r.id, r.worksheet_id, r.position, {_SEVERITY} s, c.occurrence o, c.detection d
        FROM {_JOINS} WHERE r.worksheet_id = ANY(%(sheets)s::uuid[]) AND {{narrowed}}
    ) r LEFT JOIN (
        SELECT row_id, {_AGAIN} FROM failures_action
        WHERE worksheet_id = ANY(%(sheets)s::uuid[]) AND coalesce(severity, occurrence, detection) IS NOT NULL
        GROUP BY row_id
    ) a ON a.row_id = r.id
"""


def _place(stage: str = "") -> str:
    return f"(coalesce(s{stage}, 0) * 121 + coalesce(o{stage}, 0) * 11 + coalesce(d{stage}, 0))"


_COUNT = f"""
    SELECT worksheet_id::text, place, planned, achieved, count FROM (
        SELECT worksheet_id, {_place()} place, {_place("1")} planned, {_place("2")} achieved, count(*)
        FROM ({_RATED.format(narrowed="true")}) rated GROUP BY 1, 2, 3, 4
    ) counted
"""
#: `letters` has, for each worksheet in turn, a letter for each rating: its AP, in capitals if it requires action.
#: PostgreSQL leaves out the actions of all rows unless the condition needs them; the page's are looked up afterwards.
_LIST = f"""
    WITH found AS (
        SELECT *, s * o * d rpn,
            chr(get_byte(%(letters)s, start + {_place()})) letter,
            chr(get_byte(%(letters)s, start + {_place("1")})) letter1
        FROM ({_RATED}) rated
        JOIN unnest(%(sheets)s::uuid[], %(starts)s::int[]) AS sheet (worksheet_id, start) USING (worksheet_id)
    ), page AS (
        SELECT id, worksheet_id, position, s, o, d, rpn, strpos('HMLX', upper(letter)) AS level, count(*) OVER () total
        FROM found WHERE {{condition}}
        ORDER BY level, rpn DESC NULLS LAST, s DESC NULLS LAST, worksheet_id, position, id
        LIMIT %(limit)s OFFSET %(offset)s
    )
    SELECT total, p.id::text, p.worksheet_id::text, w.name, coalesce(i.name, ''), m.text, coalesce(c.text, ''),
        coalesce(a.text, ''), s, o, d, coalesce(s1, s), coalesce(o1, o), coalesce(d1, d),
        coalesce(s2, s) * coalesce(o2, o) * coalesce(d2, d)
    FROM page p
    JOIN failures_row r ON r.id = p.id
    JOIN failures_worksheet w ON w.id = p.worksheet_id
    JOIN failures_mode m ON m.id = r.mode_id
    JOIN functions_link l ON l.id = m.link_id
    LEFT JOIN functions_item i ON i.id = l.item_id
    LEFT JOIN failures_cause c ON c.id = r.cause_id
    CROSS JOIN LATERAL (
        SELECT {_AGAIN}, (array_agg(text ORDER BY position DESC, id DESC))[1] AS text
        FROM failures_action WHERE row_id = p.id
    ) a
    ORDER BY level, rpn DESC NULLS LAST, s DESC NULLS LAST, p.worksheet_id, p.position, p.id
"""
_NAMES = ("id", "worksheet", "worksheet_name", "item", "failure_mode", "cause", "action")
#: The rows behind each figure.
SELECTIONS = {
    "required": "letter IN ('H', 'M', 'L', 'X')",
    **{level: f"upper(letter) = '{level}'" for level in "HML"},
    **{f"{level}_after": f"rpn > 0 AND upper(letter1) = '{level}'" for level in "HML"},
    "planned": "rpn <> s1 * o1 * d1",
    "achieved": "rpn <> s2 * o2 * d2",
    "rated": "rpn > 0",
    "unrated": "rpn IS NULL",
    "all": "true",
}


def count_rows(sheets: Sequence[str]) -> dict[str, list[int]]:
    """The tally of each worksheet, in one query."""
    tallies = {pk: [0] * 3 * tally.SIZE for pk in sheets}
    with connection.cursor() as cursor:
        cursor.execute(_COUNT, {"sheets": list(sheets)})
        for sheet, initial, planned, achieved, count in cursor.fetchall():
            for at in tally.places(initial, planned, achieved):
                tallies[sheet][at] += count
    return tallies


def list_rows(
    tables: Mapping[str, PriorityTable | None], show: str, limit: int | None, offset: int = 0, least_rpn: int = 0
) -> tuple[int, list[RatedRow]]:
    """How many rows of these worksheets are in a selection, and some of them, by AP and then RPN.

    `least_rpn` lets the database pass over causes that cannot reach it; the count then means nothing.
    """
    distinct = list(dict.fromkeys(tables.values()))
    narrowed = "c.occurrence * 11 + c.detection = ANY(%(pairs)s::int[]) AND c.worksheet_id = ANY(%(sheets)s::uuid[])"
    sql = _LIST.format(condition=SELECTIONS[show], narrowed=narrowed if least_rpn else "true")
    values: dict[str, Any] = {
        "sheets": list(tables),
        "starts": [distinct.index(each) * tally.SIZE for each in tables.values()],
        "letters": b"".join(map(_letters, distinct)),
        "pairs": [o * 11 + d for o, d in product(range(1, 11), repeat=2) if 10 * o * d >= least_rpn],
        "limit": limit,
        "offset": offset,
    }
    with connection.cursor() as cursor:
        cursor.execute(sql, values)
        found = cursor.fetchall()
    if offset and not found:
        return list_rows(tables, show, 1)[0], []
    pages = {pk: reverse("worksheet", args=[UUID(pk)]) for pk in tables}
    listed = []
    for _total, *names, s, o, d, s1, o1, d1, achieved in found:
        row: Any = dict(zip((*_NAMES, *RATINGS), (*names, s, o, d), strict=True))
        before, after = (assess(each, tables[row["worksheet"]]) for each in (Rating(s, o, d), Rating(s1, o1, d1)))
        row.update(rpn=before.rpn, ap=before.ap, rpn_after=after.rpn, ap_after=after.ap, rpn_achieved=achieved)
        row["url"] = f"{pages[row['worksheet']]}?row={row['id']}"
        listed.append(row)
    return found[0][0] if found else 0, listed


def _letters(table: PriorityTable | None) -> bytes:
    if table is None:
        return b"x" * tally.SIZE
    letters = ((each.ap or "X", each.action_required) for each in tally.assessments(table))
    return "".join(letter if required else letter.lower() for letter, required in letters).encode()
