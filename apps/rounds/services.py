"""A round from its opening to its end. No vote's value enters the log, or a notice, before the reveal."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.models import Worksheet
from apps.failures.services.editing import Edit, apply_edits
from apps.failures.services.graph import Graph
from apps.failures.services.worksheets import changing
from apps.notices import services as notices
from apps.projects.ledger import Idempotency, Writer
from apps.projects.models import Role
from apps.web.errors import Conflict

from .models import MAX_QUESTIONS, Question, Round, RoundState, SecretVote
from .reading import voters
from .subjects import chain_of, rows_showing, subjects_of


def open_round(
    user: User, worksheet: Worksheet, rating: str, rows: Sequence[UUID], *, once: Idempotency | None = None
) -> Writer:
    """Rows that share the effect (for S) or the cause (for O and D) become one question."""
    with changing(user, worksheet, "round.open", once=once) as (writer, worksheet):
        if writer.repeated:
            return writer
        by_row = subjects_of(worksheet, rating, rows)
        if gone := sorted(set(rows) - by_row.keys()):
            conflicts = [{"row": str(pk), "reason": "deleted"} for pk in gone]
            raise Conflict(_("A row is no longer in this worksheet."), conflicts)
        subjects = dict.fromkeys(by_row.values())
        if len(subjects) > MAX_QUESTIONS:
            message = _("These rows make %(count)d questions, and a round holds at most %(most)d. Select fewer rows.")
            raise ValidationError({"rows": message % {"count": len(subjects), "most": MAX_QUESTIONS}})
        number = worksheet.rounds.count() + 1
        round_ = Round(worksheet=worksheet, number=number, rating=rating, scale=worksheet.scale, facilitator=user)
        writer.create(round_)
        showing = rows_showing(worksheet, rating, subjects)
        for index, subject in enumerate(subjects, 1):
            chain, initial = chain_of(showing[subject]), showing[subject][0][rating]
            writer.create(Question(round=round_, number=index, subject=subject, chain=chain, initial=initial))
        _describe(writer, round_)
        kind, url = f"round.{rating}", round_.get_absolute_url()
        notices.send(writer.project, user, voters(worksheet), kind, subject=worksheet.name, url=url)
    return writer


def vote(user: User, question: Question, value: int | None) -> Writer:
    """None withdraws the vote. The log says only that someone has voted, and nothing of a change of mind."""
    action = "round.withdraw" if value is None else "round.vote"
    with changing(user, question.round.worksheet, action, role=Role.REVIEWER) as (writer, worksheet):
        round_ = _in_state(writer, question.round, RoundState.VOTING)
        if value is None:
            is_news = bool(SecretVote.objects.filter(question=question, user=user).delete()[0])
        else:
            if not 1 <= value <= round_.scale:
                raise ValidationError({"value": _off_scale(round_.scale)})
            if not rows_showing(worksheet, round_.rating, [question.subject]):
                raise _deleted([question])
            is_news = SecretVote.objects.update_or_create({"value": value}, question=question, user=user)[1]
        if is_news:
            _describe(writer, round_, question=question.pk)
    return writer


def reveal(user: User, round_: Round, *, once: Idempotency | None = None) -> Writer:
    with changing(user, round_.worksheet, "round.reveal", once=once) as (writer, worksheet):
        if writer.repeated:
            return writer
        round_ = _in_state(writer, round_, RoundState.VOTING)
        secret = SecretVote.objects.filter(question__round=round_)
        votes = defaultdict(list)
        for each in secret.select_related("user").order_by("value", "user__username"):
            votes[each.question_id].append({"user": str(each.user_id), "name": str(each.user), "value": each.value})
        if not votes:
            raise Conflict(_("Nobody has voted yet. Wait for votes, or cancel the round."))
        questions = list(round_.questions.all())
        showing = rows_showing(worksheet, round_.rating, {each.subject for each in questions})
        for question in questions:
            rows = showing.get(question.subject)
            writer.update(question, votes=votes[question.pk], chain=chain_of(rows) if rows else question.chain)
        secret.delete()
        writer.update(round_, state=RoundState.REVEALED.value, revealed_at=timezone.now())
        _describe(writer, round_)
    return writer


def agree(user: User, round_: Round, ratings: list[dict[str, Any]], *, once: Idempotency | None = None) -> Writer:
    """Stores each {question, value, note?, expected?} and writes it to the worksheet, all or none.

    `expected` is what the cell should hold. It defaults to what the round last saw there.
    """
    with changing(user, round_.worksheet, "round.agree", once=once) as (writer, worksheet):
        if writer.repeated:
            return writer
        round_ = _in_state(writer, round_, RoundState.REVEALED)
        questions = _questions_for(round_, ratings, min(round_.scale, worksheet.scale))
        showing = rows_showing(worksheet, round_.rating, {each.subject for each in questions})
        if gone := [each for each in questions if each.subject not in showing]:
            raise _deleted(gone)
        edits, asked_in = [], {}
        for question, given in zip(questions, ratings, strict=True):
            row, expected = (
                showing[question.subject][0]["id"],
                given.get("expected", question.agreed or question.initial),
            )
            edits.append(Edit(UUID(row), round_.rating, given["value"], expected))
            asked_in[row] = str(question.pk)
            note = given.get("note", question.note)
            writer.update(question, agreed=given["value"], note=note, agreed_by=user, agreed_at=timezone.now())
        graph = Graph(writer, worksheet)
        try:
            apply_edits(graph, edits)
        except Conflict as conflict:
            message = _("The rating in the worksheet has changed since the round opened. Nothing was saved.")
            raise Conflict(
                message, [each | {"question": asked_in[each["row"]]} for each in conflict.conflicts]
            ) from None
        graph.sweep()
        _describe(writer, round_)
    return writer


def close(user: User, round_: Round, *, once: Idempotency | None = None) -> Writer:
    """Ends a revealed round. A question with no agreed value leaves its cell as it is."""
    return _end(user, round_, "round.close", RoundState.REVEALED, RoundState.CLOSED, once)


def cancel(user: User, round_: Round, *, once: Idempotency | None = None) -> Writer:
    """Ends a round before its reveal, and discards its votes unseen."""
    return _end(user, round_, "round.cancel", RoundState.VOTING, RoundState.CANCELLED, once)


def _end(user: User, round_: Round, action: str, was: RoundState, to: RoundState, once: Idempotency | None) -> Writer:
    with changing(user, round_.worksheet, action, once=once) as (writer, _worksheet):
        if not writer.repeated:
            writer.update(_in_state(writer, round_, was), state=to.value)
            SecretVote.objects.filter(question__round=round_).delete()
            _describe(writer, round_)
    return writer


def _in_state(writer: Writer, round_: Round, needed: RoundState) -> Round:
    round_ = writer.fresh(round_)
    if round_.state != needed:
        reasons: dict[str, str] = {
            RoundState.VOTING: _("The votes have not been revealed yet."),
            RoundState.REVEALED: _("The votes have already been revealed."),
        }
        raise Conflict(reasons.get(round_.state, _("This round is over.")), [{"state": round_.state}])
    return round_


def _questions_for(round_: Round, ratings: list[dict[str, Any]], scale: int) -> list[Question]:
    left = {each.pk: each for each in round_.questions.all()}
    questions = []
    for given in ratings:
        if given["question"] not in left:
            raise ValidationError({"ratings": _("Name only questions of this round, and each of them once.")})
        if not 1 <= given["value"] <= scale:
            raise ValidationError({"ratings": _off_scale(scale)})
        questions.append(left.pop(given["question"]))
    return questions


def _off_scale(scale: int) -> str:
    return _("A rating is a whole number from 1 to %(top)d.") % {"top": scale}


def _deleted(questions: list[Question]) -> Conflict:
    conflicts = [{"question": str(each.pk), "reason": "deleted"} for each in questions]
    return Conflict(_("The rows of this question have been deleted. Restore them to rate it."), conflicts)


def _describe(writer: Writer, round_: Round, **more: Any) -> None:
    writer.detail = {"round": round_.pk, "name": str(round_), **more}
