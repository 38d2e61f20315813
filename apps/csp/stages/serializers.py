"""The shapes of the stages' routes. Money is exact text."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers as s

from apps.web.api import Number

from ..models import SpareClass, StageKey, StageState
from .cells import MOST_QUANTITY, MOST_REASON
from .lines import Status

MOST_LINES = 10_000
MOST_RANKED = 100_000
STATUSES = [each.value for each in Status]


class _Short(s.ListField):
    """Refuses a long list before it reads the items."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, list) and len(data) > (self.max_length or 0):
            self.fail("max_length", max_length=self.max_length)
        return super().to_internal_value(data)


class _Count(s.IntegerField):
    def to_representation(self, value: Any) -> int:
        return len(value)


def _money(help_text: str = "", *, null: bool = False) -> s.DecimalField:
    return s.DecimalField(None, None, normalize_output=True, allow_null=null, help_text=help_text or None)


class _NamedSerializer(s.Serializer):
    candidate_id = s.UUIDField()
    name = s.CharField()
    part_number = s.CharField()


class CspLineSerializer(_NamedSerializer):
    spare_class = s.ChoiceField(SpareClass.choices, allow_null=True)
    unit_price = _money(null=True)
    failure_rate = s.FloatField(allow_null=True)
    criticality = s.FloatField(allow_null=True)
    status = s.ChoiceField(STATUSES)
    listed = s.IntegerField(allow_null=True, help_text="By the technical list. In stage 3, what stage 2 left waiting.")
    need = s.IntegerField(allow_null=True, help_text="The human-error quantity, in stage 3.")
    rank = s.IntegerField(allow_null=True, help_text="1 is the lowest Cr.")
    percentile = s.FloatField(allow_null=True)
    override = s.IntegerField(allow_null=True)
    reason = s.CharField()
    quantity = s.IntegerField(help_text="What is bought.")
    carried = s.IntegerField(help_text="How much of `quantity` is for stage 2's waiting items.")
    cost = _money("Null where nothing is bought, or the price is missing.", null=True)
    cumulative = _money(null=True)
    lacks = s.ListField(child=s.CharField(), help_text="Of price, rate, criticality and need.")


class CspStageSerializer(s.Serializer):
    id = s.UUIDField(source="stage.pk")
    key = s.ChoiceField(StageKey.choices)
    state = s.ChoiceField(StageState.choices)
    version = s.CharField(help_text="The SHA-256 of its figures and lines.")
    basis = s.CharField(allow_null=True, help_text="The key of the stage that it draws on.")
    list_source = s.CharField(source="stage.source")
    currency = s.CharField()
    share = _money("Per cent of the main equipment's cost.")
    cap = _money()
    total = _money("Of the lines that have a price.")
    left = _money("Below zero where the cap is passed.")
    over_cap = s.BooleanField()
    contract_excess = _money("In stage 3: by how much stages 2 and 3 together pass the contract sum.")
    needs_reason = s.BooleanField(help_text="It passes a cap or lacks a price, so each step needs a note.")
    lines = _Count()
    bought = _Count()
    missing = _Count(help_text="Lines that lack a figure.")
    cut = s.IntegerField(allow_null=True, help_text="The index of the first line that did not fit.")
    changed_since_proposed = s.BooleanField()
    signed_by = s.CharField(source="stage.signed_by", help_text="Who took the last step.")
    signed_at = s.DateTimeField(source="stage.signed_at", allow_null=True)
    note = s.CharField(source="stage.note")


class CspListDifferenceSerializer(_NamedSerializer):
    first_quantity = s.IntegerField()
    updated_quantity = s.IntegerField()
    first_cost = _money(null=True)
    updated_cost = _money(null=True)
    cost_change = _money(null=True)


class CspDriftSerializer(s.Serializer):
    candidate_id = s.UUIDField(source="line.candidate_id")
    name = s.CharField(source="line.name")
    field = s.CharField(help_text="unit_price, failure_rate, criticality, need, or deleted.")
    decided = _money(null=True)
    current = _money(null=True)


class CspListedSerializer(s.Serializer):
    candidate_id = s.UUIDField()
    quantity = s.IntegerField(min_value=0, max_value=MOST_QUANTITY)


class CspListSerializer(s.Serializer):
    lines = _Short(child=CspListedSerializer(), max_length=MOST_LINES)
    list_source = s.CharField(max_length=300, allow_blank=True, default="")
    version = s.CharField(max_length=64, required=False, help_text="The one you saw. Without it, any list is replaced.")

    def validate_lines(self, lines: list[dict[str, Any]]) -> list[dict[str, Any]]:
        seen = set()
        for at, line in enumerate(lines):
            if line["candidate_id"] in seen:
                raise s.ValidationError({str(at): {"candidate_id": [_("This candidate is listed twice.")]}})
            seen.add(line["candidate_id"])
        return lines


class CspListFillSerializer(s.Serializer):
    fill_from = s.ChoiceField(["first", "planned"], help_text="The first list, or the planned items' intervals.")


class CspStageUndoSerializer(s.Serializer):
    change = s.IntegerField(min_value=1, max_value=2**62)


class CspStageNoteSerializer(s.Serializer):
    note = s.CharField(max_length=MOST_REASON, allow_blank=True, default="")


class CspStageStepSerializer(CspStageNoteSerializer):
    version = s.CharField(max_length=64, help_text="The stage's `version`, as you saw it.")


class CriticalityRankInputSerializer(s.Serializer):
    criticality = _Short(child=Number(min_value=0, max_value=1e18), min_length=1, max_length=MOST_RANKED)


class CriticalityRankSerializer(s.Serializer):
    ranks = s.ListField(child=s.IntegerField(), help_text="1 is the lowest Cr. Ties take the higher rank.")
    percentiles = s.ListField(child=s.FloatField())
