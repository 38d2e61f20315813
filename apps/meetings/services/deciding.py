"""Votes and decisions. A decision and its effect are one change, so neither is ever stored without the other."""

from collections.abc import Collection, Mapping
from uuid import UUID

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.csp.services import stages
from apps.projects import access
from apps.projects.ledger import Idempotency, Writer, consistent_read
from apps.projects.models import Role
from apps.revisions import services as revisions
from apps.web.errors import Conflict

from ..models import BINDING, Attendee, Choice, Decision, Kind, Meeting, Outcome, Topic, Vote
from ..proposals import reviews_of, revisions_of, stages_of
from ..record import counting, tally_of
from ..subjects import Shown, Subjects
from .agenda import require_undecided
from .shared import changing, clean, made_before


def _seen(meeting: Meeting, topic: Topic, version: str | None) -> Shown:
    if not version and topic.kind in BINDING:
        raise ValidationError({"version": _("Give the version that was shown.")})
    shown = Subjects(meeting).of(topic.kind, topic.subject_id)
    if version and version != shown.version:
        conflict = {"id": str(topic.pk), "field": "version", "expected": version, "current": shown.version}
        raise Conflict(_("This has changed since it was shown. Look at it again first."), [conflict])
    return shown


def cast_vote(
    user: User, topic: Topic, choice: str | None, version: str | None = None, *, attendee: Attendee | UUID | None = None
) -> Vote | None:
    """The user's own vote, as a reviewer or higher; an editor also records that of another `attendee`.

    A `choice` of None takes the vote back. A stage or a revision needs the `version` that was shown.
    """
    with changing(user, topic.meeting, "vote", role=Role.REVIEWER) as (writer, meeting):
        pk = attendee.pk if isinstance(attendee, Attendee) else attendee
        return _cast(writer, meeting, writer.fresh(topic), {pk: choice}, version)[0]


def cast_votes(user: User, topic: Topic, choices: Mapping[UUID | None, str | None], version: str | None) -> Writer:
    """A show of hands, all or none: choices by attendee, where None stands for the user."""
    with changing(user, topic.meeting, "vote", role=Role.REVIEWER) as (writer, meeting):
        _cast(writer, meeting, writer.fresh(topic), choices, version)
    return writer


def _cast(
    writer: Writer, meeting: Meeting, topic: Topic, choices: Mapping[UUID | None, str | None], version: str | None
) -> list[Vote | None]:
    voters = {_voter(writer.user, meeting, pk): choice for pk, choice in choices.items()}
    require_undecided(topic)
    # A vote on a topic that only informs holds for any version, so nothing need be read for it.
    shown = _seen(meeting, topic, version) if version or topic.kind in BINDING else Shown(None, "")
    stored = {each.attendee_id: each for each in topic.votes.all()}
    cast: list[Vote | None] = []
    for voter, choice in voters.items():
        own, vote = voter.user_id == writer.user.pk, stored.get(voter.pk)
        if vote and vote.own and not own and counting(topic, [vote], shown.version):
            raise Conflict(_("%(name)s cast this vote, and only they can change it.") % {"name": voter.name})
        if choice is None:
            if vote:
                writer.delete(vote)
            cast.append(None)
            continue
        values = clean(Vote(), {"choice": choice}, ["choice"]) | {"version": shown.version, "own": own}
        cast.append(
            writer.update(vote, **values) if vote else writer.create(Vote(topic=topic, attendee=voter, **values))
        )
    return cast


def _voter(user: User, meeting: Meeting, pk: UUID | None) -> Attendee:
    voter = (meeting.attendees.filter(pk=pk) if pk else meeting.attendees.filter(user=user)).first()
    if voter is None and not pk:
        raise PermissionDenied(_("Only attendees vote. Ask an editor to add you."))
    if voter is None:
        raise ValidationError({"attendee": _("Choose an attendee of this meeting.")})
    if voter.user_id != user.pk:
        access.require(user, meeting.project_id, Role.EDITOR)
    if not voter.present:
        raise Conflict(_("%(name)s is marked as absent, and cannot vote.") % {"name": voter.name})
    return voter


