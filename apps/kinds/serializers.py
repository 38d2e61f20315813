from math import isfinite
from typing import Any

from rest_framework import serializers

from apps.failures.choices import SeverityClass
from apps.failures.drafts import MAX_FIGURE

from .control_plan import KEYS


class _Amount(serializers.FloatField):
    def __init__(self, most: int = MAX_FIGURE, **options: Any) -> None:
        super().__init__(min_value=0, max_value=most, **options)

    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool) or not isfinite(value := super().to_internal_value(data)):
            self.fail("invalid")
        return value


def _figure(help_text: str | None = None) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=help_text)


def _by_class() -> serializers.DictField:
    return serializers.DictField(child=serializers.FloatField(), help_text="By severity class, I to IV.")


class ModeInputSerializer(serializers.Serializer):
    alpha = _Amount(1, help_text="The mode's share of the item's failures.")
    beta = _Amount(1, help_text="The chance that the mode has the effect of its class.")
    severity_class = serializers.ChoiceField(SeverityClass.choices)
    failure_rate = _Amount(required=False, help_text="In place of the item's.")
    time = _Amount(required=False, help_text="In place of the item's.")


class CriticalityInputSerializer(serializers.Serializer):
    failure_rate = _Amount(help_text="The item's, per million hours.")
    time = _Amount(help_text="In hours.")
    modes = serializers.ListField(child=ModeInputSerializer(), min_length=1, max_length=10_000)


class CalculatedCriticalitySerializer(serializers.Serializer):
    cm = serializers.ListField(child=serializers.FloatField(), help_text="Per million missions.")
    cr = _by_class()
    alpha_sum = serializers.FloatField()
    warnings = serializers.ListField(child=serializers.CharField())


class ModeCriticalitySerializer(serializers.Serializer):
    mode_id = serializers.UUIDField()
    row_id = serializers.UUIDField(help_text="The first row that shows the mode.")
    row_number = serializers.IntegerField()
    item_id = serializers.UUIDField(allow_null=True)
    item = serializers.CharField()
    failure_mode = serializers.CharField()
    severity_class = serializers.CharField(allow_blank=True)
    beta = _figure()
    alpha = _figure()
    failure_rate = _figure("The rate that counts, per million hours.")
    time = _figure("The time that counts, in hours.")
    own_rate = serializers.BooleanField()
    own_time = serializers.BooleanField()
    cm = _figure("Per million missions.")
    missing = serializers.ListField(
        child=serializers.CharField(), help_text="The cells for want of which it is in no Cr."
    )


class ItemCriticalitySerializer(serializers.Serializer):
    item_id = serializers.UUIDField()
    item = serializers.CharField()
    cr = _by_class()
    total = _figure("The sum of `cr`, for one piece.")
    rank = serializers.IntegerField(allow_null=True, help_text="1 is the highest total.")
    pieces = serializers.IntegerField(help_text="In the whole product.")
    worst_class = serializers.CharField(allow_blank=True)
    alpha_sum = _figure()
    alphas_whole = serializers.BooleanField()
    incomplete_modes = serializers.IntegerField(help_text="While there are any, `cr` and `total` are lower bounds.")


class CriticalitySerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    modes = ModeCriticalitySerializer(many=True)
    items = ItemCriticalitySerializer(many=True)


class ControlLineSerializer(serializers.Serializer):
    id = serializers.UUIDField(help_text="The row through which to edit it, with the worksheet's `edits/`.")
    number = serializers.IntegerField()
    missing = serializers.ListField(child=serializers.CharField())

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {key: serializers.CharField(allow_blank=True) for key in KEYS}


class ControlPlanSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    lines = ControlLineSerializer(many=True)


class StepQuerySerializer(serializers.Serializer):
    limit = serializers.IntegerField(min_value=1, max_value=10_000, default=1000)
    offset = serializers.IntegerField(min_value=0, default=0)


class StepEntrySerializer(serializers.Serializer):
    text = serializers.CharField(allow_blank=True)
    link = serializers.CharField(allow_blank=True, help_text="The path of the cell or page in which it is changed.")
    missing = serializers.BooleanField()


class AnalysisStepSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    name = serializers.CharField()
    headings = serializers.ListField(
        child=serializers.CharField(), help_text="Empty where each line is a label and a value."
    )
    count = serializers.IntegerField()
    results = serializers.ListField(child=StepEntrySerializer(many=True))
