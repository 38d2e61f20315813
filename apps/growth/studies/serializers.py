"""The shapes of the studies' and scenarios' REST routes."""

from math import prod
from typing import Any, cast

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from drf_spectacular.utils import OpenApiExample, extend_schema_field, extend_schema_serializer
from rest_framework import serializers

from apps.reports.serializers import serializer_for
from apps.web.api import Number

from ..methods import study_settings as limits
from ..methods.study_results import StudyResults
from ..models import GrowthModel, Scenario, Study
from ..services.scenarios import FIELDS, MOST_SCENARIOS
from ..staleness import reasons
from .inputs import NUMBERS
from .wording import DISTRIBUTIONS, MEASURES

_MOST_TIMES = 15


class _Numbers(serializers.ListField):
    """Refuses a long list before reading it, and gives its errors as a list, as any other field does."""

    def __init__(self, least: int, most: int, **options: Any) -> None:
        super().__init__(child=Number(), min_length=least, max_length=most, **options)

    def run_child_validation(self, data: Any) -> list[float]:
        if len(data) > (self.max_length or 0):
            raise serializers.ValidationError(_("Enter at most %(most)s values.") % {"most": f"{self.max_length:,}"})
        try:
            return super().run_child_validation(data)
        except serializers.ValidationError as error:
            place = min(cast(dict[int, Any], error.detail))
            message = _("Value %(number)s is not a number.") % {"number": place + 1}
            raise serializers.ValidationError(message) from None


def _values(help_text: str) -> _Numbers:
    messages = {"min_length": gettext_lazy("Enter at least one value.")}
    return _Numbers(1, limits.MOST_VALUES, required=False, help_text=help_text, error_messages=messages)


def _range(help_text: str) -> _Numbers:
    messages = {"min_length": gettext_lazy("Enter the lowest and the highest value.")}
    return _Numbers(2, 2, required=False, help_text=f"{help_text} Lowest, then highest.", error_messages=messages)


def _example(value: dict[str, Any]) -> Any:
    return extend_schema_serializer(examples=[OpenApiExample("Example", value, request_only=True)])


@_example({"fix_effectiveness_values": [0.5, 0.6, 0.7, 0.8], "measure": "needed", "draws": 1_000_000, "seed": 7})
class StudySettingsSerializer(serializers.Serializer):
    """Whatever is left out is suggested from the plan."""

    initial_ratio_values = _values("The sweep of the initial value over the goal.")
    management_strategy_values = _values("The sweep of MS.")
    fix_effectiveness_values = _values("The sweep of d.")
    length_values = _values("The sweep of T, in trials or hours.")
    measure = serializers.ChoiceField(list(MEASURES.items()), required=False, help_text="The tornado's.")
    map_x = serializers.ChoiceField(limits.MAP_AXES, required=False)
    map_x_range = _range("Across the map.")
    map_y = serializers.ChoiceField(limits.MAP_AXES, required=False)
    map_y_range = _range("Up the map.")
    initial_range = _range("Of the Monte Carlo's initial reliability or MTBF.")
    management_strategy_range = _range("Of its MS.")
    fix_effectiveness_range = _range("Of its d.")
    distribution = serializers.ChoiceField(list(DISTRIBUTIONS.items()), required=False)
    draws = serializers.IntegerField(min_value=limits.LEAST_DRAWS, max_value=limits.MOST_DRAWS, required=False)
    seed = serializers.IntegerField(min_value=0, max_value=limits.MOST_SEED, required=False)
    band = Number(min_value=0.5, max_value=0.999, required=False, help_text="The share of draws inside the band.")


class StudySummarySerializer(serializers.ModelSerializer):
    inputs = serializer_for(limits.StudyInputs)()
    settings = StudySettingsSerializer()
    out_of_date = serializers.SerializerMethodField(help_text="Why. Empty for a study that is up to date.")

    class Meta:
        model = Study
        fields = ["id", "plan", "created_at", "author", "method_version", "inputs", "settings", "out_of_date"]

    def get_out_of_date(self, study: Study) -> list[str]:
        return reasons(study, study.plan)


@extend_schema_field(serializer_for(StudyResults))
class _Results(serializers.JSONField):
    pass


class StudySerializer(StudySummarySerializer):
    results = _Results()

    class Meta(StudySummarySerializer.Meta):
        fields = [*StudySummarySerializer.Meta.fields, "results"]


@_example({"change": 42})
class StudyUndoSerializer(serializers.Serializer):
    change = serializers.IntegerField(min_value=1, max_value=2**31 - 1, help_text="Its number in the change log.")


class GrowthScenarioSerializer(serializers.ModelSerializer):
    """An input that is null follows the plan's."""

    class Meta:
        model = Scenario
        fields = ["id", *FIELDS]


@extend_schema_field({"oneOf": [{"type": "number"}, {"type": "string"}]})
class _Typed(serializers.JSONField):
    """A number, or one as typed. The service checks it."""


class NewGrowthScenarioSerializer(serializers.Serializer):
    id = serializers.UUIDField(required=False)
    name = serializers.CharField(required=False, allow_blank=True, max_length=60)

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {name: _Typed(required=False, allow_null=True) for name in NUMBERS}


@_example({"records": [{"name": "Twice the trials", "length": 30}, {"name": "Weak fixes", "fix_effectiveness": 0.6}]})
class NewGrowthScenariosSerializer(serializers.Serializer):
    records = NewGrowthScenarioSerializer(many=True, min_length=1, max_length=MOST_SCENARIOS)  # type: ignore[call-arg]


@_example({"ids": ["01890a5d-ac96-774b-bcce-b302099a8057"]})
class GrowthScenarioIdsSerializer(serializers.Serializer):
    ids = serializers.ListField(child=serializers.UUIDField(), min_length=1, max_length=100)


@_example(
    {"initial": [0.56, 0.64], "goal": [0.8], "length": [15, 30], "management_strategy": [0.95]}
    | {"fix_effectiveness": [0.6, 0.7], "at": [5, 10]}
)
class PM2SweepInputSerializer(serializers.Serializer):
    """Every combination of the five lists is planned, 100,000 at most."""

    model = serializers.ChoiceField(GrowthModel.choices, default="discrete")
    at = _Numbers(0, _MOST_TIMES, default=list, help_text="Trials or hours at which to read each curve.")

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {name: _Numbers(1, 1000) for name in NUMBERS}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if prod(len(attrs[name]) for name in NUMBERS) > limits.MOST_SCENARIOS:
            longest = max(NUMBERS, key=lambda name: len(attrs[name]))
            raise serializers.ValidationError({longest: _("The lists make more than 100,000 combinations.")})
        if not all((attrs["model"] == "discrete") <= each <= 1e9 for each in attrs["at"]):
            raise serializers.ValidationError({"at": _("Count trials from 1 or hours from 0, up to 1,000,000,000.")})
        return attrs


def _column() -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(allow_null=True))


class PM2SweepSerializer(serializers.Serializer):
    """An entry for each combination. `initial` changes slowest, then `goal`, `length`, MS and d."""

    obstacle = serializers.ListField(child=serializers.CharField(), help_text="Empty for a feasible plan.")
    growth_potential = _column()
    shape = _column()
    values = serializers.ListField(child=_column(), help_text="At each of `at`.")
