"""Routes that calculate and store nothing."""

from math import prod

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.web.api import validated

from ..methods.weighted import ranks, score
from . import shapes


class Ahp(APIView):
    @extend_schema(request=shapes.AhpInputSerializer, responses=shapes.AhpSerializer)
    def post(self, request: Request) -> Response:
        """Each judge's weights and consistency ratio, and the group's weights."""
        from ..methods.priorities import consensus, group_weights, priorities  # numpy is slow to import

        sent = validated(shapes.AhpInputSerializer, request)
        own = priorities(sent["judges"], sent["method"])
        return Response(
            {
                "weights": group_weights(sent["judges"], sent["method"], sent["aggregation"]),
                "judge_weights": [each.weights for each in own],
                "judge_cr": [each.cr for each in own],
                "judge_lambda_max": [each.lambda_max for each in own],
                "judge_consistent": [each.cr < sent["cr_limit"] for each in own],
                "consensus": consensus([each.weights for each in own]),
            }
        )


class WeightedRpn(APIView):
    @extend_schema(request=shapes.WeightedRpnInputSerializer, responses=shapes.WeightedRpnSerializer)
    def post(self, request: Request) -> Response:
        """wS x S + wO x O + wD x D for each rating, beside the classic RPN. Ties share a rank."""
        sent = validated(shapes.WeightedRpnInputSerializer, request)
        scores, rpn = [score(sent["weights"], each) for each in sent["ratings"]], list(map(prod, sent["ratings"]))
        shown = [round(each, 10) for each in scores]
        return Response({"scores": shown, "ranks": ranks(scores), "rpn": rpn, "rpn_ranks": ranks(rpn)})
