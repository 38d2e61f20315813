"""The shapes of test results and of an assessment."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from ..methods.crow_discrete import DiscreteFit
from ..models import Result
from .assessing import Fit
from .cells import MOST_RESULTS
from .wording import REASONS, VERDICTS

_LIMITS: dict[str, Any] = {"min_length": 1, "max_length": MOST_RESULTS}


def _cell(kind: OpenApiTypes, help_text: str) -> s.Field:
    """Lets a value through as it is: the service reads it, as it reads a typed or an imported cell."""

    @extend_schema_field(kind)
    class Cell(s.JSONField):
        pass

    return Cell(required=False, allow_null=True, help_text=help_text)


class NewGrowthResultSerializer(s.Serializer):
    id = s.UUIDField(required=False)
    number = _cell(OpenApiTypes.INT, "One-shot plans: its place in the test. Last unless given.")
    configuration = _cell(OpenApiTypes.STR, "One-shot plans: neighbours that name the same one are pooled.")
    trials = _cell(OpenApiTypes.INT, "One-shot plans: 1 unless given.")
    time = _cell(OpenApiTypes.DOUBLE, "MTBF plans: cumulative hours.")
    failures = _cell(OpenApiTypes.INT, "In an MTBF plan, 1 unless given, and 0 for hours reached without one.")
    failure_mode = _cell(OpenApiTypes.STR, "Linked where exactly one mode of the DFMEA has this name.")
    mode = _cell(OpenApiTypes.UUID, "A mode of a DFMEA or an FMECA.")
    mode_class = _cell(OpenApiTypes.STR, "A, B or empty.")
    counted = _cell(OpenApiTypes.BOOL, "False for a no-test, or a failure that is not relevant.")
    date = _cell(OpenApiTypes.DATE, "When it happened. The fit does not use it.")
    note = _cell(OpenApiTypes.STR, "Free text.")


class NewGrowthResultsSerializer(s.Serializer):
    records = NewGrowthResultSerializer(many=True, **_LIMITS)


class GrowthResultIdsSerializer(s.Serializer):
    ids = s.ListField(child=s.UUIDField(), min_length=1, max_length=MOST_RESULTS)


class GrowthResultUndoSerializer(s.Serializer):
    change = s.IntegerField(min_value=1, max_value=2**31 - 1)


class GrowthModeQuerySerializer(s.Serializer):
    q = s.CharField(max_length=200, default="", allow_blank=True)


class GrowthModeSerializer(s.Serializer):
    id = s.UUIDField()
    name = s.CharField()
    worksheet = s.CharField()
    url = s.CharField()


class GrowthModesSerializer(s.Serializer):
    results = GrowthModeSerializer(many=True)


class GrowthResultSerializer(s.ModelSerializer):
    mode_class = s.CharField(help_text="A, B or empty.")
    link = GrowthModeSerializer(allow_null=True, help_text="The mode as it is now; null if it has been deleted.")

    class Meta:
        model = Result
        exclude = ["plan"]


class GrowthEstimateSerializer(s.Serializer):
    value = s.FloatField(allow_null=True, help_text="Null for an MTBF with no failures.")
    lower = s.FloatField()
    upper = s.FloatField(allow_null=True, help_text="Null for no bound.")


class GrowthGoodnessSerializer(s.Serializer):
    test = s.CharField(help_text="cramer_von_mises or chi_square.")
    statistic = s.FloatField()
    critical = s.FloatField(help_text="At a significance of 0.1.")
    p_value = s.FloatField()
    size = s.IntegerField(help_text="M, or the degrees of freedom.")
    rejected = s.BooleanField()


class CrowAmsaaSerializer(s.Serializer):
    """Without a fit, the parameters are null, and `estimate` has the exact bounds of all results pooled."""

    fitted = s.BooleanField()
    reason = s.CharField(allow_null=True, help_text=f"Why there is no fit: {', '.join(REASONS)}.")
    explanation = s.CharField()
    confidence = s.FloatField(help_text="Of each two-sided interval.")
    estimate = GrowthEstimateSerializer(allow_null=True, help_text="The reliability or the MTBF at the end.")
    beta = s.FloatField(allow_null=True)
    beta_bounds = s.ListField(child=s.FloatField(allow_null=True), allow_null=True)
    unbiased_beta = s.FloatField(allow_null=True, help_text="For failure times only.")
    growth_rate = s.FloatField(allow_null=True)
    goodness_of_fit = GrowthGoodnessSerializer(allow_null=True)

    def get_fields(self) -> dict[str, s.Field]:
        return super().get_fields() | {"lambda": s.FloatField(allow_null=True)}


class GrowthTrackingSerializer(CrowAmsaaSerializer):
    revision = s.IntegerField()
    verdict = s.CharField(help_text=f"One of: {', '.join(VERDICTS)}.")
    cautions = s.ListField(child=s.CharField())
    tested = s.FloatField(help_text="In trials or hours.")
    failures = s.IntegerField()
    planned = s.FloatField(help_text="The plan's value at `tested`.")
    projected = s.FloatField(allow_null=True, help_text="The fitted curve at the end of the plan.")


def of_fit(fit: Fit | None, confidence: float) -> dict[str, Any]:
    """A fit's part of `CrowAmsaaSerializer`. The fields that it leaves out are null."""
    if fit is None:
        return {"fitted": False, "confidence": confidence}
    return {
        "fitted": True,
        "confidence": confidence,
        "estimate": fit.estimate(confidence),
        "beta": fit.beta,
        "lambda": fit.scale,
        "beta_bounds": fit.beta_bounds(confidence),
        "unbiased_beta": None if isinstance(fit, DiscreteFit) else fit.unbiased_beta,
        "growth_rate": 1 - fit.beta,
        "goodness_of_fit": fit.goodness(),
    }
