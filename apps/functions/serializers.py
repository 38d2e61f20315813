from typing import Any

from rest_framework import serializers

from apps.web.filtering import WholeListSerializer

from .choices import Mark
from .marks import MOST_MARKS
from .methods.outline import MAX_NODES
from .models import Function, Item
from .trees import STEPS


def _typed(help_text: str) -> serializers.Field:
    return serializers.JSONField(required=False, allow_null=True, help_text=help_text)


def _ids(help_text: str) -> serializers.Field:
    return serializers.ListField(child=serializers.UUIDField(), min_length=1, max_length=MAX_NODES, help_text=help_text)


class FunctionNodeSerializer(serializers.ModelSerializer):
    depth = serializers.IntegerField(help_text="0 at the top.")

    class Meta:
        model: Any = Function
        fields = ["id", "parent", "position", "depth", "name"]


class ItemNodeSerializer(FunctionNodeSerializer):
    class Meta:
        model = Item
        fields = [
            *FunctionNodeSerializer.Meta.fields,
            *("part_number", "quantity", "failure_rate", "failure_rate_unit", "unit_cost"),
        ]


class FunctionTreeSerializer(WholeListSerializer):
    revision = serializers.IntegerField()
    results = FunctionNodeSerializer(many=True)


class ItemTreeSerializer(WholeListSerializer):
    revision = serializers.IntegerField()
    results = ItemNodeSerializer(many=True)


class NewFunctionSerializer(serializers.Serializer):
    id = serializers.UUIDField(required=False, help_text="Give one so that later records can name this one.")
    parent = serializers.UUIDField(required=False, allow_null=True)  # type: ignore[assignment]
    after = serializers.UUIDField(required=False, allow_null=True, help_text="A sibling; it decides the parent.")
    name = serializers.CharField(default="", allow_blank=True)


class NewItemSerializer(NewFunctionSerializer):
    part_number = serializers.CharField(required=False, allow_blank=True)
    quantity = _typed("A whole number; 1 unless given.")
    failure_rate = _typed("A number, or text with its unit, such as `12 FIT`.")
    failure_rate_unit = _typed("`per_million_hours`, `per_hour`, `fit` or `mtbf_hours`.")
    unit_cost = _typed("Send it as text to keep it exact.")


class NewFunctionsSerializer(serializers.Serializer):
    records = serializers.ListField(child=NewFunctionSerializer(), min_length=1, max_length=MAX_NODES)


class NewItemsSerializer(serializers.Serializer):
    records = serializers.ListField(child=NewItemSerializer(), min_length=1, max_length=MAX_NODES)


class NodeIdsSerializer(serializers.Serializer):
    ids = _ids("What stands under them goes with them.")


class MoveNodesSerializer(NodeIdsSerializer):
    step = serializers.ChoiceField(STEPS, required=False)
    parent = serializers.UUIDField(required=False, allow_null=True, help_text="Null is the top.")  # type: ignore[assignment]
    after = serializers.UUIDField(required=False)
    before = serializers.UUIDField(required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if len(attrs) != 2:
            raise serializers.ValidationError({"step": "Give exactly one of step, parent, after and before."})
        return attrs


class MergeNodesSerializer(serializers.Serializer):
    ids = _ids("The ones that go.")
    into = serializers.UUIDField(help_text="The one that stays.")


class CellMarkSerializer(serializers.Serializer):
    item = serializers.UUIDField()
    function = serializers.UUIDField()
    mark = serializers.ChoiceField(Mark.choices, allow_blank=True)
    expected = serializers.ChoiceField(Mark.choices, allow_blank=True, required=False)


class CellMarksSerializer(serializers.Serializer):
    cells = serializers.ListField(child=CellMarkSerializer(), min_length=1, max_length=MOST_MARKS)


class UndoStructureSerializer(serializers.Serializer):
    change = serializers.IntegerField(min_value=1, max_value=2**31 - 1, help_text="Its number.")
