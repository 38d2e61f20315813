"""Surveys and their experts, for the project's members."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.report.api import ReportExportSerializer
from apps.jobs.api import StartedSerializer
from apps.jobs.services import start
from apps.projects import access
from apps.projects.downloads import Download
from apps.projects.ledger import consistent_read
from apps.projects.models import Project, Role
from apps.reports.serializers import ReportSerializer, as_json
from apps.tables.writing import Table
from apps.web.api import validated
from apps.web.filtering import filtered, flag

from .. import links, services
from ..exporting import table_of
from ..models import Expert, Survey
from ..reports.files import EXPORT_JOB
from ..reports.survey import survey_report
from ..results import consistency, results_of
from . import shapes


def _link(request: Request, expert: Expert, secret: str) -> dict[str, Any]:
    return {"expert": shapes.ExpertSerializer(expert).data, "secret": secret, "url": links.url_of(request, secret)}


@filtered("name", open=flag(source="closed_at__isnull"))
class Surveys(generics.ListAPIView):
    """A project's AHP surveys."""

    serializer_class = shapes.SurveySerializer
    queryset = Survey.objects.none()

    def get_queryset(self) -> QuerySet[Survey]:
        return access.find_project(user_of(self.request), self.kwargs["pk"]).surveys.order_by("id")

    @extend_schema(responses={201: shapes.SurveySerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        survey = services.create_survey(
            user, access.find_project(user, pk), **validated(self.serializer_class, request)
        )
        return Response(self.serializer_class(survey).data, status=201)


class SurveyDetail(APIView):
    """A closed survey can be neither changed nor deleted."""

    serializer_class = shapes.SurveySerializer

    def get(self, request: Request, pk: UUID) -> Response:
        return Response(self.serializer_class(services.find_survey(user_of(request), pk)).data)

    def patch(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        survey = services.find_survey(user, pk)
        survey = services.update_survey(user, survey, **validated(self.serializer_class, request, partial=True))
        return Response(self.serializer_class(survey).data)

    def delete(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        services.delete_survey(user, services.find_survey(user, pk))
        return Response(status=204)


class Close(APIView):
    @extend_schema(request=None, responses=shapes.SurveyResultsSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        """Freezes the weights with their method and answers, for good."""
        user = user_of(request)
        return Response(results_of(services.close_survey(user, services.find_survey(user, pk))))


class SurveyResults(APIView):
    @extend_schema(responses=shapes.SurveyResultsSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """Each expert's weights and CR, who is excluded, and the group's weights by every method."""
        with consistent_read():
            return Response(results_of(services.find_survey(user_of(request), pk)))


@filtered("name")
class Experts(generics.ListAPIView):
    """A survey's experts. Adding some gives a personal link for each."""

    serializer_class = shapes.ExpertSerializer
    queryset = Expert.objects.none()

    def get_queryset(self) -> QuerySet[Expert]:
        return services.find_survey(user_of(self.request), self.kwargs["pk"]).experts.all()

    @extend_schema(request=shapes.NewExpertsSerializer, responses={201: shapes.NewLinksSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        made = links.invite(user, services.find_survey(user, pk), **validated(shapes.NewExpertsSerializer, request))
        return Response({"links": [_link(request, *each) for each in made]}, status=201)


class ExpertDetail(APIView):
    """An `exclusion` is the reason why the expert's answer does not count."""

    serializer_class = shapes.ExpertSerializer

    def patch(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        expert = services.find_expert(user, pk)
        expert = services.update_expert(user, expert, **validated(self.serializer_class, request, partial=True))
        return Response(self.serializer_class(expert).data)

    def delete(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        services.remove_expert(user, services.find_expert(user, pk))
        return Response(status=204)


class ExpertLink(APIView):
    @extend_schema(request=shapes.LinkTermSerializer, responses={201: shapes.ExpertLinkSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Gives a new link, and ends the old one."""
        user = user_of(request)
        made = links.renew(user, services.find_expert(user, pk), **validated(shapes.LinkTermSerializer, request))
        return Response(_link(request, *made), status=201)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: UUID) -> Response:
        """Revokes the link. An answer that was given stays."""
        user = user_of(request)
        links.revoke(user, services.find_expert(user, pk))
        return Response(status=204)


class PaperAnswers(APIView):
    @extend_schema(request=shapes.PaperAnswerSerializer, responses=shapes.SurveyResultsSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        """Enters a paper answer. It replaces that of the expert so named, or adds the expert."""
        user = user_of(request)
        survey, sent = services.find_survey(user, pk), validated(shapes.PaperAnswerSerializer, request)
        services.enter_answers(user, survey, {sent["name"]: sent["judgements"]})
        return Response(results_of(survey))


def checked(survey: Survey, request: Request) -> Response:
    judgements = validated(shapes.JudgementsSerializer, request)["judgements"]
    return Response(consistency(survey, services.checked_judgements(survey, judgements)))


class Check(APIView):
    @extend_schema(request=shapes.JudgementsSerializer, responses=shapes.ConsistencySerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        """The CR of some judgements, and which of them conflict. Stores nothing."""
        return checked(services.find_survey(user_of(request), pk), request)


class AnswersFile(Download):
    """The answers, in the form that the import reads."""

    def find(self, request: Request, pk: UUID) -> tuple[Project, Survey]:
        survey = services.find_survey(user_of(request), pk)
        return survey.project, survey

    def table(self, survey: Survey) -> Table:
        return table_of(survey)


class SurveyReport(APIView):
    @extend_schema(responses=ReportSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """The results as a report's blocks."""
        with consistent_read():
            return Response(as_json(survey_report(services.find_survey(user_of(request), pk))))


class SurveyExports(APIView):
    @extend_schema(request=ReportExportSerializer, responses={202: StartedSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Writes the report to a file. The job's result is `{url, warnings}`; it lasts a day."""
        user = user_of(request)
        survey = services.find_survey(user, pk)
        asked = {"survey": str(pk), **validated(ReportExportSerializer, request)}
        return Response({"job": start(user, survey.project, EXPORT_JOB, asked, role=Role.VIEWER).pk}, status=202)
