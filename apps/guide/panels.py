from typing import Any
from uuid import UUID

from django.http import HttpRequest
from django.utils.translation import pgettext

from apps.accounts.authentication import user_of
from apps.exchange.views import drop_zone
from apps.projects.models import Project

from .steps import read_progress

#: Above this many rows the findings are counted only when asked for, since that checks every worksheet.
_MOST_CHECKED = 20_000


def overview(request: HttpRequest, project: Project) -> dict[str, Any]:
    progress = read_progress(user_of(request), project.pk)
    titles = (
        pgettext("phase", "Define"),
        pgettext("phase", "Analyse"),
        pgettext("phase", "Rate"),
        pgettext("phase", "Act"),
    )
    phases = [(title, progress.steps[4 * at : 4 * at + 4]) for at, title in enumerate(titles)]
    return {"project": project, "progress": progress, "phases": phases, "large": progress.rows > _MOST_CHECKED}


def importer(request: HttpRequest, project: Project, kind: str, target: UUID | None = None) -> dict[str, Any]:
    return drop_zone(request, project, kind) | {"target": target}
