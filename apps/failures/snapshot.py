"""A worksheet's records at one revision, in the log's own terms, so that a client can apply changes to them."""

from typing import Any

import orjson
from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import DecimalField, QuerySet

from apps.functions.models import Function, Item, Link
from apps.projects.ledger import consistent_read

from .models import Action, Cause, Column, Effect, Mode, Row, Worksheet
from .rows import ordered

#: The same in every record of a snapshot.
_IMPLIED = ("project", "worksheet")


def snapshot(worksheet: Worksheet, limit: int | None = None) -> bytes:
    """JSON of the whole worksheet and the project's trees, or of the first `limit` rows and what those refer to."""
    with consistent_read():
        worksheet = Worksheet.objects.select_related("project").get(pk=worksheet.pk)
        project = worksheet.project
        first = list(ordered(worksheet).values_list("id", "mode")[: limit + 1]) if limit else []
        complete = limit is None or len(first) <= limit
        tables = _whole(worksheet) if limit is None else _part(first[:limit])
        tables.append(Column.objects.filter(worksheet=worksheet))
        return orjson.dumps(
            {
                "revision": project.revision,
                "all_rows": complete,
                "project": {"id": project.pk, **project.logged_state()},
                "worksheet": {"id": worksheet.pk, **worksheet.logged_state()},
                "records": {records.model.record_type: _table(records) for records in tables},
            }
        )


def _whole(worksheet: Worksheet) -> list[QuerySet[Any]]:
    return [
        *(model.objects.filter(project=worksheet.project_id) for model in (Item, Function, Link)),
        *(model.objects.filter(worksheet=worksheet) for model in (Mode, Effect, Cause, Action)),
        ordered(worksheet),
    ]


def _part(rows: list[tuple[Any, Any]]) -> list[QuerySet[Any]]:
    ids, mode_ids = [row for row, _ in rows], {mode for _, mode in rows}
    modes = Mode.objects.filter(pk__in=mode_ids)
    links = Link.objects.filter(pk__in=modes.values("link"))
    chosen = Row.objects.filter(pk__in=ids)
    return [
        Item.objects.filter(pk__in=links.values("item")),
        Function.objects.filter(pk__in=links.values("function")),
        links,
        modes,
        Effect.objects.filter(mode__in=mode_ids),
        Cause.objects.filter(pk__in=chosen.values("cause")),
        Action.objects.filter(row__in=ids),
        chosen.order_by("position", "id"),
    ]


def _table(records: QuerySet[Any]) -> dict[str, Any]:
    """PostgreSQL writes the JSON, so that a large worksheet does not hold up the web server's other threads."""
    names = ["id", *(name for name in records.model.logged_fields() if name not in _IMPLIED)]
    # Money is text in the log, so that it stays exact.
    money = {name for name, field in records.model.logged_fields().items() if isinstance(field, DecimalField)}
    values = ", ".join(f"trim_scale(c{n})::text" if name in money else f"c{n}" for n, name in enumerate(names))
    try:
        query, parameters = records.values_list(*names).query.sql_with_params()
    except EmptyResultSet:
        return {"fields": names, "values": []}
    columns = ", ".join(f"c{number}" for number in range(len(names)))
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT json_agg(json_build_array({values}))::text FROM ({query}) t({columns})", parameters)
        return {"fields": names, "values": orjson.Fragment(cursor.fetchone()[0] or "[]")}
