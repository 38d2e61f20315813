"""REST routes of the production sheets."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.db.models import Q
from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_view, inline_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.choices import Kind
from apps.failures.models import Row
from apps.failures.report.api import ReportExportSerializer
from apps.failures.services.worksheets import find_worksheet
from apps.jobs.api import StartedSerializer
from apps.jobs.services import start
from apps.projects import access
from apps.projects.api import IDEMPOTENCY_KEY, idempotency, written
from apps.projects.downloads import Download
from apps.projects.edits import RecordEditsSerializer
from apps.projects.ledger import Writer, consistent_read
from apps.projects.models import Project, Role
from apps.projects.serializers import WrittenSerializer
from apps.reports import blocks
from apps.reports.serializers import ReportSerializer, as_json
from apps.tables.writing import Table
from apps.web.api import ConflictSerializer, validated
from apps.web.filtering import Filters, among, day, exact, one_id, page_fields

from .. import exporting, listing
from ..assessing import read_sheet
from ..loop import Loop, design_rows
from ..models import Fault, RiskRow, RowKind
from ..reports.row import blocks_of
from ..reports.sheet import FILE_LIMIT, read_report
from ..services import deleting, evidence, missed, rows, settings
from . import serializers as shapes

_MOST_FOUND = 50
_ROWS = Filters(
    "reference",
    "item",
    "failure_mode",
    "cause",
    reference=exact(),
    kind=among(RowKind.values),
    risk=among("HML"),
    worksheet=one_id(),
)
_LOTS = Filters("name", "item", name=exact())
_MISSED = Filters("item", "failure_mode")
_FAULTS = Filters(
    "subject__item",
    "subject__failure_mode",
    "lot__name",
    record=exact(),
    subject=one_id(),
    since=day(source="date__gte", help_text="Found on this day or later."),
    until=day(source="date__lte", help_text="Found on this day or earlier."),
)


def _project(request: Request, pk: UUID) -> Project:
    return access.find_project(user_of(request), pk)


def _list_of(each: type[serializers.Serializer], **more: Any) -> Any:
    name = each.__name__.removesuffix("Serializer")
    return inline_serializer(
        f"{name}List", {"revision": serializers.IntegerField(), "results": each(many=True), **more}
    )


def _writes(request: Any, summary: str | None = None, status: int = 200) -> Any:
    responses = {status: WrittenSerializer, 409: ConflictSerializer}
    return extend_schema(request=request, parameters=[IDEMPOTENCY_KEY], responses=responses, description=summary)


def _write(shape: type[serializers.Serializer], service: Callable[..., Writer], summary: str) -> type[APIView]:
    """A route that hands its body to a service: a lone field as its value, and several by name."""

    class Write(APIView):
        @_writes(shape, summary)
        def post(self, request: Request, pk: UUID) -> Response:
            place, asked = (user_of(request), _project(request, pk)), validated(shape, request)
            lone, named = (asked.values(), {}) if len(asked) == 1 else ((), asked)
            return written(service(*place, *lone, **named, once=idempotency(request)))

    return Write


class Rows(APIView):
    @extend_schema(parameters=[_ROWS.paged_query], responses=_list_of(shapes.ProductionRowSerializer, **page_fields()))
    def get(self, request: Request, pk: UUID) -> Response:
        """Every row, assessed as things stand."""
        with consistent_read():
            project, sheet = _project(request, pk), read_sheet(pk)
            loop = Loop(sheet)
        return Response(
            {"revision": project.revision, **_ROWS.page(request, [listing.row(r, loop.tie(r)) for r in sheet.rows])}
        )

    @_writes(shapes.NewProductionRowsSerializer, status=201)
    def post(self, request: Request, pk: UUID) -> Response:
        """Adds rows that carry their own figures, all or none."""
        project, records = _project(request, pk), validated(shapes.NewProductionRowsSerializer, request)["records"]
        writer = rows.add(user_of(request), project, records, once=idempotency(request))
        made = writer.change.as_dict()["operations"] if writer.change else []
        return written(writer, 201, ids=[each["id"] for each in made])


class Records(APIView):
    @extend_schema(request=shapes.ProductionRecordsSerializer, responses=shapes.ProductionSentSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        """Stores lots and fault records, all or none. A record that is sent again counts once; a changed one replaces
        the old. It is known by its lot and `record`, or without one by its lot, row and date."""
        project = _project(request, pk)
        # A serializer would take ten times as long over 100,000 records as the service's own checks.
        records = request.data.get("records") if isinstance(request.data, dict) else None
        if not (records and isinstance(records, list) and all(isinstance(each, dict) for each in records)):
            raise serializers.ValidationError({"records": [_("Send a list of records.")]})
        writer, outcome = evidence.send(user_of(request), project, records)
        return written(writer, **outcome)


class Lots(APIView):
    @extend_schema(parameters=[_LOTS.paged_query], responses=_list_of(shapes.ProductionLotSerializer, **page_fields()))
    def get(self, request: Request, pk: UUID) -> Response:
        """By date, each with the sums of its fault records."""
        with consistent_read():
            return Response({"revision": _project(request, pk).revision, **_LOTS.page(request, listing.lots(pk))})


class Faults(APIView):
    @extend_schema(
        parameters=[shapes.FaultQuerySerializer, _FAULTS.query],
        responses=_list_of(shapes.ProductionFaultSerializer, count=serializers.IntegerField()),
    )
    def get(self, request: Request, pk: UUID) -> Response:
        """The newest first."""
        with consistent_read():
            project, query = _project(request, pk), validated(shapes.FaultQuerySerializer, request)
            found = _FAULTS.narrow(request, Fault.objects.filter(project=project))
            found = found.filter(lot=query["lot"]) if "lot" in query else found
            found = found.filter(previous__isnull=False) if query["corrected"] else found
            page = listing.faults(pk, found, slice(query["offset"], query["offset"] + query["limit"]))
            return Response({"revision": project.revision, "count": found.count(), "results": page})


class Missed(APIView):
    @extend_schema(parameters=[_MISSED.paged_query], responses=_list_of(shapes.MissedFaultSerializer, **page_fields()))
    def get(self, request: Request, pk: UUID) -> Response:
        """Faults that belong to no one production row, the most frequent first."""
        with consistent_read():
            project, sheet = _project(request, pk), read_sheet(pk)
            return Response({"revision": project.revision, **_MISSED.page(request, listing.missed(sheet, Loop(sheet)))})


class DesignRows(APIView):
    @extend_schema(parameters=[shapes.DesignRowQuerySerializer], responses=_list_of(shapes.DesignRowSerializer))
    def get(self, request: Request, pk: UUID) -> Response:
        """The first 50 DFMEA rows that have every word of `q`, to tie a row or a fault to."""
        with consistent_read():
            project = _project(request, pk)
            names = dict(project.worksheets.filter(kind=Kind.DESIGN, archived=False).values_list("id", "name"))
            found = Row.objects.filter(worksheet__in=names).exclude(mode__text="")
            for word in validated(shapes.DesignRowQuerySerializer, request)["q"].split()[:8]:
                fits = Q(mode__text__icontains=word) | Q(cause__text__icontains=word)
                found = found.filter(fits | Q(mode__link__item__name__icontains=word))
            first = found.order_by("worksheet", "position", "id").values("pk")[:_MOST_FOUND]
            by_cause = {each.cause_id or each.id: each for each in design_rows(Row.objects.filter(pk__in=first))}
        results = [{"id": each.id, "name": each.name, "worksheet": names[each.worksheet]} for each in by_cause.values()]
        return Response({"revision": project.revision, "results": results})


class WorksheetEvidence(APIView):
    @extend_schema(responses=_list_of(shapes.ProductionTieSerializer))
    def get(self, request: Request, pk: UUID) -> Response:
        """The occurrence that test and field evidence supports, for each row that a production row is tied to."""
        with consistent_read():
            project = find_worksheet(user_of(request), pk).project
            ties = [each for each in Loop(read_sheet(project.pk)).ties() if each.worksheet.pk == pk and each.supported]
        return Response({"revision": project.revision, "results": [listing.tied(each) for each in ties]})


class Settings(APIView):
    serializer_class = shapes.ProductionSettingsSerializer

    def get(self, request: Request, pk: UUID) -> Response:
        found = settings.read_settings(_project(request, pk).pk)
        ours = sorted(settings.OURS - found.own.keys())
        return Response(found.values | {"own": sorted(found.own), "our_defaults": ours})

    def patch(self, request: Request, pk: UUID) -> Response:
        """Null gives a setting its default again."""
        project = _project(request, pk)
        settings.update_settings(user_of(request), project, validated(self.serializer_class, request))
        return self.get(request, pk)


class Report(APIView):
    @extend_schema(responses=ReportSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        return Response(as_json(read_report(user_of(request), pk, FILE_LIMIT)[1]))


class RowReport(APIView):
    @extend_schema(responses=ReportSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """How one row's figures came about, with their formulas and inputs, as blocks."""
        with consistent_read():
            sheet = read_sheet(access.find(RiskRow.objects.all(), user_of(request), pk).project_id)
        found = next(each for each in sheet.rows if each.row.pk == pk)
        return Response(as_json(blocks.Report(title=found.inputs.name, blocks=list(blocks_of(found, sheet.settings)))))


