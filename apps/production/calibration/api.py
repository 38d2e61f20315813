"""The calibration by REST."""

from dataclasses import asdict
from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema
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

from ..methods.cuts import NoCuts
from ..methods.regression import Fit, NoFit
from . import services
from .fitting import Calibration, Proposal
from .wording import cautions, why_no_cuts, why_no_fit


class ScoreSettingsSerializer(serializers.Serializer):
    score_coefficients = serializers.ListField(child=Number(), min_length=3, max_length=3)
    score_cuts = serializers.ListField(child=Number(), min_length=4, max_length=4)


class CoefficientSerializer(serializers.Serializer):
    value = serializers.FloatField()
    standard_error = serializers.FloatField()
    t = serializers.FloatField(allow_null=True)
    p_value = serializers.FloatField(allow_null=True)


class ScoreFitSerializer(serializers.Serializer):
    coefficients = CoefficientSerializer(many=True, help_text="The constant, plant faults and field faults.")
    r_squared = serializers.FloatField()
    adjusted_r_squared = serializers.FloatField()
    p_value = serializers.FloatField(allow_null=True, help_text="Of the F test. Null for an exact fit.")
    residual_error = serializers.FloatField()
    degrees_of_freedom = serializers.IntegerField()
    correlation = serializers.FloatField(help_text="Between plant and field faults.")
    fitted = serializers.ListField(child=serializers.FloatField(), help_text="In the order of `rows`.")
    residuals = serializers.ListField(child=serializers.FloatField())


class ScoreProposalSerializer(serializers.Serializer):
    values = ScoreSettingsSerializer(help_text="Post these to adopt them.")
    difference = serializers.IntegerField(help_text="Levels between Method II and the known levels, over all rows.")
    extrapolated = serializers.ListField(child=serializers.IntegerField(), help_text="Levels cut outside the scores.")
    changed_risks = serializers.IntegerField(help_text="Rows whose risk adopting it would change.")


class CalibrationObstacleSerializer(serializers.Serializer):
    part = serializers.CharField(help_text="What is null because of it: fit, refitted or recut.")
    reason = serializers.CharField()
    detail = serializers.CharField()


class CalibrationRowSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    plant_rate = serializers.FloatField(help_text="Faults per `score_per_units` units.")
    field_rate = serializers.FloatField()
    target = serializers.FloatField(help_text="The entered score, or else effect level x Method I level.")
    known_level = serializers.IntegerField(help_text="The entered level, or else Method I's.")


class CalibrationSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    calibrated = serializers.BooleanField(help_text="Whether the project has set or adopted its own cuts.")
    in_use = ScoreSettingsSerializer()
    difference = serializers.IntegerField(help_text="As in a proposal, for the settings in use.")
    rows = CalibrationRowSerializer(many=True)
    fit = ScoreFitSerializer(allow_null=True)
    refitted = ScoreProposalSerializer(allow_null=True, help_text="The fitted coefficients, with cuts for them.")
    recut = ScoreProposalSerializer(allow_null=True, help_text="Cuts for the coefficients in use.")
    obstacles = CalibrationObstacleSerializer(many=True)
    cautions = serializers.ListField(child=serializers.CharField())


class ProjectCalibration(APIView):
    """Method II's score and level cuts, fitted to the project's mass-production rows."""

    @extend_schema(responses=CalibrationSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        project, found = services.read_calibration(user_of(request), pk)
        return Response({"revision": project.revision, **_as_json(found)})

    @extend_schema(
        request=ScoreSettingsSerializer,
        responses={200: WrittenSerializer, 409: ConflictSerializer},
        parameters=[IDEMPOTENCY_KEY],
    )
    def post(self, request: Request, pk: UUID) -> Response:
        """Adopts the `values` of `refitted` or `recut`. If the fit has moved since, nothing changes."""
        user = user_of(request)
        project = access.find_project(user, pk)
        access.require(user, pk, Role.EDITOR)
        values = dict(validated(ScoreSettingsSerializer, request))
        return written(services.adopt(user, project, values, once=idempotency(request)))


def _as_json(found: Calibration) -> dict[str, Any]:
    proposals = {"refitted": found.refitted, "recut": found.recut}
    obstacles: list[tuple[str, str, str]]
    obstacles = [(part, each.reason, why_no_cuts(each)) for part, each in proposals.items() if isinstance(each, NoCuts)]
    if isinstance(found.fit, NoFit):
        obstacles = [("fit", found.fit.reason, why_no_fit(found.fit, len(found.observations))), *obstacles]
    numbers = ("plant_rate", "field_rate", "target", "known_level")
    return {
        "calibrated": found.calibrated,
        "in_use": {name: found.settings.values[name] for name in ("score_coefficients", "score_cuts")},
        "difference": found.difference,
        "rows": [
            {"id": each.assessed.row.pk} | {name: getattr(each, name) for name in numbers}
            for each in found.observations
        ],
        "fit": asdict(found.fit) if isinstance(found.fit, Fit) else None,
        **{part: _proposal(each) if isinstance(each, Proposal) else None for part, each in proposals.items()},
        "obstacles": [{"part": part, "reason": reason, "detail": detail} for part, reason, detail in obstacles],
        "cautions": cautions(found),
    }


def _proposal(proposal: Proposal) -> dict[str, Any]:
    return {
        "values": proposal.values,
        "difference": proposal.cuts.difference,
        "extrapolated": proposal.cuts.extrapolated,
        "changed_risks": proposal.changed_risks,
    }
