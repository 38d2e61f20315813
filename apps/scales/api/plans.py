from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.projects import access
from apps.projects.api import written
from apps.projects.serializers import WrittenSerializer
from apps.web.api import validated

from .. import plans


def _texts(*, allow_null: bool = False) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(allow_blank=True), allow_null=allow_null, max_length=200)


class ManagementPlansSerializer(serializers.Serializer):
    plans = serializers.DictField(child=_texts(), help_text="By failure category: S, R, M and O.")
    changed = serializers.ListField(child=serializers.CharField(), help_text="Categories that have their own plans.")


class ManagementPlansEditSerializer(serializers.Serializer):
    plans = serializers.DictField(child=_texts(allow_null=True), help_text="Null restores a category's built-in plans.")
    expected = serializers.DictField(child=_texts(), required=False, help_text="The plans as you last read them.")


class ManagementPlans(APIView):
    """Each failure category's management plans. A category that a PATCH does not name stays as it is."""

    @extend_schema(responses=ManagementPlansSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        own = plans.own_plans(access.find_project(user_of(request), pk))
        return Response({"plans": plans.built_in_plans() | own, "changed": sorted(own)})

    @extend_schema(request=ManagementPlansEditSerializer, responses=WrittenSerializer)
    def patch(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        project = access.find_project(user, pk)
        return written(plans.set_management_plans(user, project, **validated(ManagementPlansEditSerializer, request)))
