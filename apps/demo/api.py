from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.projects.serializers import ProjectSerializer

from .services import build_demo


class DemoProject(APIView):
    @extend_schema(request=None, responses={201: ProjectSerializer})
    def post(self, request: Request) -> Response:
        """Adds a demo project that you own, in the language of Accept-Language."""
        return Response(ProjectSerializer(build_demo(user_of(request))).data, status=201)
