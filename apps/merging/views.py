from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse

from apps.accounts.authentication import user_of
from apps.exchange.models import Import
from apps.failures.models import Worksheet
from apps.failures.pages import render_in_worksheet
from apps.failures.services.worksheets import find_worksheet
from apps.projects import access, files
from apps.projects.models import Role
from apps.projects.pages import render_in_project

from . import services
from .api import source_of
from .wording import OBSTACLES

_MOST_LISTED = 30


def start(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    worksheet = find_worksheet(user, pk)
    access.require(user, worksheet.project_id, Role.EDITOR)
    merges = services.current().filter(worksheet=pk, version__gt=0)[:_MOST_LISTED]
    size = {"limit": files.MAX_UPLOAD_BYTES, "megabytes": files.MAX_UPLOAD_BYTES // 2**20}
    return render_in_worksheet(request, worksheet, "merging/start.html", merges=merges, **size)


def preview(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    record = services.find_merge(user, pk)
    context = {
        "worksheet": find_worksheet(user, record.worksheet),
        "source": source_of(user, record.export_id),
        "obstacle": OBSTACLES.get(record.obstacle),
    }
    return render_in_project(
        request, record.project, "merging/preview.html", record=record, section="worksheets", **context
    )


def _may_edit(request: HttpRequest, worksheet: Worksheet) -> bool:
    return not worksheet.archived and access.role_of(user_of(request), worksheet.project_id) in (
        Role.EDITOR,
        Role.OWNER,
    )


def tool(request: HttpRequest, worksheet: Worksheet) -> dict[str, Any]:
    return {"worksheet": worksheet, "may_merge": _may_edit(request, worksheet)}


def offer(request: HttpRequest, record: Import) -> dict[str, Any]:
    """For a stamped file that was dropped to be imported."""
    user = user_of(request)
    source = None if record.accepted_at else source_of(user, record.stamp)
    if source and _may_edit(request, find_worksheet(user, source["worksheet"])):
        return {"record": record, "source": source}
    return {}
