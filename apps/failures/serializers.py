from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from apps.projects.serializers import WrittenSerializer

from .choices import Status
from .fields import CUSTOM_PREFIX, EXTRAS, FIELDS
from .methods.priority import DEFAULT_TABLE, LEVELS, TABLES
from .models import Column, View, Worksheet
from .services.editing import Edit
from .services.structure import Addition, Level, NewRow, Place

MAX_EDITS = 100_000
MAX_ROWS_A_REQUEST = 10_000


def _rating(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(allow_null=True, min_value=1, max_value=10, **options)


def _priority() -> serializers.ChoiceField:
    return serializers.ChoiceField(LEVELS, allow_null=True)


def _text() -> serializers.CharField:
    return serializers.CharField(allow_blank=True)


def _hours(help_text: str) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, required=False, help_text=help_text)


class TitleFieldSerializer(serializers.Serializer):
    def get_fields(self) -> dict[str, serializers.Field]:  # `label` is taken as an attribute
        return {name: serializers.CharField(allow_blank=True, max_length=2000) for name in ("label", "value")}

    def validate(self, attrs: dict[str, str]) -> dict[str, str]:
        return {"label": "", "value": "", **attrs}


class ColumnSerializer(serializers.ModelSerializer):
    class Meta:
        model = Column
        fields = ["id", "name"]


class ViewSerializer(serializers.ModelSerializer):
    class Meta:
        model = View
        fields = ["id", "name", "query"]


class WorksheetSerializer(serializers.ModelSerializer):
    scale = serializers.IntegerField(min_value=2, max_value=10, required=False, help_text="The highest rating.")
    design_life = _hours("The hours for which the product is designed to work.")
    mission_time = _hours("The hours of one mission: an FMECA's t, where a mode gives none.")
    title_block = serializers.ListField(child=TitleFieldSerializer(), max_length=200, required=False)
    columns = ColumnSerializer(many=True, read_only=True, help_text="The custom columns.")

    class Meta:
        model = Worksheet
        fields = [
            *("id", "project", "name", "kind", "scale", "ap_table", "design_life", "mission_time"),
            *("title_block", "archived", "columns"),
        ]
        read_only_fields = ["project"]


class AttachmentSerializer(serializers.Serializer):
    id = serializers.UUIDField(help_text="Download it from `files/{id}/`.")
    name = serializers.CharField()
    size = serializers.IntegerField()


class RowActionSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    text = _text()
    owner = _text()
    assignee = serializers.UUIDField(allow_null=True, help_text="The member whom `owner` names.")
    due_date = serializers.DateField(allow_null=True)
    status = serializers.ChoiceField(Status.choices)
    evidence = _text()
    attachments = AttachmentSerializer(many=True)
    severity = _rating()
    occurrence = _rating()
    detection = _rating()


class RowSerializer(serializers.Serializer):
    """The action cells show the row's last action. Ratings after action are the planned ones."""

    id = serializers.UUIDField()
    position = serializers.CharField(help_text="Rows are in the order of this text, then of their ids.")
    rpn_achieved = serializers.IntegerField(allow_null=True, help_text="After completed actions only.")
    ap_achieved = _priority()
    rerated = serializers.ListField(
        child=serializers.CharField(), help_text="The ratings that an action gives again; the others keep their value."
    )
    actions = RowActionSerializer(many=True)
    custom = serializers.DictField(child=serializers.CharField(), help_text="Text by the id of its custom column.")

    def get_fields(self) -> dict[str, serializers.Field]:
        kinds: dict[str, Any] = {
            "rating": _rating,
            "priority": _priority,
            "number": lambda: serializers.IntegerField(allow_null=True),
            "decimal": lambda: serializers.FloatField(allow_null=True),
            "flag": lambda: serializers.BooleanField(allow_null=True),
            "date": lambda: serializers.DateField(allow_null=True),
        }
        cells = {key: kinds.get(field.kind, _text)() for key, field in FIELDS.items()}
        for key, field in EXTRAS.items():
            cells[key].required, cells[key].help_text = False, f"In a worksheet of kind {', '.join(field.kinds)}."
        ids = {f"{level}_id": serializers.UUIDField(allow_null=True) for level in Level.values}
        return {**super().get_fields(), **cells, **ids}


class RowQuerySerializer(serializers.Serializer):
    limit = serializers.IntegerField(min_value=1, default=1000, help_text="More than 100,000 is taken as 100,000.")
    after = serializers.CharField(required=False, help_text="Where to go on from; `next` holds it.")


class RowPageSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    next = serializers.URLField(allow_null=True)
    results = RowSerializer(many=True)


class PriorityCountsSerializer(serializers.Serializer):
    H = serializers.IntegerField()
    M = serializers.IntegerField()
    L = serializers.IntegerField()


class SummarySerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    rows = serializers.IntegerField()
    rated_rows = serializers.IntegerField(help_text="Rows with S, O and D. Only they count in the sums.")
    rpn_sum = serializers.IntegerField()
    rpn_sum_after = serializers.IntegerField()
    rpn_index = serializers.FloatField(allow_null=True, help_text="(1 - sum after / sum before) x 100.")
    rpn_sum_achieved = serializers.IntegerField(help_text="After completed actions only.")
    rpn_index_achieved = serializers.FloatField(allow_null=True)
    ap = PriorityCountsSerializer(allow_null=True)
    ap_after = PriorityCountsSerializer(allow_null=True)
    action_required = serializers.IntegerField(allow_null=True, help_text="The number of rows that require action.")
    ap_table = serializers.CharField(allow_null=True)
    ap_withheld = serializers.CharField(allow_null=True, help_text="Why there is no AP, where there is none.")


