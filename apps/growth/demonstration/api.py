"""A plan's demonstration test, and the calculator that needs no plan."""

from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.projects import access
from apps.projects.api import IDEMPOTENCY_KEY, idempotency, written
from apps.projects.models import Role
from apps.projects.serializers import WrittenSerializer
from apps.web.api import ConflictSerializer, Number, validated

from ..methods.demonstration import Hours, Kind, Test, Trials, characteristic, meeting_both
from ..methods.pm2 import MOST_TRIALS
from ..pages import find_plan
from ..services.demonstration import update_demonstration
from .designing import design_for
from .inputs import CHANCES, FIELDS, MTBFS, RELIABILITIES, DemonstrationInputsSerializer, bounded, outside, tried


class DemonstrationTestSerializer(serializers.Serializer):
    trials = serializers.IntegerField(allow_null=True, help_text="Null for an MTBF.")
    hours = serializers.FloatField(allow_null=True, help_text="Null for a reliability.")
    allowed_failures = serializers.IntegerField()
    consumer_risk = serializers.FloatField(help_text="The chance that a system just at the requirement passes.")
    producer_risk = serializers.FloatField(allow_null=True, help_text="The chance that a good system fails.")


class OperatingPointSerializer(serializers.Serializer):
    value = serializers.FloatField(help_text="The true reliability or MTBF.")
    passing = serializers.FloatField(help_text="The chance of passing.")


class CalculatedDemonstrationSerializer(DemonstrationTestSerializer):
    recommended = DemonstrationTestSerializer(allow_null=True, help_text="The shortest test that keeps both risks.")
    operating_characteristic = OperatingPointSerializer(many=True)


class PlanDemonstrationSerializer(CalculatedDemonstrationSerializer):
    inputs = DemonstrationInputsSerializer()
    required_value = serializers.FloatField(help_text="The requirement, or without one the goal.")
    good_value = serializers.FloatField(help_text="The goal if it is above the requirement, else the growth potential.")
    options = DemonstrationTestSerializer(many=True, help_text="The test for other numbers of allowed failures.")


class DemonstrationChangeSerializer(DemonstrationInputsSerializer):
    expected = serializers.DictField(required=False, help_text="The values that you saw. Others are overwritten.")


class DemonstrationQuestionSerializer(serializers.Serializer):
    reliability = bounded(RELIABILITIES, required=False, help_text="To be shown. Give this or `mtbf`.")
    mtbf = bounded(MTBFS, required=False, help_text="To be shown, in hours.")
    confidence = bounded(CHANCES)
    allowed_failures = serializers.IntegerField(min_value=0, max_value=MOST_TRIALS, default=0)
    good_value = Number(required=False, help_text="The true value at which the producer's risk is taken.")
    producer_risk = bounded(CHANCES, default=0.2, help_text="The highest that `recommended` may have.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("reliability" in attrs) == ("mtbf" in attrs):
            raise serializers.ValidationError({"reliability": [_("Give either a reliability or an MTBF.")]})
        bounds = MTBFS if "mtbf" in attrs else (RELIABILITIES[0], 1)
        if "good_value" in attrs and (errors := outside(attrs["good_value"], bounds)):
            raise serializers.ValidationError({"good_value": errors})
        return attrs


def _test(test: Test, required: float, good: float | None) -> dict[str, Any]:
    return {
        "trials": test.length if isinstance(test, Trials) else None,
        "hours": test.length if isinstance(test, Hours) else None,
        "allowed_failures": test.allowed_failures,
        "consumer_risk": test.passing(required),
        "producer_risk": None if good is None else 1 - test.passing(good),
    }


def _answer(test: Test, recommended: Test | None, required: float, good: float | None) -> dict[str, Any]:
    curve = characteristic(test, required, good or required)
    return _test(test, required, good) | {
        "recommended": recommended and _test(recommended, required, good),
        "operating_characteristic": [{"value": value, "passing": chance} for value, chance in curve],
    }


class Calculator(APIView):
    @extend_schema(
        request=DemonstrationQuestionSerializer,
        responses=CalculatedDemonstrationSerializer,
        examples=[OpenApiExample("No failure", {"reliability": 0.8, "confidence": 0.9}, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        """The trials that show a reliability, or the hours that show an MTBF, and both risks. Stores nothing."""
        sent = validated(DemonstrationQuestionSerializer, request)
        kind: Kind = Hours if "mtbf" in sent else Trials
        required, good = sent.get("mtbf") or sent["reliability"], sent.get("good_value")
        test = kind.showing(required, sent["confidence"], sent["allowed_failures"])
        best = meeting_both(kind, required, good, sent["confidence"], sent["producer_risk"]) if good else None
        return Response(_answer(test, best, required, good))


class PlanDemonstration(APIView):
    @extend_schema(
        parameters=[OpenApiParameter(name, int if name == "allowed_failures" else float) for name in FIELDS],
        responses=PlanDemonstrationSerializer,
    )
    def get(self, request: Request, pk: UUID) -> Response:
        """The plan's demonstration test. A value in the query is tried in place of the saved one."""
        plan = tried(find_plan(user_of(request), pk), {name: str(each) for name, each in request.GET.items()})
        design = design_for(plan)
        best = design.recommended.test if design.recommended else None
        about = {
            "inputs": {name: getattr(plan, name) for name in FIELDS},
            "required_value": design.required,
            "good_value": design.good,
            "options": [_test(each.test, design.required, design.good) for each in design.options],
        }
        return Response(about | _answer(design.chosen.test, best, design.required, design.good))

    @extend_schema(
        request=DemonstrationChangeSerializer,
        parameters=[IDEMPOTENCY_KEY],
        responses={200: WrittenSerializer, 409: ConflictSerializer},
        examples=[
            OpenApiExample(
                "Allow a failure", {"allowed_failures": 1, "expected": {"allowed_failures": 0}}, request_only=True
            )
        ],
    )
    def patch(self, request: Request, pk: UUID) -> Response:
        """Saves the values that are sent, all or none."""
        user = user_of(request)
        plan = find_plan(user, pk)
        access.require(user, plan.project_id, Role.EDITOR)
        values = validated(DemonstrationChangeSerializer, request, partial=True)
        expected = values.pop("expected", None)
        return written(update_demonstration(user, plan, values, expected, once=idempotency(request)))
