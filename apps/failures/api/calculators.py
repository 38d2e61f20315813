"""Routes that calculate and store nothing."""

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.web.api import validated

from .. import serializers as shapes
from ..methods.priority import TABLES
from ..methods.ratings import Rating, assess


class ActionPriority(APIView):
    """RPN, AP and required action for each rating. Stores nothing."""

    @extend_schema(request=shapes.ActionPriorityInputSerializer, responses=shapes.ActionPrioritySerializer)
    def post(self, request: Request) -> Response:
        sent = validated(shapes.ActionPriorityInputSerializer, request)
        results = [assess(Rating(*rating), TABLES[sent["table"]]) for rating in sent["ratings"]]
        columns = {name: [getattr(each, name) for each in results] for name in ("rpn", "ap", "action_required")}
        return Response({"table": sent["table"], **columns})
