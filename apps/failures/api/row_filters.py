"""Narrows the list of a worksheet's rows, also by figures that are derived and so have no column."""

from functools import cache
from itertools import islice
from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef, QuerySet
from rest_framework import serializers

from apps.web.filtering import one_id, with_words, words

from ..methods.priority import LEVELS
from ..methods.ratings import Rating, assess
from ..models import Action, Row, Worksheet
from ..rows import shown_severity
from ..serializers import RowQuerySerializer

_SEARCHED = (
    *("mode__link__item__name", "mode__link__function__name", "mode__text", "effect__text"),
    *("cause__text", "cause__prevention_control", "cause__detection_control"),
)
_IDS = {"item": "mode__link__item", "function": "mode__link__function", "mode": "mode"}
_DERIVED = ("ap", "action_required", "rated", "min_rpn", "min_severity")


def _flag(help_text: str) -> serializers.BooleanField:
    return serializers.BooleanField(allow_null=True, default=None, help_text=help_text)


class RowFilterSerializer(RowQuerySerializer):
    q = words()
    item = one_id()
    function = one_id()
    mode = one_id()
    ap = serializers.ListField(child=serializers.ChoiceField(LEVELS), required=False, help_text="Before action.")
    action_required = _flag("A row whose AP is withheld is neither.")
    rated = _flag("Whether it has S, O and D.")
    has_action = _flag("Whether it has a recommended action, in any state.")
    min_rpn = serializers.IntegerField(min_value=1, required=False)
    min_severity = serializers.IntegerField(min_value=1, required=False)


def first_ids(worksheet: Worksheet, rows: QuerySet[Row], query: dict[str, Any], count: int) -> list[UUID]:
    """The first `count` of `rows` that pass the filters."""
    rows = rows.filter(
        with_words(query.get("q", ""), _SEARCHED), **{path: query[key] for key, path in _IDS.items() if key in query}
    )
    if query["has_action"] is not None:
        acted = Exists(Action.objects.filter(row=OuterRef("pk")))
        rows = rows.filter(acted if query["has_action"] else ~acted)
    if not _given(query, _DERIVED):
        return list(rows.values_list("pk", flat=True)[:count])
    table = worksheet.table

    @cache
    def passes(*ratings: int | None) -> bool:
        found = assess(rating := Rating(*ratings), table)
        return (
            (not query.get("ap") or found.ap in query["ap"])
            and query["action_required"] in (None, found.action_required)
            and query["rated"] in (None, found.rpn is not None)
            and (found.rpn or 0) >= query.get("min_rpn", 0)
            and (rating.severity or 0) >= query.get("min_severity", 0)
        )

    rated = rows.values_list("pk", shown_severity(), "cause__occurrence", "cause__detection")
    return list(islice((pk for pk, *ratings in rated if passes(*ratings)), count))


def narrows(query: dict[str, Any]) -> bool:
    return _given(query, ("after", "q", "has_action", *_IDS, *_DERIVED))


def _given(query: dict[str, Any], names: tuple[str, ...]) -> bool:
    return any(query.get(name) not in (None, "", []) for name in names)