class SnapshotQuerySerializer(serializers.Serializer):
    limit = serializers.IntegerField(min_value=1, max_value=1000, required=False, help_text="The first rows only.")


class RecordTableSerializer(serializers.Serializer):
    def get_fields(self) -> dict[str, serializers.Field]:  # `fields` is taken as an attribute
        return {
            "fields": serializers.ListField(child=serializers.CharField()),
            "values": serializers.ListField(child=serializers.ListField(child=serializers.JSONField(allow_null=True))),
        }


class SnapshotSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    all_rows = serializers.BooleanField()
    project = serializers.DictField()
    worksheet = serializers.DictField()
    records = serializers.DictField(child=RecordTableSerializer(), help_text="By the log's record type.")


class EditSerializer(serializers.Serializer):
    row = serializers.UUIDField()
    field = serializers.CharField(help_text=f"A key of the row, or `{CUSTOM_PREFIX}` and a custom column's id.")
    value = serializers.JSONField(allow_null=True, help_text="Null empties the cell.")
    expected = serializers.JSONField(allow_null=True, help_text="What you saw in the cell.")

    def validate(self, attrs: dict[str, Any]) -> Edit:
        return Edit(**attrs)


class PlaceSerializer(serializers.Serializer):
    after = serializers.UUIDField(required=False, help_text="A row. With neither this nor `before`: at the end.")
    before = serializers.UUIDField(required=False)

    def validate(self, attrs: dict[str, Any]) -> Any:
        if "after" in attrs and "before" in attrs:
            raise serializers.ValidationError({"before": _("Give either after or before, not both.")})
        place = Place(attrs.pop("after", None), attrs.pop("before", None))
        return {**attrs, "place": place}


class NewRowSerializer(serializers.Serializer):
    id = serializers.UUIDField(required=False, help_text="Your own id for the row.")
    values = serializers.DictField(child=serializers.JSONField(allow_null=True), required=False, help_text="By field.")

    def validate(self, attrs: dict[str, Any]) -> NewRow:
        return NewRow(**attrs)


class AdditionSerializer(PlaceSerializer):
    rows = serializers.ListField(child=NewRowSerializer(), min_length=1, max_length=MAX_ROWS_A_REQUEST)
    level = serializers.ChoiceField(
        Level.choices,
        default=Level.ITEM,
        help_text="What is new. The rows share what stands above it with the row named by `after` or `before`.",
    )

    def validate(self, attrs: dict[str, Any]) -> Addition:
        return Addition(**super().validate(attrs))


class EditsSerializer(serializers.Serializer):
    edits = serializers.ListField(child=EditSerializer(), max_length=MAX_EDITS, default=list)
    add = AdditionSerializer(required=False, help_text="New rows, as part of the same change.")
    shared = serializers.BooleanField(
        default=True, help_text="False: a value that other rows show too changes in the named rows only."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not attrs["edits"] and "add" not in attrs:
            raise serializers.ValidationError({"edits": _("Give at least one edit, or rows to add.")})
        return attrs


class AddedSerializer(WrittenSerializer):
    rows = serializers.ListField(child=serializers.UUIDField(), help_text="The ids of the new rows, in order.")


class ChosenRowsSerializer(serializers.Serializer):
    rows = serializers.ListField(child=serializers.UUIDField(), min_length=1, max_length=MAX_ROWS_A_REQUEST)


class MoveSerializer(ChosenRowsSerializer, PlaceSerializer):
    adopt = serializers.ChoiceField(
        [Level.ITEM.value, Level.FUNCTION.value, Level.MODE.value],
        required=False,
        help_text="Also take this much of the chain of the row named by `after` or `before`.",
    )


class DuplicateSerializer(ChosenRowsSerializer):
    level = serializers.ChoiceField(Level.choices, default=Level.CAUSE, help_text="Copied from here down.")


class DeleteSerializer(ChosenRowsSerializer):
    revision = serializers.IntegerField(
        min_value=0, required=False, help_text="The one you saw. A colleague's later edit to the rows is a conflict."
    )


class UndoSerializer(serializers.Serializer):
    change = serializers.IntegerField(min_value=1, help_text="The number of the change to invert.")


class ActionPriorityInputSerializer(serializers.Serializer):
    table = serializers.ChoiceField(list(TABLES), default=DEFAULT_TABLE)
    ratings = serializers.ListField(
        child=serializers.ListField(
            child=serializers.IntegerField(min_value=1, max_value=10), min_length=3, max_length=3
        ),
        max_length=100_000,
        help_text="S, O and D of each row.",
    )


class ActionPrioritySerializer(serializers.Serializer):
    table = serializers.CharField()
    rpn = serializers.ListField(child=serializers.IntegerField())
    ap = serializers.ListField(child=serializers.ChoiceField(LEVELS))
    action_required = serializers.ListField(child=serializers.BooleanField())
