from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from ..models import Candidate, SpareClass
from ..services.candidates import MOST_CANDIDATES
from ..wording import COLUMNS


class CspCandidateCellsSerializer(serializers.ModelSerializer):
    """`failure_rate` is of one piece, per million hours. A null price, rate or Cr is missing, not zero."""

    id = serializers.UUIDField(required=False)
    unit_price = serializers.CharField(required=False, allow_null=True, help_text="As typed: ₩1,200,000, or 1.200,50.")

    class Meta:
        model = Candidate
        fields = ["id", *COLUMNS]
        extra_kwargs = {"name": {"required": False, "help_text": "A new candidate needs one."}}


class CspCandidateSerializer(CspCandidateCellsSerializer):
    unit_price = serializers.CharField(allow_null=True, help_text="An exact decimal.")
    spare_class = serializers.CharField(allow_null=True, help_text=f"{', '.join(SpareClass.values)}, or null.")
    reason = serializers.CharField()
    expected_demand = serializers.FloatField(allow_null=True, help_text="Of the fleet, in the support period.")
    pipeline = serializers.FloatField(allow_null=True)
    planned_quantity = serializers.IntegerField()

    class Meta(CspCandidateCellsSerializer.Meta):
        fields = ["id", "item", "interval_action", *COLUMNS]
        fields += ["spare_class", "reason", "expected_demand", "pipeline", "planned_quantity"]
        extra_kwargs = {}


@extend_schema_field(CspCandidateCellsSerializer)
class _Cells(serializers.DictField):
    """The service reads the cells, as it does those of a file."""

    def to_internal_value(self, data: object) -> dict[str, object]:
        if not isinstance(data, dict):
            self.fail("not_a_dict", input_type=type(data).__name__)
        try:
            return data | ({"id": serializers.UUIDField().run_validation(data["id"])} if "id" in data else {})
        except serializers.ValidationError as error:
            raise serializers.ValidationError({"id": error.detail}) from error


class _Bounded(serializers.ListField):
    """Refuses a list that is too long before reading any of it."""

    def to_internal_value(self, data: object) -> list[object]:
        if isinstance(data, list) and self.max_length and len(data) > self.max_length:
            self.fail("max_length", max_length=self.max_length)
        return super().to_internal_value(data)  # type: ignore[arg-type]


def _some(child: serializers.Field, most: int = MOST_CANDIDATES, *, required: bool = True) -> _Bounded:
    return _Bounded(child=child, min_length=1, max_length=most, required=required)


class CspCandidateRecordsSerializer(serializers.Serializer):
    records = _some(_Cells())


class CspCandidateIdsSerializer(serializers.Serializer):
    ids = _some(serializers.UUIDField())


class CspCandidateQuerySerializer(serializers.Serializer):
    id = _Bounded(child=serializers.UUIDField(), max_length=100, required=False, help_text="Only these.")


class CspChangeNumberSerializer(serializers.Serializer):
    change = serializers.IntegerField(min_value=1, max_value=2**31 - 1)


class CspItemChoiceSerializer(serializers.Serializer):
    items = _some(serializers.UUIDField(), required=False)


class CspProjectItemSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    name = serializers.CharField()
    part_number = serializers.CharField()
    assembly = serializers.BooleanField(help_text="Whether it has items under it.")
    per_system = serializers.IntegerField()
    unit_price = serializers.CharField(allow_null=True)
    failure_rate = serializers.FloatField(allow_null=True)
    criticality = serializers.FloatField(allow_null=True)


class CspActionSearchSerializer(serializers.Serializer):
    search = serializers.CharField(max_length=200, allow_blank=True, default="")


class CspTiedCandidateSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    name = serializers.CharField()


class CspMaintenanceActionSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    text = serializers.CharField()
    url = serializers.CharField()
    item = serializers.UUIDField(allow_null=True)
    item_name = serializers.CharField(allow_null=True)
    hours = serializers.FloatField(allow_null=True)
    months = serializers.FloatField(allow_null=True)
    candidates = CspTiedCandidateSerializer(many=True)


class CspTieSerializer(serializers.Serializer):
    action = serializers.UUIDField(allow_null=True, help_text="Null unties the candidate.")
    candidate = serializers.UUIDField(required=False, help_text="Without it, the item of the action's row.")
    expected = serializers.UUIDField(required=False, allow_null=True, help_text="The action that you saw it have.")


class CspTiesSerializer(serializers.Serializer):
    ties = _some(CspTieSerializer())


class CspPlanDifferenceSerializer(serializers.Serializer):
    key = serializers.CharField()
    candidate = serializers.UUIDField()
    name = serializers.CharField()
    field = serializers.CharField(help_text="A cell; or `item` or `interval_action`, where that is gone.")
    old = serializers.JSONField(allow_null=True, help_text="In the plan.")
    new = serializers.JSONField(allow_null=True, help_text="In the project.")


class CspSettlementSerializer(serializers.Serializer):
    keys = _some(serializers.CharField(max_length=20), 6 * MOST_CANDIDATES, required=False)
    version = serializers.CharField(max_length=20, required=False, help_text="The summary's, to settle them all.")
    keep = serializers.BooleanField(default=False, help_text="Keep the plan's figures, and stop listing these.")

    def validate(self, attrs: dict[str, object]) -> dict[str, object]:
        if ("keys" in attrs) == ("version" in attrs):
            raise serializers.ValidationError({"keys": _("Send either keys or a version.")})
        return attrs
