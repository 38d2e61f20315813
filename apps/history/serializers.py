from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from apps.projects.serializers import AuthorSerializer

from .differences import Event, Route
from .reading import Kind

_HIGHEST = 2**62


class HistoryFilterSerializer(serializers.Serializer):
    author = serializers.UUIDField(required=False, help_text="A user's id.")
    kind = serializers.ChoiceField(Kind.choices, required=False)


class HistoryQuerySerializer(HistoryFilterSerializer):
    row = serializers.UUIDField(required=False, help_text="Only what altered this row, which may be a deleted one.")
    field = serializers.CharField(required=False, help_text="With `row`: only what altered this cell.")
    before = serializers.IntegerField(min_value=1, max_value=_HIGHEST, required=False, help_text="A change number.")
    limit = serializers.IntegerField(min_value=1, max_value=200, default=30)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "field" in attrs and "row" not in attrs:
            raise serializers.ValidationError({"row": [_("Name the row of this cell.")]})
        if "row" in attrs and (attrs.get("author") or attrs.get("kind")):
            raise serializers.ValidationError({"row": [_("Only a whole worksheet is filtered by person or kind.")]})
        return attrs


class HistoryRowsQuerySerializer(serializers.Serializer):
    offset = serializers.IntegerField(min_value=0, max_value=_HIGHEST, default=0)
    limit = serializers.IntegerField(min_value=1, max_value=1000, default=100)


class HistoryExportSerializer(HistoryFilterSerializer):
    format = serializers.ChoiceField(("xlsx", "csv"), default="xlsx")


class _LabelledSerializer(serializers.Serializer):
    def get_fields(self) -> dict[str, serializers.Field]:
        """`label` is also an attribute of every serializer, so it cannot be declared."""
        return {"label": serializers.CharField(help_text="In the request's language."), **super().get_fields()}


class HistoryCellSerializer(_LabelledSerializer):
    field = serializers.CharField(help_text="A key of the row; for an action also `attachments` or `order`.")
    old = serializers.JSONField(allow_null=True)
    new = serializers.JSONField(allow_null=True)
    old_text = serializers.CharField()
    new_text = serializers.CharField()
    current = serializers.JSONField(allow_null=True, help_text="Today's value: `expected`, in an edit that restores.")
    current_text = serializers.CharField()
    restorable = serializers.BooleanField(help_text="Whether `old` can be written back, and differs from today's.")
    route = serializers.ChoiceField(Route.values, help_text="How the value reached the row.")
    note = serializers.CharField(help_text="`route` in words.")
    action = serializers.UUIDField(allow_null=True, help_text="The action whose value it is.")
    attribute = serializers.CharField(allow_null=True, help_text="The value's name in that action.")


class HistoryRowSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    number = serializers.IntegerField(allow_null=True, help_text="Today's number; null for a deleted row.")
    title = serializers.CharField(help_text="Its item, failure mode and cause at the time.")
    event = serializers.ChoiceField(Event.values)
    event_label = serializers.CharField()
    cells = HistoryCellSerializer(many=True)


class HistorySettingSerializer(_LabelledSerializer):
    old = serializers.CharField()
    new = serializers.CharField()


class HistoryEntrySerializer(_LabelledSerializer):
    number = serializers.IntegerField(help_text="Of the change, in the project's log.")
    at = serializers.DateTimeField()
    author = AuthorSerializer()
    action = serializers.CharField()
    file = serializers.CharField(source="source", allow_null=True, help_text="For an import, the file's name.")
    undoes = serializers.IntegerField(allow_null=True)
    rows = HistoryRowSerializer(many=True)
    more = serializers.BooleanField(help_text="Whether it may reach more rows; `history/{number}/` has them all.")
    rows_added = serializers.IntegerField(help_text="0 in the history of a row or a cell, as is `rows_deleted`.")
    rows_deleted = serializers.IntegerField()
    restorable = serializers.BooleanField(help_text="Whether it deleted something that `undo/` may bring back.")
    settings = HistorySettingSerializer(many=True, help_text="What it changed outside the rows.")


class HistoryPageSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    next = serializers.URLField(allow_null=True)
    results = HistoryEntrySerializer(many=True)


class HistoryChangeSerializer(serializers.Serializer):
    count = serializers.IntegerField(help_text="The rows that it reached. Those that read as before are not listed.")
    next = serializers.URLField(allow_null=True)
    change = HistoryEntrySerializer()
