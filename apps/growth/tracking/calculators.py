"""Routes that fit Crow-AMSAA to what they are sent, and store nothing."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.web.api import Number, validated

from ..methods import crow_continuous, crow_discrete
from ..methods.pm2 import MOST_HOURS
from ..methods.tracking import Estimate, NoFit, exact_mtbf, exact_reliability
from .cells import LEAST_TIME, MOST_COUNT, MOST_RESULTS
from .serializers import CrowAmsaaSerializer, of_fit
from .wording import why_unfitted


class _Short(s.ListField):
    """Refuses a long list before it reads the items."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, list) and len(data) > MOST_RESULTS:
            self.fail("max_length", max_length=MOST_RESULTS)
        return super().to_internal_value(data)


def _hours(**options: Any) -> Number:
    return Number(min_value=LEAST_TIME, max_value=MOST_HOURS, **options)


def _counts(least: int, help_text: str) -> s.ListField:
    child = s.IntegerField(min_value=least, max_value=MOST_COUNT)
    return _Short(child=child, min_length=1, max_length=MOST_RESULTS, help_text=help_text)


class _Input(s.Serializer):
    confidence = Number(min_value=0.5, max_value=0.9999, default=0.9, help_text="Of each two-sided interval.")


class CrowAmsaaInputSerializer(_Input):
    times = _Short(child=_hours(), max_length=MOST_RESULTS, help_text="The cumulative time at each failure.")
    end = _hours(default=None, allow_null=True, help_text="Without it, the test ended at its last failure.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["end"] is None and not attrs["times"]:
            raise s.ValidationError({"times": _("Give the failure times, or the end of a test that had none.")})
        if attrs["end"] is not None and attrs["end"] < max(attrs["times"], default=0):
            raise s.ValidationError({"end": _("The test cannot end before its last failure.")})
        return attrs


class CrowAmsaaDiscreteInputSerializer(_Input):
    trials = _counts(1, "In each configuration, in order. Not cumulative.")
    failures = _counts(0, "In each configuration.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if len(attrs["trials"]) != len(attrs["failures"]):
            raise s.ValidationError({"failures": _("Give one count of failures for each count of trials.")})
        pairs = enumerate(zip(attrs["trials"], attrs["failures"], strict=True))
        message = [_("There cannot be more failures than trials.")]
        errors: dict[Any, Any] = {at: message for at, (trials, failures) in pairs if failures > trials}
        if errors:
            raise s.ValidationError({"failures": errors})
        return attrs


class CalculatedCrowAmsaaSerializer(CrowAmsaaSerializer):
    mtbf = s.FloatField(allow_null=True, help_text="Instantaneous, at the end of the test.")
    cumulative_mtbf = s.FloatField(allow_null=True)
    time_terminated = s.BooleanField()


class CalculatedCrowAmsaaDiscreteSerializer(CrowAmsaaSerializer):
    reliability = s.ListField(child=s.FloatField(), allow_null=True, help_text="Of each configuration.")


def _unfitted(refusal: NoFit, pooled: Estimate, confidence: float, *, discrete: bool) -> dict[str, Any]:
    explanation = why_unfitted(refusal.reason, discrete=discrete)
    return of_fit(None, confidence) | {"reason": refusal.reason, "explanation": explanation, "estimate": pooled}


def _documented(shape: type[_Input], answer: type[CrowAmsaaSerializer], **example: Any) -> Any:
    examples = [OpenApiExample("A short test", example, request_only=True)]
    return extend_schema(request=shape, responses=answer, examples=examples)


class CrowAmsaa(APIView):
    """Fits Crow-AMSAA to failure times, with exact bounds and the Cramér-von Mises test. Stores nothing."""

    @_documented(CrowAmsaaInputSerializer, CalculatedCrowAmsaaSerializer, times=[3, 11, 30, 74, 160], end=250)
    def post(self, request: Request) -> Response:
        sent = validated(CrowAmsaaInputSerializer, request)
        times, confidence, timed = sent["times"], sent["confidence"], sent["end"] is not None
        pooled = exact_mtbf(sent["end"] or max(times), len(times), confidence, time_terminated=timed)
        try:
            fit = crow_continuous.fit(times, sent["end"])
            answer = of_fit(fit, confidence) | {"explanation": "", "mtbf": fit.at(fit.end)}
        except NoFit as refusal:
            answer = _unfitted(refusal, pooled, confidence, discrete=False)
        answer |= {"cumulative_mtbf": pooled.value, "time_terminated": timed}
        return Response(CalculatedCrowAmsaaSerializer(answer).data)


class CrowAmsaaDiscrete(APIView):
    """Fits Crow-AMSAA to one-shot trials, with likelihood-ratio bounds and a chi-square test. Stores nothing."""

    @_documented(
        CrowAmsaaDiscreteInputSerializer, CalculatedCrowAmsaaDiscreteSerializer, trials=[10, 12, 20], failures=[4, 3, 2]
    )
    def post(self, request: Request) -> Response:
        sent = validated(CrowAmsaaDiscreteInputSerializer, request)
        trials, failures, confidence = sent["trials"], sent["failures"], sent["confidence"]
        try:
            fit = crow_discrete.fit(trials, failures)
            answer = of_fit(fit, confidence) | {"explanation": "", "reliability": fit.reliability}
        except NoFit as refusal:
            pooled = exact_reliability(sum(trials), sum(failures), confidence)
            answer = _unfitted(refusal, pooled, confidence, discrete=True)
        return Response(CalculatedCrowAmsaaDiscreteSerializer(answer).data)
