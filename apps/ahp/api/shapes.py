from math import isfinite
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from ..links import DEFAULT_DAYS, MOST_DAYS
from ..methods.judgements import SIZES
from ..models import Aggregation, Channel, Expert, Method, Survey, Weighting
from ..sensitivity import DEFAULTS, MOST_DRAWS
from ..services import LONGEST_NAME, MOST_EXPERTS


class FiniteField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool) or not isfinite(value := super().to_internal_value(data)):
            self.fail("invalid")
        return value


def _numbers(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(), **options)


def _judgements(**options: Any) -> serializers.ListField:
    return serializers.ListField(
        child=FiniteField(min_value=0.11, max_value=9),
        min_length=1,
        max_length=max(SIZES),
        help_text="The matrix's upper triangle, row by row: S-O, S-D, O-D. Under 1, the second matters more.",
        **options,
    )


def _names(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(max_length=LONGEST_NAME), **options)


class SurveySerializer(serializers.ModelSerializer):
    criteria = _names(required=False, max_length=100, help_text="2 to 10 names; empty for S, O and D.")
    cr_limit = FiniteField(min_value=0.01, max_value=1, required=False, help_text="An answer counts under this CR.")

    class Meta:
        model = Survey
        fields = ["id", "project", "name", "question", "criteria", "method", "aggregation", "cr_limit", "closed_at"]
        read_only_fields = ["project", "closed_at"]


class ExpertSerializer(serializers.ModelSerializer):
    judgements = _judgements(required=False, allow_null=True)
    channel = serializers.ChoiceField(
        Channel.choices, read_only=True, allow_blank=True, help_text="Empty until answered."
    )

    class Meta:
        model = Expert
        fields = ["id", "survey", "name", "judgements", "channel", "answered_at", "exclusion", "link_expires_at"]
        read_only_fields = ["survey", "answered_at", "link_expires_at"]


class ExpertLinkSerializer(serializers.Serializer):
    expert = ExpertSerializer()
    secret = serializers.CharField(help_text="Given this once.")
    url = serializers.CharField()


class NewLinksSerializer(serializers.Serializer):
    links = ExpertLinkSerializer(many=True)


class LinkTermSerializer(serializers.Serializer):
    days = serializers.IntegerField(min_value=1, max_value=MOST_DAYS, default=DEFAULT_DAYS)


class NewExpertsSerializer(LinkTermSerializer):
    names = _names(min_length=1, max_length=MOST_EXPERTS)


class JudgementsSerializer(serializers.Serializer):
    judgements = _judgements()


class PaperAnswerSerializer(JudgementsSerializer):
    name = serializers.CharField(max_length=LONGEST_NAME)


class ConsistencySerializer(serializers.Serializer):
    cr = serializers.FloatField()
    consistent = serializers.BooleanField()
    explanation = serializers.ListField(child=serializers.CharField())
    conflicting = serializers.ListField(child=serializers.IntegerField(), help_text="Indexes of judgements.")


class QuestionnaireSerializer(serializers.Serializer):
    expert = serializers.CharField()
    question = serializers.CharField()
    criteria = _names()
    cr_limit = serializers.FloatField()
    open = serializers.BooleanField()
    judgements = _numbers(allow_null=True)


class SurveyAnswerSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    name = serializers.CharField()
    judgements = _numbers()
    weights = _numbers()
    cr = serializers.FloatField()
    excluded = serializers.CharField(help_text="Empty, `inconsistent` or `facilitator`.")
    reason = serializers.CharField(help_text="The facilitator's.")


class GroupWeightsSerializer(serializers.Serializer):
    method = serializers.ChoiceField(Method.choices)
    aggregation = serializers.ChoiceField(Aggregation.choices)
    weights = _numbers(allow_null=True)


class SurveyResultsSerializer(GroupWeightsSerializer):
    cr_limit = serializers.FloatField()
    consensus = serializers.FloatField(allow_null=True)
    answers = SurveyAnswerSerializer(many=True)
    variants = GroupWeightsSerializer(many=True)


class WeightingSerializer(serializers.ModelSerializer):
    survey = serializers.UUIDField(source="survey_id")
    weights = _numbers(read_only=True)

    class Meta:
        model = Weighting
        fields = ["survey", "rounded", "weights"]


