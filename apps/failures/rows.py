"""Reads a worksheet as flat rows with their derived figures: what the API, exports and reports show.

static/js/worksheet/ derives the same rows in the browser; a test holds the two together.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from functools import cache
from typing import Any
from uuid import UUID

import orjson
from django.db import connection
from django.db.models import Case, Exists, OuterRef, Q, QuerySet, Subquery, TextField, When
from django.db.models.functions import Cast, Coalesce

from .choices import Kind, Status
from .fields import EXTRAS
from .methods.criticality import mode_figures, per_million_hours
from .methods.ratings import RATINGS, Rating, Summary, assess, rerate, summarise
from .models import Action, Effect, Row, Worksheet

FlatRow = dict[str, Any]

_TEXTS = {
    "item": "mode__link__item__name",
    "function": "mode__link__function__name",
    "failure_mode": "mode__text",
    "category": "mode__category",
    "effect": "effect__text",
    "cause": "cause__text",
    "control_type": "cause__control_type",
    "prevention_control": "cause__prevention_control",
    "detection_control": "cause__detection_control",
}
_IDS = {
    "id": "id",
    "item_id": "mode__link__item",
    "function_id": "mode__link__function",
    "mode_id": "mode",
    "effect_id": "effect",
    "cause_id": "cause",
}
_ROW_KEYS = (*_IDS, *_TEXTS, *RATINGS, "position", "custom")
_ACTION_KEYS = ("text", "owner", "due_date", "status", "evidence", *RATINGS)
_NO_ACTION = {"text": "", "owner": "", "due_date": None, "status": "", "evidence": ""}


def _as_text(name: str) -> Cast:
    """Making a UUID object of every id, or decoding JSON as Django does, would take longer than the query."""
    return Cast(name, TextField())


@cache
def _initial() -> tuple[Any, ...]:
    """A row's S, O and D. Built on first use, since the models of higher apps import this module."""
    worst = Effect.objects.filter(mode=OuterRef("mode"), severity__isnull=False).order_by("-severity")
    severity = Coalesce(
        "severity", "effect__severity", Case(When(effect=None, then=Subquery(worst.values("severity")[:1])))
    )
    return severity, "cause__occurrence", "cause__detection"


def shown_severity() -> Any:
    """The S that a row shows, for a query of rows."""
    return _initial()[0]


def ordered(worksheet: Worksheet) -> QuerySet[Row]:
    return Row.objects.filter(worksheet=worksheet).order_by("position", "id")


def read_rows(worksheet: Worksheet, only: Iterable[UUID] | None = None, *, also: Collection[str] = ()) -> list[FlatRow]:
    """All rows, or those with the ids in `only`, in order and as JSON values.

    Call it under `ledger.consistent_read`, or in a write. The action cells show the row's last action, and the
    ratings after action fall back to the initial ones; `rerated` names those that an action gives. A row has the
    extra cells of the worksheet's kind, and the typed ones of other kinds that `also` names.
    """
    ids = None if only is None else list(only)
    actions_of = _actions_by_row(worksheet, ids)
    table = worksheet.table
    assessed = cache(lambda rating: assess(rating, table))
    flat = []
    for values in _fetch(Row, worksheet, ids):
        row = dict(zip(_ROW_KEYS, values, strict=True))
        row["custom"] = orjson.loads(row["custom"])
        for key in _TEXTS:
            row[key] = row[key] or ""
        own = actions_of.get(row["id"], [])
        last = own[-1] if own else _NO_ACTION
        initial = Rating(row["severity"], row["occurrence"], row["detection"])
        planned, achieved = _after(initial, own)
        before, after, done = assessed(initial), assessed(planned), assessed(achieved)
        row.update(
            rpn=before.rpn,
            ap=before.ap,
            action_required=before.action_required,
            action=last["text"],
            owner=last["owner"],
            due_date=last["due_date"],
            status=last["status"],
            evidence=last["evidence"],
            severity_after=planned.severity,
            occurrence_after=planned.occurrence,
            detection_after=planned.detection,
            rpn_after=after.rpn,
            ap_after=after.ap,
            rpn_achieved=done.rpn,
            ap_achieved=done.ap,
            rerated=_rerated(own) if own else [],
            actions=own,
        )
        flat.append(row)
    _add_extras(flat, ids, worksheet, also)
    return flat


@cache
def _select(model: type[Row | Action]) -> tuple[str, tuple[Any, ...]]:
    """Compiled once: for the one row of an edit, the ORM takes several times longer over the SQL than PostgreSQL."""
    columns: list[Any] = (
        [*map(_as_text, _IDS.values()), *_TEXTS.values(), *_initial(), "position", _as_text("custom")]
        if model is Row
        else [*map(_as_text, ("row", "id", "assignee", "attachments")), *_ACTION_KEYS]
    )
    return model.objects.values_list(*columns).query.sql_with_params()


