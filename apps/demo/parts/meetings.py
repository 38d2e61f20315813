"""A closed ILS-MT meeting, and the next one with a stage and a revision to decide. All of it is invented."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.csp.models import StageKey
from apps.csp.services.stages import stage_of
from apps.meetings import services
from apps.meetings.models import ActionItem, Choice, ItemStatus, Kind, Meeting, Outcome, Topic
from apps.meetings.services import tables
from apps.meetings.subjects import Subjects
from apps.revisions.services import submit

from . import Demo


def add(demo: Demo) -> None:
    quotes = _hold_first(demo)
    result = _("Both suppliers confirmed the prices in the plan.")
    services.update_action_item(demo.user, quotes, status=ItemStatus.DONE, result=result)
    _prepare(
        demo,
        "case_study",
        [Kind.ACTION_ITEMS, Kind.CHANGES, Kind.RISKS, Kind.OVERDUE],
        name=_("2nd ILS-MT meeting (illustrative)"),
        date=demo.day(7),
        purpose=_("To decide the spares that are bought with the first delivery, and to release the missile's DFMEA."),
    )


def _prepare(demo: Demo, worksheet: str, reported: list[Kind], **about: Any) -> Meeting:
    """The topics are named here, since drafting them would read every analysis of the project twice over."""
    user, place = demo.user, _("Programme office, main conference room")
    meeting = services.create_meeting(user, demo.project, draft=False, place=place, **about)
    office, army = pgettext("demo", "Programme office"), pgettext("demo", "Army")
    people: list[dict[str, Any]] = [
        {"user": user.pk, "organisation": office, "title": pgettext("demo", "Chair")},
        {"name": pgettext("demo", "Logistics officer"), "organisation": army},
        {"name": pgettext("demo", "Maintenance officer"), "organisation": army},
        {"name": pgettext("demo", "ILS manager"), "organisation": pgettext("demo", "Contractor")},
    ]
    tables.add(user, meeting, tables.ATTENDEES, people)
    for kind in reported:
        services.add_topic(user, meeting, kind)
    revision = submit(user, demo.worksheets[worksheet], [user.pk], _("For release at the ILS-MT meeting"))
    services.add_topic(user, meeting, Kind.REVISION, revision.pk)
    services.add_topic(user, meeting, Kind.STAGE, stage_of(demo.project.csp_plans.earliest("id"), StageKey.DELIVERY).pk)
    return meeting


def _hold_first(demo: Demo) -> ActionItem:
    """Gives the action item on which the deferred stage waits."""
    user = demo.user
    meeting = _prepare(
        demo,
        "cooling_pump",
        [],
        name=_("1st ILS-MT meeting (illustrative)"),
        date=demo.day(-7),
        purpose=_("To release the cooling pump's DFMEA, and to review the spares for the first delivery."),
    )
    voters = list(meeting.attendees.all())
    revision, stage = meeting.topics.all()
    training = services.add_topic(
        user,
        meeting,
        title=_("Training against cable damage"),
        presenter=voters[2].name,
        notes=_("Two field incidents came from mating the umbilical cable wrongly. A classroom lesson is proposed."),
    )
    decisions: tuple[tuple[Topic, list[Choice], Outcome, str], ...] = (
        (revision, [Choice.FOR, Choice.FOR, Choice.FOR, Choice.ABSTAIN], Outcome.APPROVE, ""),
        (stage, [], Outcome.DEFER, _("Until the prices of two costly items are confirmed.")),
        (training, [], Outcome.AMEND, _("Add practice on the launcher itself.")),
    )
    for topic, choices, outcome, note in decisions:
        version = Subjects(meeting).of(topic.kind, topic.subject_id).version
        for voter, choice in zip(voters, choices, strict=False):
            services.cast_vote(user, topic, choice, version, attendee=voter)
        services.record_decision(user, topic, outcome, version, note)
    text = _("Confirm the prices of the radar transmitter and the thermal imager")
    quotes = services.add_action_item(user, meeting, text, topic=stage, owner=voters[3].name, due_date=demo.day(0))
    text = _("Circulate the amended training plan")
    services.add_action_item(user, meeting, text, topic=training, assignee=user, due_date=demo.day(5))
    services.close(user, meeting)
    return quotes
