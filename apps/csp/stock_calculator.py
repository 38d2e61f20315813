"""The route that optimises a stock and stores nothing."""

from collections.abc import Mapping
from dataclasses import asdict
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.web.api import Number, validated

from .classing import DAYS_A_YEAR
from .methods import limits

if TYPE_CHECKING:
    from .methods.backorders import Refused

#: It answers within the request, so it takes less than a plan's job does.
MOST_ITEMS, MOST_TOTAL_PIPELINE, MOST_WORK, MOST_SECONDS = 2000, 1_000_000, 10_000_000, 10
_EXAMPLE = {"items": [{"cost": 5000, "pipeline": 1}, {"cost": 1000, "pipeline": 4}], "systems": 10, "budget": 10000}


class _Amount(Number):
    """Keeps every digit of an amount that is sent as text."""

    def to_internal_value(self, data: Any) -> Any:
        return Decimal(str(data)) if super().to_internal_value(data) else Decimal(0)


def _days(help_text: str) -> Number:
    return Number(min_value=0, max_value=limits.MOST_YEARS * DAYS_A_YEAR, default=0, help_text=help_text)


class StockItemSerializer(serializers.Serializer):
    cost = _Amount(min_value=0, max_value=limits.MOST_COST, help_text="Of one unit, as a number or as text.")
    pipeline = Number(
        min_value=0,
        max_value=limits.MOST_PIPELINE,
        help_text="The fleet's mean demand during one resupply time; with `bases`, during the depot's turnaround.",
    )
    per_system = serializers.IntegerField(min_value=1, max_value=limits.MOST_PER_SYSTEM, default=1)
    minimum = serializers.IntegerField(min_value=0, max_value=limits.MOST_QUANTITY, default=0)
    fixed = serializers.IntegerField(min_value=0, max_value=limits.MOST_QUANTITY, required=False, allow_null=True)
    annual_demand = Number(
        min_value=0, max_value=limits.MOST_PIPELINE, required=False, help_text="The fleet's. Needed with `bases`."
    )
    repairable = serializers.BooleanField(default=True, help_text="Whether a base can repair it at all.")

    def validate_cost(self, cost: Decimal) -> Decimal:
        if 0 < float(cost) < limits.LEAST_COST:
            raise serializers.ValidationError(_("Enter 0, or at least 0.000001."))
        return cost

    def validate(self, item: dict[str, Any]) -> dict[str, Any]:
        if item.get("fixed") is not None and item["fixed"] < item["minimum"]:
            raise serializers.ValidationError({"fixed": _("The fixed quantity is below the minimum.")})
        return item


class StockBaseSerializer(serializers.Serializer):
    systems = serializers.IntegerField(min_value=1, max_value=limits.MOST_SYSTEMS)
    repair_share = Number(min_value=0, max_value=1, default=0, help_text="Of failures that the base repairs itself.")
    repair_days = _days("Of a repair at the base.")
    shipping_days = _days("From ordering a unit that the depot has to receiving it.")


class SparesOptimumInputSerializer(serializers.Serializer):
    items = serializers.ListSerializer[Any](child=StockItemSerializer(), allow_empty=False, max_length=MOST_ITEMS)
    systems = serializers.IntegerField(min_value=1, max_value=limits.MOST_SYSTEMS)
    budget = _Amount(min_value=0, max_value=limits.MOST_BUDGET, required=False, help_text="Give this or the target.")
    target_availability = Number(required=False, help_text="Above 0 and below 1. Asks for the least cost.")
    maximise_availability = serializers.BooleanField(
        default=False, help_text="Spends the budget for the highest availability, not the fewest backorders."
    )
    bases = serializers.ListSerializer[Any](
        child=StockBaseSerializer(), required=False, max_length=limits.MOST_BASES, help_text="Without any, one site."
    )
    time_limit = Number(min_value=0, max_value=MOST_SECONDS, default=5, help_text="Seconds for the proof.")

    def validate_target_availability(self, target: float) -> float:
        if not 0 < target < 1:
            raise serializers.ValidationError(_("Enter a probability above 0 and below 1."))
        return target

    def validate(self, sent: dict[str, Any]) -> dict[str, Any]:
        if ("budget" in sent) == ("target_availability" in sent):
            raise serializers.ValidationError({"budget": _("Give either a budget or a target availability.")})
        if sum(item["pipeline"] for item in sent["items"]) > MOST_TOTAL_PIPELINE:
            raise serializers.ValidationError({"items": _("The pipelines may add to 1,000,000 at most.")})
        if bases := sent.get("bases"):
            if sum(base["systems"] for base in bases) != sent["systems"]:
                raise serializers.ValidationError({"bases": _("The systems at the bases must add up to the fleet.")})
            lacking = {"annual_demand": [_("This field is required.")]}
            errors: Any = {at: lacking for at, item in enumerate(sent["items"]) if "annual_demand" not in item}
            if errors:
                raise serializers.ValidationError({"items": errors})
        return sent


