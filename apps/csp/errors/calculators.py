"""Routes that work out K, or one item's human-error spares, and store nothing."""

from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.web.api import Number, validated

from ..methods.human_error import EFFECTS, Exposure, mission_effect, projection, requirement
from ..services.mission import sum_fault
from .cells import MOST_COUNT
from .needs import FIGURES, too_many
from .serializers import ErrorProjectionSerializer, ShortList, bounded
from .wording import CAUTION

_MOST_FUNCTIONS = 1000
_SUBSYSTEM = {"weights": [0.25, 0.58, 0.15, 0.015, 0.005], "classes": ["A", "B", "C", "C", "X"]}
_CABLE = {
    "errors": 2,
    "mission_effect": 0.7965,
    "tasks_per_day": 2,
    "days_per_year": 240,
    "minutes_per_task": 5,
    "observed_systems": 5,
    "deployed_systems": 100,
}


class MissionEffectInputSerializer(s.Serializer):
    weights = ShortList(child=Number(min_value=0, max_value=1), min_length=1, max_length=_MOST_FUNCTIONS)
    classes = ShortList(
        child=s.ChoiceField(list(EFFECTS)), max_length=_MOST_FUNCTIONS, help_text="One for each weight."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if fault := sum_fault(attrs["weights"]):
            raise s.ValidationError({"weights": fault})
        if len(attrs["classes"]) != len(attrs["weights"]):
            raise s.ValidationError({"classes": _("Give one class for each weight.")})
        return attrs


class MissionEffectSerializer(s.Serializer):
    coefficient = s.FloatField(help_text="K.")


class HumanErrorInputSerializer(s.Serializer):
    mission_effect = Number(min_value=0, max_value=1, help_text="K.")
    tasks_per_day = bounded("tasks_per_day", help_text="On one system.")
    days_per_year = bounded("days_per_year")
    minutes_per_task = bounded("minutes_per_task")
    observed_systems = s.IntegerField(min_value=1, max_value=MOST_COUNT)
    observed_months = bounded("observed_months", default=12)
    deployed_systems = s.IntegerField(min_value=1, max_value=MOST_COUNT)
    years = bounded("years", default=1, help_text="Multiplies the annual need before it is rounded up.")
    confidence = Number(min_value=0.5, max_value=0.9999, default=0.9, help_text="Of the two-sided interval.")

    def get_fields(self) -> dict[str, s.Field]:
        # As an attribute it would hide the serializer's own `errors`.
        return {"errors": s.IntegerField(min_value=0, max_value=MOST_COUNT)} | super().get_fields()


class HumanErrorSparesSerializer(ErrorProjectionSerializer):
    annual_errors = s.FloatField()
    system_performance = s.FloatField()
    opportunities = s.FloatField()
    hep = s.FloatField()
    hours = s.FloatField()
    operator_reliability = s.FloatField()
    annual_requirement = s.FloatField(help_text="Of the observed systems.")
    fleet_requirement = s.FloatField(help_text="Of the deployed systems, in a year.")
    total_requirement = s.FloatField(help_text="Over `years`.")
    quantity = s.IntegerField()
    caution = s.CharField()


class MissionEffect(APIView):
    @extend_schema(
        request=MissionEffectInputSerializer,
        responses=MissionEffectSerializer,
        examples=[OpenApiExample("Subsystem I of Baek and Ha 2021", _SUBSYSTEM, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        """The sum of each function's weight times its class: A 1, B 0.8, C 0.5, X 0. The weights must add up to 1."""
        return Response({"coefficient": mission_effect(**validated(MissionEffectInputSerializer, request))})


class HumanErrorSpares(APIView):
    @extend_schema(
        request=HumanErrorInputSerializer,
        responses=HumanErrorSparesSerializer,
        examples=[OpenApiExample("The cable assembly of Baek and Ha 2021", _CABLE, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        """Every step to one item's quantity, and the plain projection beside it."""
        given = validated(HumanErrorInputSerializer, request)
        errors, fleet, exposure = given["errors"], given["deployed_systems"], Exposure(*map(given.__getitem__, FIGURES))
        if not exposure.allows(errors):
            raise s.ValidationError({"errors": [too_many(errors, exposure)]})
        steps = requirement(errors, given["mission_effect"], exposure, fleet, given["years"])
        plain = asdict(projection(errors, exposure, fleet, given["confidence"]))
        return Response(
            asdict(steps) | {f"projected_{name}": each for name, each in plain.items()} | {"caution": CAUTION}
        )
