"""Texts to offer while someone types. They are read from the records themselves, so there is no index to go stale."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from heapq import nsmallest
from typing import Any

from django.db import connection

from apps.accounts.models import User
from apps.failures.fields import FIELDS, Field
from apps.failures.models import Action, Cause, Effect, Mode, Row
from apps.functions.models import Item, Link

from .matching import Conditions, readable
from .methods.terms import MAX_WORDS, Term, terms_of

_TABLES = {"mode": Mode, "effect": Effect, "cause": Cause, "action": Action}
SUGGESTED = [
    key
    for key, field in FIELDS.items()
    if field.kind == "text" and field.holder in _TABLES and key not in ("owner", "evidence")
]
#: Past this many matches, ranking goes by a sample of this size from each tier. The counts shown stay exact.
SAMPLE = 1500
#: A longer text is an essay, not a phrase to use again.
LONGEST = 1000


@dataclass(frozen=True)
class Suggestion:
    text: str
    uses: int
    worksheets: int
    same_item: bool
    same_mode: bool
    #: The worksheet that uses it most.
    origin: dict[str, Any]


def suggest(
    user: User, field: str, q: str, *, item: str = "", failure_mode: str = "", limit: int = 6
) -> list[Suggestion]:
    """Best first: those that start with the first word, then those of this mode, of this item, and the most used."""
    terms = terms_of(q, typing=True)[:MAX_WORDS]
    names = readable(user).values_list("pk", "name", "project", "project__name")
    keys = ("worksheet", "worksheet_name", "project", "project_name")
    sources = {str(values[0]): dict(zip(keys, values, strict=True)) for values in names}
    if not terms or not sources:
        return []
    # One letter is in nearly every text, so it counts only at the start.
    brief = len(q.strip()) == 1
    texts = _Texts(FIELDS[field], list(sources), terms, q.strip(), brief)
    found = texts.matching()
    if not found:
        return []
    sampled = len(found) == SAMPLE
    of_item = texts.of_item(item) if item else []
    of_mode = texts.of_mode(failure_mode) if failure_mode and field != "failure_mode" else []
    same_item, same_mode = ({text for text, _sheet in each} for each in (of_item, of_mode))
    starts = re.compile(terms[0].regex, re.IGNORECASE).match

    def rank(text: str) -> tuple[Any, ...]:
        return not starts(text), text not in same_mode, text not in same_item, -uses[text], len(text), text

    uses = Counter(text for text, _sheet in found + (of_item + of_mode) * sampled)
    best = nsmallest(limit, uses, key=rank)
    if sampled and not all(map(starts, best)):
        # One more pass finds the texts that start with the word, and as a rule completes the counts too.
        found = texts.starting_or_among(best)
        sampled = len(found) == SAMPLE
        uses.update(text for text, _sheet in (texts.starting_or_among([]) if sampled else found))
        best = nsmallest(limit, uses if sampled else {text for text, _sheet in found}, key=rank)
    places: dict[str, Counter[str]] = defaultdict(Counter)
    counted = texts.counted(best) if sampled else [(text, sheet, 1) for text, sheet in found if text in best]
    for text, sheet, count in counted:
        places[text][sheet] += count
    uses = Counter({text: own.total() for text, own in places.items()})
    return [
        Suggestion(
            text,
            uses[text],
            len(places[text]),
            text in same_item,
            text in same_mode,
            sources[max(places[text].items(), key=lambda each: each[::-1])[0]],
        )
        for text in sorted(places, key=rank)
    ]


class _Texts:
    """One column of the user's worksheets. Its queries give (text, worksheet) for each record that matches."""

    def __init__(self, field: Field, sheets: list[str], terms: list[Term], typed: str, brief: bool) -> None:
        self.sql = sql = Conditions()
        self.holder, self.first = field.holder, terms[0]
        self.column = column = f"t.{field.attribute}"
        self.sheets = f"worksheet_id = ANY({sql.value('{' + ','.join(sheets) + '}')}::uuid[])"
        self.source = f"FROM {_TABLES[field.holder]._meta.db_table} t WHERE t.{self.sheets}"
        words = " AND ".join(sql.holds(column, term, at_start=brief) for term in terms)
        # CASE keeps the planner from counting the letters of every text first.
        self.wanted = f"CASE WHEN {words} THEN {column} <> {sql.value(typed)} AND length({column}) <= {LONGEST} END"

    def matching(self, condition: str = "true") -> list[Any]:
        where = f"{self.source} AND {condition} AND {self.wanted}"
        return self._rows(f"SELECT {self.column}, t.worksheet_id::text {where} LIMIT {SAMPLE}")

    def starting_or_among(self, texts: list[str]) -> list[Any]:
        starting = self.sql.holds(self.column, self.first, at_start=True)
        return self.matching(f"({self.column} = ANY({self.sql.value(texts)}::text[]) OR {starting})")

    def of_item(self, name: str) -> list[Any]:
        items = f"SELECT id FROM {Item._meta.db_table} WHERE name = {self.sql.value(name)}"
        return self._under(f"link_id IN (SELECT id FROM {Link._meta.db_table} WHERE item_id IN ({items}))")

    def of_mode(self, text: str) -> list[Any]:
        return self._under(f"text = {self.sql.value(text)}")

    def counted(self, texts: list[str]) -> list[Any]:
        where = f"{self.source} AND {self.column} = ANY({self.sql.value(texts)})"
        return self._rows(f"SELECT {self.column}, t.worksheet_id::text, count(*) {where} GROUP BY 1, 2")

    def _under(self, condition: str) -> list[Any]:
        ids = f"ARRAY(SELECT id FROM {Mode._meta.db_table} WHERE {self.sheets} AND {condition} LIMIT {SAMPLE})"
        if self.holder == "action":
            ids = f"ARRAY(SELECT id FROM {Row._meta.db_table} WHERE mode_id = ANY({ids}))"
        parent = {"mode": "id", "action": "row_id"}.get(self.holder, "mode_id")
        return self.matching(f"t.{parent} = ANY({ids})")

    def _rows(self, query: str) -> list[Any]:
        with connection.cursor() as cursor:
            cursor.execute(query, self.sql.parameters)  # type: ignore[arg-type]
            return cursor.fetchall()
