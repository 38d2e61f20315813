"""Routes that assess one row and store nothing."""

from dataclasses import asdict
from typing import Any

from django.urls import path
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.web.api import Number, validated

from .assessing import LEAST_RATE, MOST_RATE
from .methods.initial import InitialRisk, assess_initial
from .methods.mass import MassRisk, assess_mass
from .methods.settings import LARGEST, RiskSettings
from .services.settings import check_settings

_MOST_LIVES = 10_000
_NOTES = {
    "no_failures": _("No failure was seen, so Method II leaves the design level as it is."),
    "more_faults_than_units": _(
        "There are more faults than units. Method I counts every unit as faulty, and Method II counts every fault."
    ),
}


def _count(help_text: str, least: int = 0) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=least, max_value=int(LARGEST), help_text=help_text)


def _setting(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=Number(), required=False, help_text=help_text)


class _Input(serializers.Serializer):
    effect = serializers.IntegerField(min_value=1, max_value=5, help_text="5 to 2 for class I to IV, and 1 for none.")
    likelihood_cuts = _setting("The highest probability of levels 1 to 4.")
    matrix = serializers.ListField(
        child=serializers.CharField(), required=False, help_text="For likelihood 1 to 5, L, M or H for effect 1 to 5."
    )
    credible_level = Number(required=False, help_text="0.9 unless given.")


class InitialRiskInputSerializer(_Input):
    failure_rate = Number(min_value=LEAST_RATE, max_value=MOST_RATE, help_text="The FMECA's, per hour.")
    lives = serializers.ListField(
        child=Number(min_value=0, max_value=LARGEST), max_length=_MOST_LIVES, help_text="Hours to each failure in test."
    )
    failure_free_hours = Number(min_value=0, max_value=LARGEST, default=0)
    life_ratio_cuts = _setting("A mean life under these percentages of the MTBF raises the level by two, and by one.")


class MassRiskInputSerializer(_Input):
    prior = Number(min_value=0, max_value=1, help_text="The probability that a unit is faulty, before these counts.")
    units = _count("Units made.", least=1)
    plant_faults = _count("Line defects and corrective-action requests.")
    field_faults = _count("Field failures and complaints.")
    prior_units = Number(required=False, help_text="How many units the prior is worth: 100 unless given.")
    score_per_units = Number(required=False, help_text="The score counts faults per this many units: 1 unless given.")
    score_coefficients = _setting("The constant, and the weights of plant and field faults.")
    score_cuts = _setting("The scores at which levels 2 to 5 start.")

    def validate_prior(self, prior: float) -> float:
        if prior in (0, 1):
            raise serializers.ValidationError(_("Enter a probability above 0 and below 1."))
        return prior


class _Answer(serializers.Serializer):
    method_1_level = serializers.IntegerField()
    method_2_level = serializers.IntegerField()
    level = serializers.IntegerField(help_text="The higher of the two.")
    governs = serializers.CharField(help_text="method_1, method_2 or both.")
    risk = serializers.CharField(help_text="L, M or H.")
    credible_level = serializers.FloatField()
    interval = serializers.ListField(child=serializers.FloatField(), help_text="Both ends of the credible interval.")
    notes = serializers.ListField(child=serializers.CharField())


class CalculatedInitialRiskSerializer(_Answer):
    design_level = serializers.IntegerField()
    design_risk = serializers.CharField()
    exposure = serializers.FloatField(help_text="The lives and the failure-free hours.")
    posterior_rate = serializers.FloatField(help_text="Per hour.")
    mean_life = serializers.FloatField(allow_null=True)
    life_ratio_percent = serializers.FloatField(allow_null=True)


class CalculatedMassRiskSerializer(_Answer):
    prior_level = serializers.IntegerField()
    faulty = serializers.IntegerField(help_text="The faults, but no more than the units.")
    posterior = serializers.FloatField()
    score = serializers.FloatField()


def _settings(sent: dict[str, Any]) -> RiskSettings:
    given = {name: sent[name] for name in RiskSettings.__dataclass_fields__ if name in sent}
    check_settings(given)
    return RiskSettings.from_values(given)


def _answer(shape: type[_Answer], result: InitialRisk | MassRisk) -> Response:
    notes = [_NOTES[each] for each in result.notes]
    return Response(shape(asdict(result) | {"interval": result.interval, "notes": notes}).data)


class InitialProductionRisk(APIView):
    """The risk in initial production, from the FMECA's rate and the lives seen in test. Stores nothing."""

    @extend_schema(request=InitialRiskInputSerializer, responses=CalculatedInitialRiskSerializer)
    def post(self, request: Request) -> Response:
        sent = validated(InitialRiskInputSerializer, request)
        result = assess_initial(
            sent["failure_rate"], sent["lives"], sent["effect"], sent["failure_free_hours"], _settings(sent)
        )
        return _answer(CalculatedInitialRiskSerializer, result)


class MassProductionRisk(APIView):
    """The risk in mass production, from a prior and the faults counted. Stores nothing."""

    @extend_schema(request=MassRiskInputSerializer, responses=CalculatedMassRiskSerializer)
    def post(self, request: Request) -> Response:
        sent = validated(MassRiskInputSerializer, request)
        result = assess_mass(
            sent["prior"], sent["units"], sent["plant_faults"], sent["field_faults"], sent["effect"], _settings(sent)
        )
        return _answer(CalculatedMassRiskSerializer, result)


routes = [
    path("calc/initial-production-risk/", InitialProductionRisk.as_view()),
    path("calc/mass-production-risk/", MassProductionRisk.as_view()),
]
