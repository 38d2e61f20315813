"""What a demonstration test may be asked for, on the page, in a saved plan and in the calculator."""

from copy import copy
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from apps.web.api import Number

from ..methods.pm2 import LEAST_HOURS, LEAST_RELIABILITY, MOST_HOURS, MOST_TRIALS
from ..models import Plan

FIELDS = ("requirement", "confidence", "allowed_failures", "producer_risk")
RELIABILITIES = (LEAST_RELIABILITY, 0.999999)
MTBFS = (LEAST_HOURS, MOST_HOURS)
CHANCES = (0.0001, 0.9999)
CONFIDENCES = (0.5, 0.9999)


def outside(value: float, bounds: tuple[float, float]) -> list[str]:
    """What is wrong with `value`, if anything."""
    low, high = (f"{each:,.10g}" for each in bounds)
    message = _("Enter a number from %(low)s to %(high)s.") % {"low": low, "high": high}
    return [] if bounds[0] <= value <= bounds[1] else [message]


def bounded(bounds: tuple[float, float], **options: Any) -> Number:
    def check(value: float) -> None:
        if errors := outside(value, bounds):
            raise serializers.ValidationError(errors)

    return Number(validators=[check], **options)


class DemonstrationInputsSerializer(serializers.Serializer):
    requirement = Number(allow_null=True, help_text="The reliability, or MTBF in hours, to show. Null is the goal.")
    confidence = bounded(CONFIDENCES, help_text="One minus the highest consumer's risk.")
    allowed_failures = serializers.IntegerField(min_value=0, max_value=MOST_TRIALS)
    producer_risk = bounded(CHANCES, help_text="The highest chance of failing a good system.")


def cleaned(plan: Plan, values: Any) -> dict[str, Any]:
    """Those of `FIELDS` that `values` has."""
    sent = DemonstrationInputsSerializer(data=values, partial=True)
    sent.is_valid(raise_exception=True)
    required = sent.validated_data.get("requirement")
    if required is not None and (errors := outside(required, RELIABILITIES if plan.discrete else MTBFS)):
        raise serializers.ValidationError({"requirement": errors})
    return dict(sent.validated_data)


def tried(plan: Plan, query: dict[str, str]) -> Plan:
    """A copy of the plan with the values of a query string, not to be saved."""
    trial = copy(plan)
    vars(trial).update(cleaned(plan, {name: query[name].strip() or None for name in FIELDS if name in query}))
    return trial
