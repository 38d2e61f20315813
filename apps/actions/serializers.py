from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.failures.choices import Status
from apps.failures.serializers import RowActionSerializer
from apps.projects.serializers import WrittenSerializer
from apps.web.filtering import words

MOST_IN_A_BATCH = 2000


class ActionSerializer(RowActionSerializer):
    project = serializers.UUIDField()
    project_name = serializers.CharField()
    worksheet = serializers.UUIDField()
    worksheet_name = serializers.CharField()
    row = serializers.UUIDField()
    row_number = serializers.IntegerField(allow_null=True)
    item = serializers.CharField()
    item_id = serializers.UUIDField(allow_null=True)
    failure_mode = serializers.CharField()
    cause = serializers.CharField()
    overdue = serializers.BooleanField()
    archived = serializers.BooleanField(help_text="Whether its worksheet or its project is.")
    can_update = serializers.BooleanField(help_text="Whether you may change its state and its evidence.")
    url = serializers.CharField(help_text="The path of its row's page.")


def _flag(help_text: str) -> serializers.BooleanField:
    return serializers.BooleanField(allow_null=True, default=None, help_text=help_text)


class ActionQuerySerializer(serializers.Serializer):
    assignee = serializers.CharField(required=False, help_text="`me`, or a member's user id.")
    project = serializers.UUIDField(required=False)
    worksheet = serializers.UUIDField(required=False)
    row = serializers.UUIDField(required=False)
    item = serializers.UUIDField(required=False)
    q = words()
    due_by = serializers.DateField(required=False, help_text="Due on this day or earlier.")
    status = serializers.ListField(child=serializers.ChoiceField(Status.choices), required=False)
    open = _flag("Neither completed nor dropped.")
    overdue = _flag("Open, and due before today.")
    archived = _flag("Include archived worksheets and projects. One named by `worksheet` or `row` always is.")

    def validate_assignee(self, value: str) -> str | UUID:
        try:
            return value if value == "me" else UUID(value)
        except ValueError:
            raise serializers.ValidationError(_("Give “me” or a user's id.")) from None


class _Cell(serializers.JSONField):
    """Checked by the service, as the same cell of the worksheet is."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, allow_null=True, **options)


@extend_schema_field(OpenApiTypes.STR)
class _Text(_Cell):
    pass


@extend_schema_field(OpenApiTypes.INT)
class _Rating(_Cell):
    pass


class _ValuesSerializer(serializers.Serializer):
    text = _Text()
    owner = _Text(help_text="Any text. A member's name or username assigns the action to them.")
    due_date = _Text(help_text="Such as 2026-03-05.")
    status = _Text(help_text=f"One of {', '.join(Status.values)}. Completing needs evidence or a file.")
    evidence = _Text()
    severity = _Rating(help_text="The rating after this action; null where it is not rated again.")
    occurrence = _Rating()
    detection = _Rating()

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        attrs = super().to_internal_value(data)
        if unknown := sorted(set(data) - set(self.fields)):
            raise serializers.ValidationError({name: [_("This value cannot be set.")] for name in unknown[:20]})
        return attrs


class NewActionSerializer(_ValuesSerializer):
    row = serializers.UUIDField()


class ActionEditSerializer(_ValuesSerializer):
    expected = serializers.DictField(help_text="What you saw, for each value that you send.")


class ActionUpdateSerializer(ActionEditSerializer):
    id = serializers.UUIDField()


def _lines(child: serializers.Field) -> Any:
    return serializers.ListField(child=child, required=False, max_length=MOST_IN_A_BATCH)


class ActionBatchSerializer(serializers.Serializer):
    add = _lines(NewActionSerializer())
    update = _lines(ActionUpdateSerializer())
    delete = _lines(serializers.UUIDField())

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not any(attrs.values()):
            raise serializers.ValidationError({"add": [_("Send something to add, update or delete.")]})
        return attrs


class ActionsWrittenSerializer(WrittenSerializer):
    ids = serializers.ListField(child=serializers.UUIDField(), help_text="Of the new actions, in the order sent.")


class ActionAddedSerializer(WrittenSerializer):
    id = serializers.UUIDField()


class ActionMoveSerializer(serializers.Serializer):
    before = serializers.UUIDField(allow_null=True, help_text="Another action of the row, or null for the end.")


class EvidenceFileSerializer(serializers.Serializer):
    file = serializers.FileField()
