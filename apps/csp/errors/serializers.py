"""The shapes of incidents, the matrix and the human-error quantities."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from apps.projects.edits import MOST_EDITS, RecordEditSerializer
from apps.web.api import Number

from ..models import Incident, IncidentCause, IncidentRemedy
from .cells import BOUNDS, MOST_INCIDENTS
from .classing import REASONS
from .matrix import MOST_FUNCTIONS, MOST_SUBSYSTEMS

_CAUSES = f"Empty, or one of: {', '.join(IncidentCause.values)}. The first four are human errors."
_REMEDIES = f"What ended the failure for good, which excludes it. Empty, or one of: {', '.join(IncidentRemedy.values)}."
_LINES: dict[str, Any] = {"min_length": 1, "max_length": MOST_INCIDENTS}
_EDITS: dict[str, Any] = {"min_length": 1, "max_length": MOST_EDITS}


def bounded(name: str, **options: Any) -> Number:
    return Number(min_value=BOUNDS[name][0], max_value=BOUNDS[name][1], **options)


class ShortList(s.ListField):
    """Refuses a long list before it reads the items."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, list) and self.max_length and len(data) > self.max_length:
            self.fail("max_length", max_length=self.max_length)
        return super().to_internal_value(data)


def _typed(kind: OpenApiTypes, help_text: str) -> s.Field:
    """Any JSON value, which the service reads as it reads a typed cell."""
    shape = extend_schema_field(kind)(type("Typed", (s.JSONField,), {}))
    return shape(required=False, allow_null=True, help_text=help_text)


class NewIncidentSerializer(s.Serializer):
    id = s.UUIDField(required=False)
    reference = _typed(OpenApiTypes.STR, "The number of the report.")
    date = _typed(OpenApiTypes.DATE, "When it happened.")
    item = _typed(OpenApiTypes.STR, "A candidate's name, part number or id. Other text is kept, and does not count.")
    description = _typed(OpenApiTypes.STR, "What happened.")
    count = _typed(OpenApiTypes.INT, "How many times; 1 unless given.")
    cause = _typed(OpenApiTypes.STR, _CAUSES)
    remedy = _typed(OpenApiTypes.STR, _REMEDIES)
    note = _typed(OpenApiTypes.STR, "Free text.")


class NewIncidentsSerializer(s.Serializer):
    records = NewIncidentSerializer(many=True, **_LINES)


class IncidentIdsSerializer(s.Serializer):
    ids = ShortList(child=s.UUIDField(), **_LINES)


class HumanErrorUndoSerializer(s.Serializer):
    change = s.IntegerField(min_value=1, max_value=2**31 - 1, help_text="Its number in the project's log.")


class IncidentSerializer(s.ModelSerializer):
    cause = s.CharField(help_text=_CAUSES)
    remedy = s.CharField(help_text=_REMEDIES)
    verdict = s.CharField(help_text="counted, excluded or open.")
    reason = s.CharField(help_text=f"One of: {', '.join(REASONS)}.")
    explanation = s.CharField()

    class Meta:
        model = Incident
        exclude = ["plan", "position"]


class MissionFunctionSerializer(s.Serializer):
    id = s.UUIDField()
    name = s.CharField()
    deleted = s.BooleanField(help_text="It has left the project's tree. Its figures still count.")
    weight = s.FloatField(allow_null=True)


class MissionSubsystemSerializer(s.Serializer):
    id = s.UUIDField()
    name = s.CharField()
    deleted = s.BooleanField()
    classes = s.DictField(child=s.CharField(), help_text="A, B, C or X, by function.")
    coefficient = s.FloatField(allow_null=True, help_text="K. Null while a weight or a class is missing.")


class MissionSerializer(s.Serializer):
    years = s.FloatField()
    functions = MissionFunctionSerializer(many=True)
    subsystems = MissionSubsystemSerializer(many=True)


class MissionValuesSerializer(s.Serializer):
    functions = ShortList(child=s.UUIDField(), max_length=MOST_FUNCTIONS, required=False, help_text="Of the project.")
    subsystems = ShortList(child=s.UUIDField(), max_length=MOST_SUBSYSTEMS, required=False, help_text="Its items.")
    years = bounded("years", required=False, help_text="Multiplies each annual need before it is rounded up.")


class MissionUpdateSerializer(MissionValuesSerializer):
    expected = MissionValuesSerializer(required=False, help_text="The values that you saw.")


class MissionEditSerializer(RecordEditSerializer):
    id = s.CharField(max_length=36, help_text="A subsystem's id, or `weights`.")  # type: ignore[assignment]
    field = s.UUIDField(help_text="A function's id.")  # type: ignore[assignment]


class MissionEditsSerializer(s.Serializer):
    edits = MissionEditSerializer(many=True, **_EDITS)


class HumanErrorStepSerializer(s.Serializer):
    key = s.CharField()
    formula = s.CharField()
    working = s.CharField(help_text="The formula with its inputs in place.")
    value = s.FloatField()
    shown = s.CharField()

    def get_fields(self) -> dict[str, s.Field]:
        return super().get_fields() | {"label": s.CharField()}


class ErrorProjectionSerializer(s.Serializer):
    projected_errors = s.FloatField(allow_null=True, help_text="In a year over the fleet, at the observed rate.")
    projected_lower = s.FloatField(allow_null=True, help_text="Of the exact Poisson interval.")
    projected_upper = s.FloatField(allow_null=True)


class HumanErrorNeedSerializer(ErrorProjectionSerializer):
    id = s.UUIDField(help_text="The candidate's.")
    name = s.CharField()
    part_number = s.CharField()
    counted_errors = s.IntegerField()
    subsystem = s.UUIDField(allow_null=True, help_text="As chosen. Null for the nearest one above the item.")
    subsystem_name = s.CharField(allow_null=True, help_text="Of the one that gives K.")
    tasks_per_day = s.FloatField(allow_null=True)
    days_per_year = s.FloatField(allow_null=True)
    minutes_per_task = s.FloatField(allow_null=True)
    observed_systems = s.IntegerField(allow_null=True)
    observed_months = s.FloatField()
    mission_effect = s.FloatField(allow_null=True)
    unrounded = s.FloatField(allow_null=True)
    quantity = s.IntegerField(allow_null=True, help_text="Null while anything is `missing`.")
    missing = s.ListField(child=s.CharField())
    steps = HumanErrorStepSerializer(many=True)
