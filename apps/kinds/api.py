from math import fsum
from uuid import UUID

from django.http import Http404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.methods.criticality import is_whole, item_criticality, mode_criticality, rounded
from apps.failures.report.api import ReportExportSerializer, ReportQuerySerializer
from apps.jobs.api import StartedSerializer
from apps.jobs.services import start
from apps.projects.ledger import consistent_read
from apps.projects.models import Role
from apps.reports.pdf.limits import check_rows
from apps.reports.serializers import ReportSerializer, as_json
from apps.web.api import validated

from . import exports
from . import serializers as shapes
from .control_plan import read_control_plan
from .criticality import read_criticality
from .criticality_report import criticality_report
from .finding import CONTROL_PLAN, CRITICALITY, SEVEN_STEPS, find_for
from .steps import STEPS, read_step


class CalculateCriticality(APIView):
    """Cm of each mode of one item, and its Cr in each severity class (MIL-STD-1629A, Task 102). Stores nothing."""

    @extend_schema(request=shapes.CriticalityInputSerializer, responses=shapes.CalculatedCriticalitySerializer)
    def post(self, request: Request) -> Response:
        sent = validated(shapes.CriticalityInputSerializer, request)
        modes = [{"failure_rate": sent["failure_rate"], "time": sent["time"], **mode} for mode in sent["modes"]]
        cms = [
            mode_criticality(each["beta"], each["alpha"], each["failure_rate"], each["time"]) or 0.0 for each in modes
        ]
        cr = item_criticality(zip((each["severity_class"] for each in modes), cms, strict=True))
        alpha_sum = rounded(fsum(each["alpha"] for each in modes))
        warnings = [] if is_whole(alpha_sum) else [_("α does not add to 1")]
        return Response({"cm": cms, "cr": cr, "alpha_sum": alpha_sum, "warnings": warnings})


class Criticality(APIView):
    """An FMECA's modes with their Cm, and its items ranked by Cr."""

    @extend_schema(responses=shapes.CriticalitySerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        with consistent_read():
            worksheet = find_for(CRITICALITY, user_of(request), pk)
            found = read_criticality(worksheet)
        modes, items = list(map(vars, found.modes)), list(map(vars, found.items))
        return Response({"revision": worksheet.project.revision, "modes": modes, "items": items})


class CriticalityReport(APIView):
    """The Criticality tab as blocks, the matrix among them."""

    @extend_schema(parameters=[ReportQuerySerializer], responses=ReportSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        with consistent_read():
            worksheet = find_for(CRITICALITY, user_of(request), pk)
            return Response(as_json(criticality_report(worksheet, validated(ReportQuerySerializer, request)["limit"])))


class ControlPlan(APIView):
    """A process FMEA's control plan: a line for each cause. Its cells are the worksheet's."""

    @extend_schema(responses=shapes.ControlPlanSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        with consistent_read():
            worksheet = find_for(CONTROL_PLAN, user_of(request), pk)
            return Response({"revision": worksheet.project.revision, "lines": read_control_plan(worksheet)})


class Exports(APIView):
    """Writes the view, with every row, to a file. The job's result is `{url, warnings}`; it lasts a day."""

    view = ""

    @extend_schema(request=ReportExportSerializer, responses={202: StartedSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        worksheet = find_for(self.view, user, pk)
        parameters = {"worksheet": str(pk), "view": self.view, **validated(ReportExportSerializer, request)}
        check_rows(worksheet.rows.count(), parameters["format"])
        return Response(
            {"job": start(user, worksheet.project, exports.JOB, parameters, role=Role.VIEWER).pk}, status=202
        )


class Step(APIView):
    """One of the seven steps of AIAG & VDA, as a table."""

    @extend_schema(parameters=[shapes.StepQuerySerializer], responses=shapes.AnalysisStepSerializer)
    def get(self, request: Request, pk: UUID, number: int) -> Response:
        with consistent_read():
            worksheet = find_for(SEVEN_STEPS, user_of(request), pk)
            if number not in STEPS:
                raise Http404(_("The steps are numbered 1 to 7."))
            asked, step = validated(shapes.StepQuerySerializer, request), read_step(worksheet, number)
        sources = step.sources[asked["offset"] : asked["offset"] + asked["limit"]]
        return Response(
            {
                "revision": worksheet.project.revision,
                "name": str(STEPS[number][0]),
                "headings": [each.label for each in step.headings],
                "count": len(step.sources),
                "results": [[entry._asdict() for entry in step.line(each)] for each in sources],
            }
        )