class ReportExports(APIView):
    @extend_schema(request=ReportExportSerializer, responses={202: StartedSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Writes the report to a file. The job's result is `{url, warnings}`; it lasts a day."""
        project, asked = _project(request, pk), validated(ReportExportSerializer, request)
        job = start(user_of(request), project, "production.export", dict(asked), role=Role.VIEWER)
        return Response({"job": job.pk}, status=202)


def _download(table_of: Callable[[Project], Table]) -> type[APIView]:
    @extend_schema_view(get=extend_schema(operation_id=f"projects_production_{table_of.__name__}_download"))
    class TableFile(Download):
        """What was entered, in the form that the import reads."""

        def table(self, project: Project) -> Table:
            return table_of(project)

    return TableFile


_VIEWS: dict[str, type[APIView]] = {
    "rows/": Rows,
    "rows/from-worksheet/": _write(
        shapes.ProductionWorksheetSerializer,
        rows.add_from_worksheet,
        "Adds an FMECA's modes, or a process FMEA's causes, that the sheet lacks.",
    ),
    "rows/edits/": _write(RecordEditsSerializer, rows.edit, "Edits cells, all or none."),
    "rows/delete/": _write(shapes.ProductionIdsSerializer, rows.delete, "Deletes rows. Their fault records stay."),
    "rows/undo/": _write(shapes.ProductionUndoSerializer, rows.undo, "Inverts a change to the rows."),
    "records/": Records,
    "lots/": Lots,
    "lots/edits/": _write(RecordEditsSerializer, evidence.edit_lots, "Edits name, date, units or item, all or none."),
    "lots/delete/": _write(shapes.ProductionIdsSerializer, deleting.delete_lots, "Deletes lots and their records."),
    "lots/undo/": _write(shapes.ProductionUndoSerializer, deleting.restore, "Undoes a deletion of lots or records."),
    "faults/": Faults,
    "faults/delete/": _write(shapes.FaultIdsSerializer, deleting.delete_faults, "Deletes fault records."),
    "missed/": Missed,
    "missed/tie/": _write(shapes.TieFaultSerializer, missed.tie, "Gives faults to a production row or a DFMEA row."),
    "missed/add/": _write(shapes.AddMissedModeSerializer, missed.add_as_mode, "Adds a fault to a worksheet as a mode."),
    "design-rows/": DesignRows,
    "settings/": Settings,
    "report/": Report,
    "report/exports/": ReportExports,
    **{f"{of.__name__}.<slug:extension>": _download(of) for of in (exporting.rows, exporting.lots, exporting.faults)},
}
routes: list[URLPattern] = [
    *(path(f"projects/<uuid:pk>/production/{end}", view.as_view()) for end, view in _VIEWS.items()),
    path("production-rows/<uuid:pk>/report/", RowReport.as_view()),
    path("worksheets/<uuid:pk>/production-evidence/", WorksheetEvidence.as_view()),
]