class RankSpreadSerializer(serializers.Serializer):
    best = serializers.IntegerField()
    median = serializers.IntegerField()
    worst = serializers.IntegerField()
    top_chance = serializers.FloatField()


class WeightedRowSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    number = serializers.IntegerField()
    item = serializers.CharField()
    failure_mode = serializers.CharField()
    cause = serializers.CharField()
    severity = serializers.IntegerField(allow_null=True)
    occurrence = serializers.IntegerField(allow_null=True)
    detection = serializers.IntegerField(allow_null=True)
    rpn = serializers.IntegerField(allow_null=True)
    rpn_rank = serializers.IntegerField(allow_null=True)
    weighted_rpn = serializers.FloatField(allow_null=True)
    weighted_rank = serializers.IntegerField(allow_null=True)
    ap = serializers.CharField(allow_null=True)
    action_required = serializers.BooleanField(allow_null=True)
    spread = RankSpreadSerializer(allow_null=True, help_text="From the latest sensitivity analysis.")


class ResamplingSerializer(serializers.Serializer):
    draws = serializers.IntegerField(min_value=100, max_value=MOST_DRAWS, default=DEFAULTS["draws"])
    seed = serializers.IntegerField(min_value=0, max_value=2**31 - 1, default=DEFAULTS["seed"])
    top = serializers.IntegerField(min_value=1, max_value=200_000, default=DEFAULTS["top"])


class TurnSerializer(serializers.Serializer):
    criterion = serializers.IntegerField(help_text="0 for S, 1 for O, 2 for D.")
    rising = serializers.BooleanField()
    weight = serializers.FloatField()
    rating = serializers.ListField(child=serializers.IntegerField(), help_text="The S, O and D that then come first.")


class SensitivitySerializer(ResamplingSerializer):
    survey = serializers.UUIDField(source="survey_id")
    rounded = serializers.BooleanField()
    ran_at = serializers.DateTimeField()
    turns = TurnSerializer(many=True)


class RankingSerializer(serializers.Serializer):
    weighting = WeightingSerializer()
    rows = WeightedRowSerializer(many=True)
    sensitivity = SensitivitySerializer(allow_null=True)
    outdated = serializers.ListField(child=serializers.CharField(), help_text="Why the sensitivity is out of date.")


class AhpInputSerializer(serializers.Serializer):
    judges = serializers.ListField(child=_judgements(), min_length=1, max_length=MOST_EXPERTS)
    method = serializers.ChoiceField(Method.choices, default=Method.COLUMN_MEAN.value)
    aggregation = serializers.ChoiceField(Aggregation.choices, default=Aggregation.MEAN_OF_WEIGHTS.value)
    cr_limit = FiniteField(min_value=0.01, max_value=1, default=0.2)

    def validate_judges(self, judges: list[list[float]]) -> list[list[float]]:
        if len(judges[0]) not in SIZES or any(len(each) != len(judges[0]) for each in judges):
            message = _("Every judge needs the same number of judgements, one of: %(counts)s.")
            raise serializers.ValidationError(message % {"counts": ", ".join(map(str, SIZES))})
        return judges


class AhpSerializer(serializers.Serializer):
    weights = _numbers(help_text="Of all the judges, consistent or not.")
    judge_weights = serializers.ListField(child=_numbers())
    judge_cr = _numbers()
    judge_lambda_max = _numbers()
    judge_consistent = serializers.ListField(child=serializers.BooleanField())
    consensus = serializers.FloatField(allow_null=True)


class WeightedRpnInputSerializer(serializers.Serializer):
    weights = serializers.ListField(child=FiniteField(min_value=0, max_value=1), min_length=3, max_length=3)
    ratings = serializers.ListField(
        child=serializers.ListField(
            child=serializers.IntegerField(min_value=1, max_value=10), min_length=3, max_length=3
        ),
        max_length=100_000,
    )

    def validate_weights(self, weights: list[float]) -> list[float]:
        if abs(sum(weights) - 1) > 0.015:  # room for rounding to two decimals
            raise serializers.ValidationError(_("The weights add up to %(sum)g, and not to 1.") % {"sum": sum(weights)})
        return weights


class WeightedRpnSerializer(serializers.Serializer):
    scores = _numbers()
    ranks = serializers.ListField(child=serializers.IntegerField())
    rpn = serializers.ListField(child=serializers.IntegerField())
    rpn_ranks = serializers.ListField(child=serializers.IntegerField())
