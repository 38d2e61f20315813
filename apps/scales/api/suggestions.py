from dataclasses import asdict
from itertools import pairwise
from math import isfinite
from uuid import UUID

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.methods.occurrence import FAILURES_PER_THOUSAND, occurrence
from apps.failures.rows import ordered, read_rows
from apps.failures.services.worksheets import find_worksheet
from apps.projects.ledger import consistent_read
from apps.web.api import Pagination, validated

from ..suggestions import Suggester
from .tables import PAGING


def _finite(value: float) -> None:
    if not isfinite(value):
        raise serializers.ValidationError(_("Give a finite number."))


class OccurrenceInputSerializer(serializers.Serializer):
    failure_rate = serializers.FloatField(min_value=0, validators=[_finite], help_text="Failures an hour.")
    life = serializers.FloatField(min_value=0, validators=[_finite], help_text="The design life in hours.")
    limits = serializers.ListField(
        child=serializers.FloatField(min_value=0, max_value=1000, validators=[_finite]),
        min_length=1,
        max_length=9,
        default=list(FAILURES_PER_THOUSAND),
        help_text="The most failures per 1,000 of each rank but the highest.",
    )

    def validate_limits(self, limits: list[float]) -> list[float]:
        if any(high <= low for low, high in pairwise(limits)):
            raise serializers.ValidationError(_("Each figure must be higher than the one before."))
        return limits


class OccurrenceSerializer(serializers.Serializer):
    probability = serializers.FloatField()
    per_thousand = serializers.FloatField()
    rank = serializers.IntegerField()


class OccurrenceSuggestionSerializer(serializers.Serializer):
    rank = serializers.IntegerField(allow_null=True)
    probability = serializers.FloatField(allow_null=True)
    formula = serializers.CharField()
    reason = serializers.CharField()
    missing = serializers.ListField(
        child=serializers.CharField(), help_text="Why there is no rank: item, failure_rate, design_life, limits."
    )


class ActionSuggestionSerializer(serializers.Serializer):
    text = serializers.CharField()
    reason = serializers.CharField()


class RowSuggestionsSerializer(serializers.Serializer):
    row = serializers.UUIDField()
    current_occurrence = serializers.IntegerField(allow_null=True)
    occurrence = OccurrenceSuggestionSerializer()
    actions = ActionSuggestionSerializer(many=True)


class RowSuggestionsPageSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    next = serializers.URLField(allow_null=True)
    results = RowSuggestionsSerializer(many=True)


class GroupedSuggestionsSerializer(serializers.Serializer):
    items = serializers.DictField(child=OccurrenceSuggestionSerializer(), help_text="By the id of an item with a rate.")
    no_rate = OccurrenceSuggestionSerializer(help_text="For any other item.")
    no_item = OccurrenceSuggestionSerializer(help_text="For a row that names none.")
    categories = serializers.DictField(child=ActionSuggestionSerializer(many=True))


class OccurrenceCalculator(APIView):
    """p = 1 - exp(-rate x life), and the lowest rank whose figure p does not exceed. Stores nothing."""

    @extend_schema(request=OccurrenceInputSerializer, responses=OccurrenceSerializer)
    def post(self, request: Request) -> Response:
        return Response(asdict(occurrence(**validated(OccurrenceInputSerializer, request))))


class RowSuggestions(APIView):
    """A suggested O and suggested actions for each row, with their reasons. Accept one by an ordinary edit."""

    @extend_schema(parameters=PAGING, responses=RowSuggestionsPageSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        pages = Pagination()
        with consistent_read():
            worksheet = find_worksheet(user_of(request), pk)
            ids = pages.paginate_queryset(ordered(worksheet).values_list("id", flat=True), request)
            results = list(Suggester(worksheet).for_rows(read_rows(worksheet, ids or [])))
        return Response({"revision": worksheet.project.revision, "next": pages.get_next_link(), "results": results})


class GroupedSuggestions(APIView):
    """The same suggestions, once for each item and failure category instead of for each row."""

    @extend_schema(responses=GroupedSuggestionsSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        with consistent_read():
            made = Suggester(find_worksheet(user_of(request), pk))
            lacking = {"no_rate": made.no_rate, "no_item": made.no_item}
            return Response({"items": made.by_item, "categories": made.by_category, **lacking})
