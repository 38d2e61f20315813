"""What belongs on an agenda: what waits for a decision, and what has changed or slipped since the last meeting."""

from uuid import UUID

from django.db.models import QuerySet

from apps.csp.models import StageState
from apps.revisions.models import RevisionState

from .models import BINDING, Kind, Meeting, Outcome, Topic
from .proposals import revisions_of, stages_of
from .subjects import Subjects

GATHERED = (Kind.ACTION_ITEMS, Kind.CHANGES, Kind.RISKS, Kind.OVERDUE, Kind.STALE)


def on_agenda(meeting: Meeting) -> set[tuple[str, UUID | None]]:
    """A stage that was sent back may return to the same meeting once it is amended."""
    topics = meeting.topics.exclude(kind__in=BINDING, decision__took_effect=True)
    return set(topics.values_list("kind", "subject_id"))


def deferred(meeting: Meeting) -> QuerySet[Topic]:
    """Other business that an earlier meeting put off, and no other has taken up."""
    topics = Topic.objects.filter(meeting__project=meeting.project_id, kind=Kind.OTHER)
    taken_up = topics.exclude(subject_id=None).exclude(meeting=meeting.pk).values("subject_id")
    earlier = topics.filter(meeting__number__lt=meeting.number, decision__outcome=Outcome.DEFER)
    return earlier.exclude(pk__in=taken_up).order_by("id")


def missing_topics(meeting: Meeting) -> list[Topic]:
    """Unsaved topics, in the order in which to take them. A plan's stages are in the order of their deciding."""
    subjects, present, project = Subjects(meeting), on_agenda(meeting), meeting.project
    topics = []
    for kind in GATHERED:
        subject = None if (kind, None) in present else subjects.of(kind).subject
        if subject and subject["count"] and (kind != Kind.CHANGES or subject["since"]):
            topics.append(Topic(kind=kind))
    revisions = revisions_of(project).filter(state=RevisionState.IN_REVIEW, worksheet__archived=False)
    topics += [Topic(kind=Kind.REVISION, subject_id=pk) for pk in revisions.order_by("id").values_list("pk", flat=True)]
    stages = stages_of(project).filter(state=StageState.PROPOSED).order_by("plan_id", "id")
    topics += [Topic(kind=Kind.STAGE, subject_id=pk) for pk in stages.values_list("pk", flat=True)]
    topics += [Topic(subject_id=each.pk, title=each.title, presenter=each.presenter) for each in deferred(meeting)]
    for topic in topics:
        topic.meeting = meeting
    return [each for each in topics if (each.kind, each.subject_id) not in present]
