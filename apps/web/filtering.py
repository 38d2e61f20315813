"""The filters of a list: declared once, checked like any input, and described in the schema."""

import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from operator import or_
from typing import Any, TypeVar

from django.db.models import Q, QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.utils.urls import replace_query_param

V = TypeVar("V", bound=type[GenericAPIView])

_PAGING: dict[str, serializers.Field] = {
    "limit": serializers.IntegerField(min_value=1, required=False, help_text="Without it, the list comes whole."),
    "offset": serializers.IntegerField(min_value=0, required=False),
}


def page_fields() -> dict[str, serializers.Field]:
    """What `Filters.page` adds to an answer."""
    only = "Only with `limit` or `offset`."
    return {
        "count": serializers.IntegerField(required=False, help_text=f"Of all that pass the filters. {only}"),
        "next": serializers.URLField(required=False, allow_null=True, help_text=only),
    }


WholeListSerializer: Any = type("WholeListSerializer", (serializers.Serializer,), page_fields())


def flag(**options: Any) -> serializers.Field:
    return serializers.BooleanField(required=False, **options)


def one_id(**options: Any) -> serializers.Field:
    return serializers.UUIDField(required=False, **options)


def exact(**options: Any) -> serializers.Field:
    return serializers.CharField(required=False, **options)


def day(**options: Any) -> serializers.Field:
    return serializers.DateField(required=False, **options)


def among(values: Iterable[str], **options: Any) -> serializers.Field:
    return serializers.ChoiceField(list(values), required=False, **options)


def words() -> serializers.CharField:
    return serializers.CharField(
        required=False, allow_blank=True, max_length=200, help_text="Words that must all occur, in any case."
    )


def with_words(text: str, paths: Sequence[str]) -> Q:
    """Each word may be in any of the columns. A Mac sends Korean decomposed."""
    each_word = (
        reduce(or_, (Q(**{f"{path}__icontains": word}) for path in paths))
        for word in set(unicodedata.normalize("NFC", text).split())
    )
    return Q(*each_word)


def _folded(text: str) -> str:
    return unicodedata.normalize("NFC", text).casefold()


class Filters:
    """`searched` are where `q` looks. Each of `fields` tests the column of its name, or the lookup in its `source`."""

    def __init__(self, *searched: str, **fields: serializers.Field) -> None:
        self.searched = searched
        declared = {"q": words(), **fields} if searched else fields
        #: For `extend_schema`: the parameters of `narrow`, and those of `page`.
        self.query: Any = type("FiltersSerializer", (serializers.Serializer,), dict(declared))
        self.paged_query: Any = type("PagedFiltersSerializer", (self.query,), dict(_PAGING))

    def narrow(self, request: Request, records: QuerySet[Any, Any]) -> QuerySet[Any, Any]:
        asked = _read(self.query, request)
        return records.filter(with_words(asked.pop("q", ""), self.searched), **asked)

    def page(self, request: Request, records: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
        """For a list that is worked out whole, and given whole unless a part is asked for."""
        asked = _read(self.paged_query, request)
        limit, offset = asked.pop("limit", None), asked.pop("offset", None)
        if sought := _folded(asked.pop("q", "")).split():
            texts = (_folded("\n".join(each[key] or "" for key in self.searched)) for each in records)
            records = [each for each, text in zip(records, texts, strict=True) if all(word in text for word in sought)]
        for key, value in asked.items():
            records = [each for each in records if _holds(each[key], value)]
        if limit is None and offset is None:
            return {"results": records}
        end = (offset or 0) + (limit or len(records))
        following = replace_query_param(request.build_absolute_uri(), "offset", end) if end < len(records) else None
        return {"count": len(records), "next": following, "results": records[offset:end]}


def _holds(cell: Any, value: Any) -> bool:
    return cell is not None and str(value) in map(str, cell if isinstance(cell, list) else [cell])


def _read(query: type[serializers.Serializer], request: Request) -> dict[str, Any]:
    # As a plain dictionary, or a flag that is left out would be read as false.
    checked = query(data={name: value for name, value in request.query_params.items() if value})
    checked.is_valid(raise_exception=True)
    return dict(checked.validated_data)


def filtered(*searched: str, **fields: serializers.Field) -> Callable[[V], V]:
    """Gives a list view `Filters`."""
    filters = Filters(*searched, **fields)

    def decorate(view: Any) -> Any:
        view.filter_queryset = lambda self, queryset: filters.narrow(self.request, queryset)
        return extend_schema_view(get=extend_schema(parameters=[filters.query]))(view)

    return decorate