def record_decision(
    user: User,
    topic: Topic,
    outcome: str,
    version: str | None = None,
    note: str = "",
    *,
    once: Idempotency | None = None,
) -> Decision:
    """Approving decides a stage or releases a revision; amending or rejecting sends it back; deferring leaves it.

    A stage or a revision needs the `version` that was shown, and is refused if that is no longer its version.
    """
    access.require(user, topic.meeting.project_id, Role.REVIEWER)
    with consistent_read():  # the slow reading is done, and kept, before editors have to wait for the lock
        Subjects(topic.meeting).of(topic.kind, topic.subject_id)
    with changing(user, topic.meeting, "decide", role=Role.REVIEWER, once=once) as (writer, meeting):
        if earlier := made_before(writer, Decision):
            return earlier
        topic = writer.fresh(topic)
        require_undecided(topic)
        decision = Decision(topic=topic, recorded_by=str(user)[:150], recorded_at=timezone.now())
        vars(decision).update(clean(decision, {"outcome": outcome, "note": note}, ("outcome", "note")))
        shown = _seen(meeting, topic, version)
        votes = counting(topic, topic.votes.select_related("attendee"), shown.version).values()
        _require_reason(decision, tally_of(votes))
        decision.version, decision.shown = shown.version, shown.subject
        if topic.kind in BINDING and decision.outcome != Outcome.DEFER:
            _take_effect(writer, meeting, decision, votes)
            decision.took_effect = True
        writer.detail["version"] = shown.version
        return writer.create(decision)


def _require_reason(decision: Decision, tally: dict[str, int]) -> None:
    if decision.note:
        return
    if decision.outcome == Outcome.AMEND:
        raise ValidationError({"note": _("Say what is to be amended.")})
    if decision.outcome == Outcome.REJECT:
        raise ValidationError({"note": _("Say why you reject it, so that it can be mended.")})
    if decision.outcome == Outcome.APPROVE and tally[Choice.AGAINST] >= max(tally[Choice.FOR], 1):
        raise ValidationError({"note": _("The votes give no majority for this. Say why it is approved all the same.")})


def _take_effect(writer: Writer, meeting: Meeting, decision: Decision, votes: Collection[Vote]) -> None:
    topic, approved = decision.topic, decision.outcome == Outcome.APPROVE
    if decision.shown is None or topic.subject_id is None:
        raise Conflict(_("What this topic was about has been deleted. Defer the topic, or remove it."))
    if topic.kind == Kind.STAGE:
        stage = stages_of(writer.project).get(pk=topic.subject_id)
        if approved:
            stages.decide_within(writer, stage, decision.version, decision.note)
        else:
            stages.send_back_within(writer, stage, decision.note)
        return
    side = Choice.FOR if approved else Choice.AGAINST
    agreeing = {vote.attendee.user_id for vote in votes if vote.own and vote.choice == side}
    comment = f"{meeting.name} ({meeting.date}): {decision.note}".removesuffix(": ")
    revision = revisions_of(writer.project).get(pk=topic.subject_id)
    revisions.settle_within(writer, revision, approved=approved, agreeing=agreeing, comment=comment)
    # The figures stay as they were shown, but the minutes must say who signed.
    decision.shown = decision.shown | {"reviews": reviews_of(revision)}


def withdraw_decision(user: User, topic: Topic) -> Writer:
    """Mends a slip of the hand. The votes stay."""
    with changing(user, topic.meeting, "undecide", role=Role.REVIEWER) as (writer, _meeting):
        if (decision := Decision.objects.filter(topic=topic).first()) is None:
            raise Conflict(_("This topic is not decided."))
        if decision.took_effect:
            raise Conflict(_("This decision has taken effect, and cannot be taken back."))
        writer.delete(decision)
    return writer