def _fetch(model: type[Row | Action], worksheet: Worksheet, rows: list[UUID] | None) -> list[tuple[Any, ...]]:
    select, parameters = _select(model)
    table = model._meta.db_table
    where, values = f"{table}.worksheet_id = %s", [*parameters, worksheet.pk]
    if rows is not None:
        where += f" AND {table}.{'id' if model is Row else 'row_id'} = ANY(%s::uuid[])"
        values.append(rows)
    with connection.cursor() as cursor:
        cursor.execute(f"{select} WHERE {where} ORDER BY {table}.position, {table}.id", values)
        return cursor.fetchall()


def _add_extras(flat: list[FlatRow], ids: list[UUID] | None, worksheet: Worksheet, also: Collection[str]) -> None:
    """A query of its own, so that a design worksheet pays nothing for the other kinds."""
    shown = (each for key, each in EXTRAS.items() if worksheet.kind in each.kinds or key in also)
    typed = [each for each in shown if each.holder != "derived"]
    if not typed:
        return
    rows = Row.objects.filter(worksheet=worksheet) if ids is None else Row.objects.filter(pk__in=ids)
    paths = [f"{each.holder}__{each.attribute}" for each in typed]
    rate = ("mode__link__item__failure_rate", "mode__link__item__failure_rate_unit")
    found = {pk: values for pk, *values in rows.values_list(_as_text("id"), *rate, *paths)}
    for row in flat:
        item_rate, unit, *values = found[row["id"]]
        for each, value in zip(typed, values, strict=True):
            row[each.key] = each.blank if value is None else value
        if worksheet.kind == Kind.FMECA:
            row |= mode_figures(row, per_million_hours(item_rate, unit), worksheet.mission_time)


def is_live(action: dict[str, Any]) -> bool:
    return action["status"] != Status.NOT_IMPLEMENTED


def _rerated(actions: list[dict[str, Any]]) -> list[str]:
    given = {name for action in actions for name in RATINGS if action[name] and is_live(action)}
    return [name for name in RATINGS if name in given]


def read_summary(worksheet: Worksheet) -> Summary:
    """The totals, from ratings alone. Call it under `ledger.consistent_read`."""
    return read_summaries([worksheet])[worksheet.pk]


def read_summaries(worksheets: Collection[Worksheet]) -> dict[UUID, Summary]:
    """`read_summary` of each, by id, from three queries of rows and actions in all."""
    rerating = Q(severity__isnull=False) | Q(occurrence__isnull=False) | Q(detection__isnull=False)
    actions = Action.objects.filter(rerating, worksheet__in=worksheets).order_by("position", "id")
    actions_of = defaultdict(list)
    for row_id, *values in actions.values_list(_as_text("row"), "status", *RATINGS):
        actions_of[row_id].append(dict(zip(("status", *RATINGS), values, strict=True)))
    rows = Row.objects.filter(worksheet__in=worksheets)
    rerated = Exists(actions.filter(row=OuterRef("pk")))
    counted: dict[str, Counter[tuple[Rating, Rating, Rating]]] = defaultdict(Counter)
    # Most rows are never rated again, and need no more than counting.
    plain = Counter(rows.filter(~rerated).values_list(_as_text("worksheet"), *_initial()))
    for (sheet, *values), count in plain.items():
        initial = Rating(*values)
        counted[sheet][initial, initial, initial] = count
    for sheet, row_id, *values in rows.filter(rerated).values_list(_as_text("worksheet"), _as_text("id"), *_initial()):
        initial = Rating(*values)
        counted[sheet][(initial, *_after(initial, actions_of[row_id]))] += 1
    return {each.pk: summarise(counted[str(each.pk)].elements(), each.table) for each in worksheets}


def summary_of(rows: Iterable[FlatRow], worksheet: Worksheet) -> Summary:
    """The totals of rows that have been read already."""
    rated = ((Rating(row["severity"], row["occurrence"], row["detection"]), row["actions"]) for row in rows)
    return summarise(((initial, *_after(initial, actions)) for initial, actions in rated), worksheet.table)


def _after(initial: Rating, actions: list[dict[str, Any]]) -> tuple[Rating, Rating]:
    """The planned ratings, and the achieved ones."""
    if not actions:
        return initial, initial
    given = [(each["status"], Rating(each["severity"], each["occurrence"], each["detection"])) for each in actions]
    return (
        rerate(initial, (rating for status, rating in given if status != Status.NOT_IMPLEMENTED)),
        rerate(initial, (rating for status, rating in given if status == Status.COMPLETED)),
    )


def _actions_by_row(worksheet: Worksheet, rows: list[UUID] | None) -> dict[str, list[dict[str, Any]]]:
    by_row = defaultdict(list)
    for row_id, *values in _fetch(Action, worksheet, rows):
        action = dict(zip(("id", "assignee", "attachments", *_ACTION_KEYS), values, strict=True))
        action["attachments"] = orjson.loads(action["attachments"])
        action["due_date"] = action["due_date"] and action["due_date"].isoformat()
        by_row[row_id].append(action)
    return by_row
