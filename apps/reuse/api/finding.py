"""Suggestions and search, over all of the user's projects."""

from dataclasses import asdict

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.web.api import validated

from ..methods.terms import MAX_QUERY
from ..searching import SEARCHED, search
from ..suggesting import LONGEST, SUGGESTED, suggest


class PlaceSerializer(serializers.Serializer):
    project = serializers.UUIDField()
    project_name = serializers.CharField()
    worksheet = serializers.UUIDField()
    worksheet_name = serializers.CharField()


class TextSuggestionQuerySerializer(serializers.Serializer):
    field = serializers.ChoiceField(SUGGESTED)
    q = serializers.CharField(max_length=MAX_QUERY, trim_whitespace=False, help_text="What has been typed so far.")
    item = serializers.CharField(max_length=LONGEST, default="", allow_blank=True, help_text="The row's item.")
    failure_mode = serializers.CharField(max_length=LONGEST, default="", allow_blank=True, help_text="The row's mode.")
    limit = serializers.IntegerField(min_value=1, max_value=50, default=6)


class TextSuggestionSerializer(serializers.Serializer):
    text = serializers.CharField()
    uses = serializers.IntegerField(help_text="How many modes, effects, causes or actions have this text.")
    worksheets = serializers.IntegerField(help_text="In how many worksheets.")
    same_item = serializers.BooleanField()
    same_mode = serializers.BooleanField()
    origin = PlaceSerializer(help_text="The worksheet that uses it most.")


class TextSuggestionsSerializer(serializers.Serializer):
    results = TextSuggestionSerializer(many=True)


class SearchQuerySerializer(serializers.Serializer):
    q = serializers.CharField(max_length=MAX_QUERY, help_text="Words, in any order.")
    project = serializers.UUIDField(required=False)
    field = serializers.ChoiceField(SEARCHED, default="", allow_blank=True)
    limit = serializers.IntegerField(min_value=1, max_value=200, default=25)
    offset = serializers.IntegerField(min_value=0, max_value=10**9, default=0)


class SearchPieceSerializer(serializers.Serializer):
    text = serializers.CharField()
    matched = serializers.BooleanField()


class SearchCellSerializer(serializers.Serializer):
    field = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    text = serializers.CharField()
    pieces = SearchPieceSerializer(many=True, help_text="The text around its matches.")
    url = serializers.CharField(help_text="The worksheet's page, with the cursor in this cell.")


class SearchHitSerializer(PlaceSerializer):
    marking = serializers.CharField()
    row = serializers.UUIDField()
    item = serializers.CharField()
    item_id = serializers.UUIDField(allow_null=True)
    failure_mode = serializers.CharField()
    cause = serializers.CharField()
    rpn = serializers.IntegerField(allow_null=True)
    ap = serializers.CharField(allow_null=True)
    cells = SearchCellSerializer(many=True)


class SearchResultsSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    results = SearchHitSerializer(many=True)


class TextSuggestions(APIView):
    """Texts of one field that your projects have used, and that match what is being typed. Best first."""

    @extend_schema(parameters=[TextSuggestionQuerySerializer], responses=TextSuggestionsSerializer)
    def get(self, request: Request) -> Response:
        found = suggest(user_of(request), **validated(TextSuggestionQuerySerializer, request))
        return Response({"results": list(map(asdict, found))}, headers={"Cache-Control": "no-store"})


class Search(APIView):
    """The rows of your projects that hold every word."""

    @extend_schema(parameters=[SearchQuerySerializer], responses=SearchResultsSerializer)
    def get(self, request: Request) -> Response:
        return Response(vars(search(user_of(request), **validated(SearchQuerySerializer, request))))
