"""Finds the rows that hold every word of a query, in any of their texts."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import connection
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.choices import Kind
from apps.failures.fields import CUSTOM_PREFIX, FIELDS, fields_for
from apps.failures.models import Action, Cause, Column, Effect, Mode, Row, Worksheet
from apps.failures.rows import FlatRow, read_rows
from apps.functions.models import Function, Item, Link
from apps.projects import access
from apps.projects.ledger import consistent_read

from .matching import Conditions, readable
from .methods.terms import MAX_WORDS, Term, excerpt, mark, terms_of

#: Stands for all custom columns.
CUSTOM = "custom"
SEARCHED = [*(key for key, field in FIELDS.items() if field.kind == "text"), CUSTOM]

_JOINS = f"""{Row._meta.db_table} r
    JOIN {Worksheet._meta.db_table} sheet ON sheet.id = r.worksheet_id
    JOIN {Mode._meta.db_table} "mode" ON "mode".id = r.mode_id
    JOIN {Link._meta.db_table} link ON link.id = "mode".link_id
    LEFT JOIN {Item._meta.db_table} "item" ON "item".id = link.item_id
    LEFT JOIN {Function._meta.db_table} "function" ON "function".id = link.function_id
    LEFT JOIN {Effect._meta.db_table} "effect" ON "effect".id = r.effect_id
    LEFT JOIN {Cause._meta.db_table} "cause" ON "cause".id = r.cause_id"""


@dataclass(frozen=True)
class Found:
    count: int
    results: list[dict[str, Any]]


def search(
    user: User, q: str, *, project: UUID | None = None, field: str = "", limit: int = 25, offset: int = 0
) -> Found:
    """Words that stand together come first, then the newest worksheets. Rows that share what matches count once."""
    terms = terms_of(q)
    if len(terms) > MAX_WORDS:
        raise ValidationError({"q": _("Search for at most %(most)d words at once.") % {"most": MAX_WORDS}})
    keys = [field] if field else SEARCHED
    with consistent_read():
        worksheets = readable(user).select_related("project")
        sheets = (worksheets.filter(project=access.find_project(user, project)) if project else worksheets).in_bulk()
        if not terms or not sheets:
            return Found(0, [])
        count, page = _page(list(sheets), terms, keys, limit, offset)
        of_sheet = defaultdict(list)
        for row, sheet in page:
            of_sheet[sheet].append(row)
        hits: dict[str, dict[str, Any]] = {}
        for pk, ids in of_sheet.items():
            columns = dict(sheets[pk].columns.values_list("pk", "name")) if CUSTOM in keys else {}
            hits |= {row["id"]: _hit(sheets[pk], row, columns, keys, terms) for row in read_rows(sheets[pk], ids)}
    return Found(count, [hits[str(row)] for row, _sheet in page])


def _page(sheets: list[UUID], terms: list[Term], keys: list[str], limit: int, offset: int) -> tuple[int, list[Any]]:
    sql = Conditions()
    ours = f"worksheet_id = ANY({sql.value(sheets)})"
    columns: dict[str, list[str]] = defaultdict(list)
    for field in (FIELDS[key] for key in keys if key != CUSTOM):
        column = f'"{field.holder}".{field.attribute}'
        # A worksheet that has changed its kind keeps the cells of the other, unseen.
        kinds = ", ".join(f"'{Kind(kind).value}'" for kind in field.kinds)
        columns[field.holder].append(f"CASE WHEN sheet.kind IN ({kinds}) THEN {column} END" if kinds else column)

    def holds(holder: str, term: Term) -> str:
        if holder == CUSTOM:
            shown = f"SELECT id::text FROM {Column._meta.db_table} WHERE {ours}"
            cells = f"SELECT FROM jsonb_each_text(r.custom) WHERE {sql.holds('value', term)} AND key IN ({shown})"
            return f"(r.custom <> '{{}}' AND EXISTS ({cells}))"
        condition = sql.holds(f"concat_ws(chr(1), {', '.join(columns[holder])})", term)
        if holder == "action":
            return f'r.id IN (SELECT row_id FROM {Action._meta.db_table} "action" WHERE {ours} AND {condition})'
        return condition

    tests = {holder: [holds(holder, term) for term in terms] for holder in [*columns, *[CUSTOM] * (CUSTOM in keys)]}

    def when(holders: list[str], value: str) -> str:
        any_word = " OR ".join(test for holder in holders for test in tests.get(holder, ())) or "false"
        return f"CASE WHEN {any_word} THEN {value} END"

    every_word = " AND ".join(f"({' OR '.join(anywhere)})" for anywhere in zip(*tests.values(), strict=True))
    together = " OR ".join(f"({' AND '.join(own)})" for own in tests.values()) if len(terms) > 1 else "true"
    query = f"""WITH hits AS (
            SELECT DISTINCT ON (1, 2, 3, 4) r.mode_id, {when(["effect"], "r.effect_id")} AS effect,
                {when(["cause"], "r.cause_id")} AS cause, {when(["action", CUSTOM], "r.id")} AS own,
                r.id, r.worksheet_id, r.position, {together} AS together
            FROM {_JOINS} WHERE r.{ours} AND {every_word} ORDER BY 1, 2, 3, 4, r.position, r.id
        )
        SELECT total, id, worksheet_id FROM (SELECT count(*) AS total FROM hits) counted LEFT JOIN (
            SELECT * FROM hits ORDER BY together DESC, worksheet_id DESC, position, id
            LIMIT {sql.value(limit)} OFFSET {sql.value(offset)}
        ) page ON true ORDER BY together DESC, worksheet_id DESC, position, id"""
    with connection.cursor() as cursor:
        cursor.execute(query, sql.parameters)  # type: ignore[arg-type]
        found = cursor.fetchall()
    return found[0][0], [(row, sheet) for _total, row, sheet in found if row]


def _texts(sheet: Worksheet, row: FlatRow, columns: dict[UUID, str], keys: list[str]) -> Iterator[tuple[str, str, str]]:
    """(field, label, text) of each cell that was searched."""
    for key, field in fields_for(sheet.kind).items():
        if key in keys:
            texts = [each[field.attribute] for each in row["actions"]] if field.holder == "action" else [row[key]]
            yield from ((key, str(field.label), text) for text in texts)
    for pk, name in columns.items():
        yield f"{CUSTOM_PREFIX}{pk}", name, row["custom"].get(str(pk), "")


def _hit(
    sheet: Worksheet, row: FlatRow, columns: dict[UUID, str], keys: list[str], terms: list[Term]
) -> dict[str, Any]:
    cells = [
        {
            "field": key,
            "label": label,
            "text": text,
            "pieces": [{"text": piece.text, "matched": piece.changed} for piece in excerpt(pieces)],
            "url": f"{sheet.get_absolute_url()}?row={row['id']}&field={key}",
        }
        for key, label, text in _texts(sheet, row, columns, keys)
        if (pieces := mark(text, terms)) and any(piece.changed for piece in pieces)
    ]
    return {
        "project": sheet.project_id,
        "project_name": sheet.project.name,
        "marking": sheet.project.marking,
        "worksheet": sheet.pk,
        "worksheet_name": sheet.name,
        "row": row["id"],
        **{key: row[key] for key in ("item", "item_id", "failure_mode", "cause", "rpn", "ap")},
        "cells": cells,
    }
