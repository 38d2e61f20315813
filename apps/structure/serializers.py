from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from apps.failures.drafts import MAX_TEXT
from apps.functions.choices import Mark
from apps.functions.serializers import FunctionNodeSerializer, ItemNodeSerializer

from .drafts import MOST_AT_ONCE
from .models import Guideword


class MatrixCellSerializer(serializers.Serializer):
    id = serializers.UUIDField(help_text="Of its link.")
    item = serializers.UUIDField()
    function = serializers.UUIDField()
    mark = serializers.ChoiceField(Mark.choices, allow_blank=True)
    modes = serializers.IntegerField(help_text="How many failure modes hang on it, archived worksheets aside.")


class RelationshipMatrixSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    items = ItemNodeSerializer(many=True)
    functions = FunctionNodeSerializer(many=True)
    cells = MatrixCellSerializer(many=True, help_text="A cell that is not listed has no mark and no mode.")


class CellModeSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    text = serializers.CharField()
    worksheet = serializers.UUIDField()
    worksheet_name = serializers.CharField()
    row = serializers.UUIDField(help_text="Its first.")
    url = serializers.CharField()


class DraftQuerySerializer(serializers.Serializer):
    dismissed = serializers.BooleanField(default=False, help_text="List the dismissed drafts, not the open ones.")
    uncovered = serializers.BooleanField(default=False, help_text="Only of cells that have no failure mode.")
    essential = serializers.BooleanField(default=False, help_text="Only of essential cells.")
    link = serializers.UUIDField(required=False, help_text="Only of this cell.")
    search = serializers.CharField(default="", allow_blank=True, max_length=200)
    offset = serializers.IntegerField(min_value=0, max_value=10**9, default=0)
    limit = serializers.IntegerField(min_value=1, max_value=MOST_AT_ONCE, default=100)


class DraftKeySerializer(serializers.Serializer):
    link = serializers.UUIDField()
    guideword = serializers.ChoiceField(Guideword.choices)


class ModeDraftSerializer(DraftKeySerializer):
    text = serializers.CharField(help_text="In the request's language.")
    state = serializers.CharField(help_text="`open` or `dismissed`.")
    item = serializers.CharField()
    parent = serializers.CharField(help_text="The name of the item's parent.")  # type: ignore[assignment]
    part_number = serializers.CharField()
    function = serializers.CharField()
    mark = serializers.ChoiceField(Mark.choices)
    modes = serializers.ListField(child=serializers.CharField(), help_text="Those that the cell has already.")


class ModeDraftsSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    results = ModeDraftSerializer(many=True)


class DraftKeysSerializer(serializers.Serializer):
    drafts = serializers.ListField(child=DraftKeySerializer(), min_length=1, max_length=MOST_AT_ONCE)


class WordedDraftSerializer(DraftKeySerializer):
    text = serializers.CharField(required=False, allow_blank=True, max_length=MAX_TEXT, help_text="Your own wording.")


class AcceptDraftsSerializer(serializers.Serializer):
    drafts = serializers.ListField(child=WordedDraftSerializer(), min_length=1, max_length=MOST_AT_ONCE)
    worksheet = serializers.UUIDField(required=False)
    name = serializers.CharField(required=False, max_length=200, help_text="Of a new worksheet.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("worksheet" in attrs) == ("name" in attrs):
            raise serializers.ValidationError({"worksheet": _("Choose a worksheet, or name a new one.")})
        return attrs
