"""What a topic shows, as plain JSON in no language. A list holds its first rows, and `count` says how many there are.

| Kind | Subject |
|---|---|
| stage | plan, plan_name, key, state, url, note, proposed_by, currency, equipment_cost, share, cap, total, left, over_cap, contract_excess, needs_reason, changed_since_proposed, waits_for, bought, missing, count, lines |
| revision | worksheet, worksheet_name, number, state, url, note, submitted_by, submitted_at, summary, reviews, previous, changes, edited_since, count, rows |
| risks | count, lacking, rows |
| overdue | count, actions |
| stale | count, results |
| changes | since, count, activity, worksheets |
| action_items | count, open, items |

Other business has none, and neither has a stage or a revision that is gone.
"""  # noqa: E501

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from uuid import UUID

import orjson
from django.core.cache import cache
from django.db.models import Q
from django.utils import timezone

from apps.projects.models import Change, Project

from . import gathering, proposals
from .models import Kind, Meeting

_CACHED_SECONDS = 3600
#: Of a meeting's own changes, only these can alter what a topic shows of the project.
_REACHING = ("meeting.decide", "meeting.close")


@dataclass(frozen=True)
class Shown:
    subject: dict[str, Any] | None
    version: str


def digest_of(value: Any) -> str:
    return hashlib.sha256(orjson.dumps(value, option=orjson.OPT_SORT_KEYS)).hexdigest()


class Subjects:
    """Reads an open meeting's subjects. Use it in `consistent_read`, or under a writer before it has written."""

    def __init__(self, meeting: Meeting) -> None:
        self.meeting = meeting

    @cached_property
    def _state(self) -> str:
        """Names the project's state, so that a vote or a note does not have every worksheet read again."""
        reaching = ~Q(action__startswith="meeting.") | Q(action__in=_REACHING)
        changes = Change.objects.filter(reaching, project=self.meeting.project_id).order_by("-number")
        return f"{changes.values_list('hash', flat=True).first()}:{timezone.localdate()}"

    def _kept(self, name: str, read: Callable[[], Any]) -> Any:
        key = f"meeting:{name}:{self._state}"
        if (found := cache.get(key)) is None:
            cache.set(key, found := read(), _CACHED_SECONDS)
        return found

    def of(self, kind: str, subject_id: UUID | None = None) -> Shown:
        if kind == Kind.OTHER:
            return Shown(None, digest_of(None))
        if kind == Kind.ACTION_ITEMS:
            subject = gathering.earlier_items(self.meeting)
            return Shown(subject, digest_of(subject))
        shown: Shown = self._kept(f"{kind}:{subject_id}", lambda: self._read(kind, subject_id))
        return shown

    def _read(self, kind: str, subject_id: UUID | None) -> Shown:
        project = Project.objects.get(pk=self.meeting.project_id)  # the caller's copy may be older than `_state`
        if kind == Kind.STAGE:
            return Shown(*proposals.read_stage(project, subject_id))
        if kind == Kind.REVISION:
            return Shown(*proposals.read_revision(project, subject_id))
        subject = gathering.READERS[kind](project)
        return Shown(subject, digest_of(subject))
