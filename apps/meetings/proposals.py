"""What a meeting decides with effect: a proposed stage of a spares plan, and a submitted worksheet revision."""

from typing import Any
from uuid import UUID

import orjson
from django.db.models import QuerySet

from apps.csp.models import Stage, StageState
from apps.csp.stages.lines import dump
from apps.csp.stages.reading import Reader
from apps.projects.models import Project
from apps.projects.records import plain
from apps.revisions.comparing import Today, compare_worksheets
from apps.revisions.models import Revision
from apps.revisions.services import last_release

from .gathering import worst_rows

MOST_LINES = 1000
#: The version of a subject that has been deleted.
GONE = "gone"

Read = tuple[dict[str, Any] | None, str]


def stages_of(project: Project) -> QuerySet[Stage]:
    return Stage.objects.filter(plan__project=project).select_related("plan")


def revisions_of(project: Project) -> QuerySet[Revision]:
    return Revision.objects.filter(worksheet__project=project).select_related("worksheet__project")


def read_stage(project: Project, pk: UUID | None) -> Read:
    if pk is None or (stage := stages_of(project).filter(pk=pk).first()) is None:
        return None, GONE
    reader = Reader(stage.plan)
    view = reader.view(stage.key)
    # What is bought comes first, so that a cut list loses only what is not.
    lines = view.bought + [line for line in view.lines if not line.quantity]
    figures = ("currency", "equipment_cost", "share", "cap", "total", "left", "over_cap", "contract_excess")
    waits = view.basis and reader.stages[view.basis].state != StageState.DECIDED
    subject = {
        "plan": stage.plan_id,
        "plan_name": stage.plan.name,
        "key": stage.key,
        "state": stage.state,
        "url": stage.get_absolute_url(),
        "note": stage.note,
        "proposed_by": stage.signed_by if stage.state == StageState.PROPOSED else "",
        **{name: getattr(view, name) for name in (*figures, "needs_reason", "changed_since_proposed")},
        "waits_for": view.basis if waits else None,
        "bought": len(view.bought),
        "missing": len(view.missing),
        "count": len(lines),
        "lines": lines[:MOST_LINES],
    }
    return orjson.loads(dump(subject)), view.version


def reviews_of(revision: Revision) -> list[dict[str, str]]:
    return [
        {"user": str(each.reviewer_id), "name": each.reviewer_name, "decision": each.decision}
        for each in revision.reviews.all()
    ]


def read_revision(project: Project, pk: UUID | None) -> Read:
    if pk is None or (revision := revisions_of(project).filter(pk=pk).first()) is None:
        return None, GONE
    frozen, previous = revision.read(), last_release(revision.worksheet_id, before=revision.number)
    subject = {
        "worksheet": revision.worksheet_id,
        "worksheet_name": frozen.name,
        "number": revision.number,
        "state": revision.state,
        "url": revision.get_absolute_url(),
        "note": revision.note,
        "submitted_by": revision.submitter_name,
        "submitted_at": revision.submitted_at,
        "summary": revision.summary,
        "reviews": reviews_of(revision),
        "previous": previous and {"number": previous.number, "summary": previous.summary},
        "changes": previous and compare_worksheets(previous.read(), frozen).counts,
        "edited_since": bool(Today(revision.worksheet).since(revision)),
        **worst_rows(frozen),
    }
    return plain(subject), revision.digest
