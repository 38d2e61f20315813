from collections import Counter
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, parsers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.accounts.models import User
from apps.failures.models import Worksheet
from apps.failures.services.worksheets import find_worksheet
from apps.jobs.api import StartedSerializer
from apps.projects import access
from apps.projects.ledger import consistent_read
from apps.projects.models import Role
from apps.web.api import ConflictSerializer, validated

from . import serializers as shapes
from . import services
from .methods.proposals import THEIRS
from .models import Export, Merge
from .previews import Preview, preview_of
from .wording import OBSTACLES, describe


def source_of(user: User, stamp: str | None) -> dict[str, Any] | None:
    """The export with this stamp, if the user may see its worksheet."""
    found = Export.objects.filter(pk=stamp or "").values_list("base__worksheet", "base__up_to_change", "created_at")
    for pk, number, at in found:
        for worksheet in access.visible(Worksheet.objects.filter(pk=pk), user):
            return {"worksheet": pk, "name": worksheet.name, "up_to_change": number, "exported_at": at}
    return None


def _preview(record: Merge) -> Preview:
    return preview_of(record) if record.version else Preview(0, [], [], {}, {})


def _detail(user: User, record: Merge) -> Response:
    preview = _preview(record)
    groups = Counter(map(services.group_of, preview.proposals))
    choices = Counter(services.choice_of(record, each) for each in preview.proposals)
    counts = {group: groups[group] for group in services.GROUPS}
    counts |= {"problems": len(preview.problems), "taken": choices[THEIRS], "unsettled": choices[""]}
    more = {
        "exported_from": source_of(user, record.export_id),
        "obstacle": {"code": record.obstacle, "message": OBSTACLES[record.obstacle]} if record.obstacle else None,
        "counts": counts if record.version else None,
    }
    return Response({**shapes.MergeSerializer(record).data, **more})


class Merges(generics.ListAPIView):
    """The files that were returned to a worksheet, newest first. Every route of a merge needs the editor's role."""

    serializer_class = shapes.MergeSerializer
    queryset = Merge.objects.none()
    parser_classes = [parsers.MultiPartParser]

    def get_queryset(self) -> QuerySet[Merge]:
        user = user_of(self.request)
        worksheet = find_worksheet(user, self.kwargs["pk"])
        access.require(user, worksheet.project_id, Role.EDITOR)
        return services.current().filter(worksheet=worksheet.pk)

    @extend_schema(
        request=shapes.ReturnedFileSerializer, responses={202: shapes.MergeStartedSerializer, 409: ConflictSerializer}
    )
    def post(self, request: Request, pk: UUID) -> Response:
        """Uploads an edited export, and compares it with the worksheet. The job's result is `{merge, page}`."""
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        access.require(user, worksheet.project_id, Role.EDITOR)
        record = services.upload(user, worksheet, **validated(shapes.ReturnedFileSerializer, request))
        return Response({"job": record.job_id, "merge": record.pk}, status=202)


class MergeDetail(APIView):
    serializer_class = shapes.MergeDetailSerializer

    def get(self, request: Request, pk: UUID) -> Response:
        """A merge's state, and how much it would change."""
        user = user_of(request)
        with consistent_read():
            return _detail(user, services.find_merge(user, pk))

    @extend_schema(responses={204: None, 409: ConflictSerializer})
    def delete(self, request: Request, pk: UUID) -> Response:
        """Discards a merge that has not been applied, with its file."""
        user = user_of(request)
        services.discard(user, services.find_merge(user, pk))
        return Response(status=204)


class Proposals(APIView):
    """A page of what the file would change, in the file's order, and deleted rows last."""

    @extend_schema(parameters=[shapes.ProposalQuerySerializer], responses=shapes.ProposalsSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        record = services.find_merge(user_of(request), pk)
        query, preview = validated(shapes.ProposalQuerySerializer, request), _preview(record)
        found = [each for each in preview.proposals if query["group"] in ("all", services.group_of(each))]
        page = found[query["offset"] :][: query["limit"]]
        return Response({"count": len(found), "results": [describe(record, preview, each) for each in page]})


class Problems(APIView):
    """A page of what the file holds that cannot be merged."""

    @extend_schema(parameters=[shapes.MergePageQuerySerializer], responses=shapes.MergeProblemsSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        found = _preview(services.find_merge(user_of(request), pk)).problems
        query = validated(shapes.MergePageQuerySerializer, request)
        return Response({"count": len(found), "results": found[query["offset"] :][: query["limit"]]})


class Choices(APIView):
    """Takes proposals (`theirs`) or leaves them (`ours`)."""

    @extend_schema(
        request=shapes.MergeChoiceSerializer, responses={200: shapes.MergeDetailSerializer, 409: ConflictSerializer}
    )
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        record = services.find_merge(user, pk)
        return _detail(user, services.choose(user, record, **validated(shapes.MergeChoiceSerializer, request)))


class Apply(APIView):
    """Applies what is chosen as one change, once however often it is asked.

    The job's result is `{merge, change, renewed}`. With `renewed`, the worksheet has changed under the preview:
    nothing was written, and the preview has a new version.
    """

    @extend_schema(request=shapes.MergeApplySerializer, responses={202: StartedSerializer, 409: ConflictSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        job = services.apply(user, services.find_merge(user, pk), **validated(shapes.MergeApplySerializer, request))
        return Response({"job": job.pk}, status=202)
