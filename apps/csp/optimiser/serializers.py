"""The shapes of the optimiser's REST routes."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import (
    OpenApiExample,
    PolymorphicProxySerializer,
    extend_schema_field,
    extend_schema_serializer,
)
from rest_framework import serializers

from apps.reports.serializers import serializer_for
from apps.web.api import Number

from ..models import Run, RunKind, StageKey
from .ageing import reasons
from .shapes import RunBasis, RunLine, RunPart, RunSettings, RunStock, RunSweep
from .wording import GOALS, OBJECTIVES

MOST_BASES = 50
MOST_VALUES = 9
MOST_SECONDS = 120
LISTS = [StageKey.FIRST.value, StageKey.UPDATED.value]


def _example(value: dict[str, Any]) -> Any:
    return extend_schema_serializer(examples=[OpenApiExample("Example", value, request_only=True)])


class _Short(serializers.ListField):
    """Refuses a long list before reading it."""

    def run_child_validation(self, data: Any) -> list[Any]:
        if len(data) > (self.max_length or 0):
            raise serializers.ValidationError(_("Enter at most %(most)s values.") % {"most": self.max_length})
        return super().run_child_validation(data)


def _values(least: float, most: float, help_text: str) -> _Short:
    return _Short(
        child=Number(min_value=least, max_value=most), max_length=MOST_VALUES, required=False, help_text=help_text
    )


@extend_schema_field({"oneOf": [{"type": "string"}, {"type": "number"}]})
class _Money(serializers.JSONField):
    """An amount, as a number or as typed."""


class SparesBaseSerializer(serializers.Serializer):
    """Its share of the demand is its share of the systems. A candidate's resupply time is the depot's turnaround."""

    name = serializers.CharField(max_length=60)
    systems = serializers.IntegerField(min_value=1, max_value=1_000_000)
    shipping_days = Number(min_value=0, max_value=3650, default=0, help_text="From ordering a unit to receiving it.")
    repair_percent = Number(min_value=0, max_value=100, default=0, help_text="Of failures, repaired at the base.")
    repair_days = Number(min_value=0, max_value=3650, default=0)


class _Asked(serializers.Serializer):
    objective = serializers.ChoiceField(list(OBJECTIVES), required=False, help_text="What a budget is spent on.")
    insure = serializers.BooleanField(required=False, help_text="Buy at least one of each insurance item.")
    time_limit = Number(min_value=0, max_value=MOST_SECONDS, required=False, help_text="Seconds for the solver; 20.")
    bases = _Short(child=SparesBaseSerializer(), max_length=MOST_BASES, required=False, help_text="None for one site.")


@_example({"goal": "budget", "budget": "30,000,000", "bases": [{"name": "North", "systems": 100, "shipping_days": 4}]})
class StockRunSerializer(_Asked):
    """With nothing given, the highest availability at one site for the contract sum."""

    goal = serializers.ChoiceField(list(GOALS), required=False)
    budget = _Money(required=False, allow_null=True, help_text="For the goal `budget`.")
    target_percent = Number(required=False, allow_null=True, help_text="For the goal `target`: 95 is 95 %.")


@_example({"shares": [1, 2, 3, 4], "rate_factors": [0.5, 1, 2]})
class SensitivityRunSerializer(_Asked):
    """A list that is left out or empty is suggested from the plan."""

    shares = _values(0.0001, 100, "Budgets, in per cent of the equipment's cost.")
    rate_factors = _values(0.01, 100, "Multiples of every failure rate. 1 is always among them.")
    error_shares = _values(0.0001, 100, "Budgets for human-error spares, in per cent.")


def _stored(shape: Any) -> serializers.JSONField:
    """Gives stored JSON as it is, and describes it by `shape`."""
    field: Any = type("Stored", (serializers.JSONField,), {})
    return extend_schema_field(shape)(field)()


class RunSummarySerializer(serializers.ModelSerializer):
    kind = serializers.CharField(help_text=", ".join(RunKind.values))
    settings = _stored(serializer_for(RunSettings))
    basis = _stored(serializer_for(RunBasis))
    out_of_date = serializers.SerializerMethodField(help_text="Why. Empty for a run that is up to date.")

    class Meta:
        model = Run
        fields = ["id", "plan", "kind", "created_at", "author", "method_version", "settings", "basis", "out_of_date"]

    def get_out_of_date(self, run: Run) -> list[str]:
        return reasons(run, self.context["now"], named="results" in self.fields)


class RunSerializer(RunSummarySerializer):
    results = _stored(
        PolymorphicProxySerializer("RunResults", [serializer_for(RunStock), serializer_for(RunSweep)], None)
    )

    class Meta(RunSummarySerializer.Meta):
        fields = [*RunSummarySerializer.Meta.fields, "results"]


class RunItemSerializer(serializers.Serializer):
    candidate = serializer_for(RunPart)()
    stock = serializer_for(RunLine)(allow_null=True, help_text="Null in a sensitivity run.")


@_example({"stage": "first"})
class AdoptRunSerializer(serializers.Serializer):
    stage = serializers.ChoiceField(LISTS)
    version = serializers.CharField(required=False, max_length=64, help_text="Of the list that you mean to replace.")


@_example({"change": 42})
class RestoreRunSerializer(serializers.Serializer):
    change = serializers.IntegerField(min_value=1, max_value=2**31 - 1, help_text="The deletion's number in the log.")
