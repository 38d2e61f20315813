"""What a plan comes to, as REST gives it, and the two calculators that store nothing."""

from dataclasses import asdict
from typing import Any

from django.urls import path
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.web.api import Number, validated

from ..advice import cautions
from ..checking import MOST_PHASES, checked_curve, checked_phases
from ..curves import plan_steps
from ..methods import pm2
from ..methods.targets import milestones, nearness, targets
from ..models import GrowthModel, Plan

PAPER = {"initial": 0.64, "goal": 0.8, "trials": 15, "management_strategy": 0.95, "fix_effectiveness": 0.7}
_BY_MTBF = {"initial": 25, "goal": 90, "duration": 30000, "management_strategy": 0.95, "fix_effectiveness": 0.8}


class GrowthPhaseSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=100, allow_blank=True, required=False)
    end = Number(help_text="The trial or hour at which it ends, counted from the start of the whole test.")
    lag = Number(required=False, help_text="The corrective-action lag, in trials or hours. 0 unless given.")


def phases_field() -> serializers.ListField:
    return serializers.ListField(child=GrowthPhaseSerializer(), max_length=MOST_PHASES, required=False)


class GrowthStepSerializer(serializers.Serializer):
    name = serializers.CharField(help_text="Empty for the testing that follows the last phase.")
    since = serializers.FloatField()
    until = serializers.FloatField()
    lag = serializers.FloatField()
    level = serializers.FloatField(help_text="The reliability or MTBF during the phase.")
    after = serializers.FloatField(help_text="The same once the fixes that follow it are in.")
    failures = serializers.FloatField()


class GrowthTargetSerializer(serializers.Serializer):
    at = serializers.FloatField(help_text="A trial or an hour.")
    value = serializers.FloatField(help_text="The reliability or MTBF on the idealised curve.")
    failures = serializers.FloatField(help_text="Expected so far.")
    b_modes = serializers.FloatField(help_text="Expected so far.")
    new_b_mode = serializers.FloatField(help_text="The chance of one in this trial, or their rate an hour.")
    surfaced = serializers.FloatField(help_text="The share of the B-modes' failures that has been seen, from 0 to 1.")


class GrowthCautionSerializer(serializers.Serializer):
    code = serializers.CharField()
    field = serializers.CharField()
    message = serializers.CharField()


class _Evaluation(serializers.Serializer):
    method_version = serializers.CharField()
    growth_potential = serializers.FloatField()
    nearness = serializers.FloatField(help_text="MG / MGP, or ln RGP / ln RG. Above 0.8 the goal is called close.")
    expected_failures = serializers.FloatField()
    expected_b_modes = serializers.FloatField()
    fraction_surfaced = serializers.FloatField()
    targets = GrowthTargetSerializer(many=True)
    steps = GrowthStepSerializer(many=True)
    warnings = GrowthCautionSerializer(many=True)


class PlannedDiscreteSerializer(_Evaluation):
    r_a = serializers.FloatField()
    r_b = serializers.FloatField()
    n = serializers.FloatField()
    curve = serializers.ListField(child=serializers.FloatField(), help_text="The reliability at each trial from 1.")


class PlannedContinuousSerializer(_Evaluation):
    beta = serializers.FloatField(help_text="Per hour.")
    at = serializers.ListField(child=serializers.FloatField())
    mtbf = serializers.ListField(child=serializers.FloatField(), help_text="At each time in `at`.")


def evaluation(plan: Plan, at: list[float] | None = None) -> dict[str, Any]:
    curve, steps = plan.curve(), plan_steps(plan)
    found = targets(curve, [*milestones(curve), *(each.until for each in steps)])
    own: dict[str, Any]
    if isinstance(curve, pm2.Discrete):
        values = [curve.at(t) for t in range(1, int(curve.length) + 1)]
        own = {"r_a": curve.r_a, "r_b": curve.r_b, "n": curve.n, "curve": values}
    else:
        at = [each.at for each in found] if at is None else at
        own = {"beta": curve.beta, "at": at, "mtbf": [curve.at(t) for t in at]}
    return {
        "method_version": pm2.VERSION,
        "growth_potential": curve.growth_potential,
        **own,
        "nearness": nearness(curve),
        "expected_failures": found[-1].failures,
        "expected_b_modes": found[-1].b_modes,
        "fraction_surfaced": found[-1].surfaced,
        "targets": [asdict(each) for each in found],
        "steps": [asdict(each) for each in steps],
        "warnings": [asdict(each) for each in cautions(plan)],
    }


class _Inputs(serializers.Serializer):
    management_strategy = Number(help_text="MS, above 0 and at most 1.")
    fix_effectiveness = Number(help_text="d, above 0 and at most 1.")
    phases = phases_field()


class DiscreteInputsSerializer(_Inputs):
    initial = Number(help_text="RI, at least 0.001.")
    goal = Number(help_text="RG, above RI and below the growth potential.")
    trials = serializers.IntegerField(min_value=2, max_value=pm2.MOST_TRIALS)


class ContinuousInputsSerializer(_Inputs):
    initial = Number(help_text="MI, in hours.")
    goal = Number(help_text="MG, above MI and below the growth potential.")
    duration = Number(help_text="T, in hours.")
    at = serializers.ListField(
        child=Number(min_value=0, max_value=pm2.MOST_HOURS),
        max_length=pm2.MOST_TRIALS,
        required=False,
        help_text="Hours at which to give the MTBF.",
    )


def _calculated(model: GrowthModel, sent: dict[str, Any]) -> Response:
    at, plan = sent.pop("at", None), Plan(model=model, **sent)
    checked_curve(plan)
    plan.phases = checked_phases(plan, plan.phases)
    return Response(evaluation(plan, at))


class Pm2Discrete(APIView):
    """The planning curve of a one-shot system. Stores nothing."""

    @extend_schema(
        request=DiscreteInputsSerializer,
        responses=PlannedDiscreteSerializer,
        examples=[OpenApiExample("Seo et al. 2020", PAPER, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        return _calculated(GrowthModel.DISCRETE, validated(DiscreteInputsSerializer, request))


class Pm2Continuous(APIView):
    """The planning curve of a system that is rated by its MTBF. Stores nothing."""

    @extend_schema(
        request=ContinuousInputsSerializer,
        responses=PlannedContinuousSerializer,
        examples=[OpenApiExample("From 25 to 90 hours", _BY_MTBF | {"at": [1000, 30000]}, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        return _calculated(GrowthModel.CONTINUOUS, validated(ContinuousInputsSerializer, request))


routes = [path("calc/pm2-discrete/", Pm2Discrete.as_view()), path("calc/pm2-continuous/", Pm2Continuous.as_view())]
