"""What an expert's link can do. Its secret stands in for an account."""

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.web.api import validated

from .. import links
from ..models import Expert
from . import shapes
from .surveys import checked


class _ByLink(APIView):
    authentication_classes = ()
    permission_classes = ()


def _questionnaire(expert: Expert) -> Response:
    survey = expert.survey
    asked = {"question": survey.question, "criteria": survey.names, "cr_limit": survey.cr_limit}
    own = {"expert": expert.name, "judgements": expert.judgements}
    return Response({**asked, **own, "open": links.is_open(survey)}, headers={"Cache-Control": "no-store"})


class Questionnaire(_ByLink):
    """The question, and this expert's own answer."""

    @extend_schema(responses=shapes.QuestionnaireSerializer)
    def get(self, request: Request, secret: str) -> Response:
        return _questionnaire(links.find(secret))

    @extend_schema(request=shapes.JudgementsSerializer, responses=shapes.QuestionnaireSerializer)
    def put(self, request: Request, secret: str) -> Response:
        return _questionnaire(links.answer(secret, validated(shapes.JudgementsSerializer, request)["judgements"]))


class OwnCheck(_ByLink):
    @extend_schema(request=shapes.JudgementsSerializer, responses=shapes.ConsistencySerializer)
    def post(self, request: Request, secret: str) -> Response:
        """The CR of some judgements, and which of them conflict. Stores nothing."""
        return checked(links.find(secret).survey, request)