class StockPlacementSerializer(serializers.Serializer):
    depot = serializers.IntegerField()
    bases = serializers.ListField(child=serializers.IntegerField())


class StockCurvePointSerializer(serializers.Serializer):
    cost = serializers.FloatField()
    backorders = serializers.FloatField()
    availability = serializers.FloatField()


class CalculatedSparesOptimumSerializer(serializers.Serializer):
    stock = serializers.ListField(child=serializers.IntegerField(), help_text="In the order of the items.")
    cost = serializers.CharField(help_text="Exact.")
    backorders = serializers.FloatField()
    availability = serializers.FloatField()
    item_backorders = serializers.ListField(child=serializers.FloatField())
    proven = serializers.BooleanField(help_text="Whether it is certain that no stock does better.")
    bound = serializers.FloatField(help_text="The backorders, availability or cost that no stock can beat.")
    gap = serializers.FloatField(help_text="From the answer to the bound, as a share.")
    placements = StockPlacementSerializer(many=True, help_text="Of each item. Empty for one site.")
    curve = StockCurvePointSerializer(many=True, help_text="At most 200 points of the marginal curve.")
    method_version = serializers.IntegerField()


def _optimised(sent: Mapping[str, Any]) -> dict[str, Any]:
    from .methods import metric
    from .methods.backorders import Item, one_site
    from .methods.curve import marginal_curve
    from .methods.optimum import METHOD_VERSION, best_stock, least_cost

    items = [Item(**each) for each in sent["items"]]
    bases = [
        metric.Base(
            each["systems"],
            each["repair_share"],
            each["repair_days"] / DAYS_A_YEAR,
            each["shipping_days"] / DAYS_A_YEAR,
        )
        for each in sent.get("bases", ())
    ]
    model = metric.depot_and_bases(items, bases, most_work=MOST_WORK) if bases else one_site(items, sent["systems"])
    if "budget" not in sent:
        found = least_cost(model, sent["target_availability"], sent["time_limit"])
    elif sent["maximise_availability"]:
        found = best_stock(model, sent["budget"], sent["time_limit"], objective="availability")
    else:
        found = best_stock(model, sent["budget"], sent["time_limit"])
    return asdict(found) | {
        "cost": f"{found.cost.normalize():f}",
        "placements": [metric.place(item, bases, n) for item, n in zip(items, found.stock, strict=True) if bases],
        "curve": marginal_curve(model).points(past_cost=float(found.cost)),
        "method_version": METHOD_VERSION,
    }


def _errors(refused: "Refused") -> dict[str, Any]:
    if refused.reason == "below_required":
        message = _("The minimum and fixed quantities alone cost %(cost)s.")
        return {"budget": [message % {"cost": f"{Decimal(refused.limit or 0).normalize():,f}"}]}
    if refused.reason == "unreachable":
        message = _("No stock reaches this. The highest availability is %(best)s.")
        return {"target_availability": [message % {"best": f"{refused.limit:.10g}"}]}
    # The serializer has checked every range, which leaves only the size.
    if refused.item is None:
        return {"items": [_("This is too much to work out at once. Send fewer items, or use a plan's optimiser.")]}
    return {"items": {refused.item: {"pipeline": [_("This item's demand is too large for a depot with bases.")]}}}


class SparesOptimum(APIView):
    """The best stock for a budget, or the least cost for an availability. Stores nothing."""

    @extend_schema(
        request=SparesOptimumInputSerializer,
        responses=CalculatedSparesOptimumSerializer,
        examples=[OpenApiExample("A budget between two points of the curve", _EXAMPLE, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        from .methods.backorders import Refused  # NumPy is slow to import

        try:
            found = _optimised(validated(SparesOptimumInputSerializer, request))
        except Refused as refused:
            raise serializers.ValidationError(_errors(refused)) from refused
        return Response(CalculatedSparesOptimumSerializer(found).data)


routes = [path("calc/spares-optimum/", SparesOptimum.as_view())]
