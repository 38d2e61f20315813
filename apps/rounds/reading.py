"""Rounds as one member may see them. Of the secret votes, only the reader's own values are ever loaded."""

from collections import defaultdict
from typing import Any

from django.db.models import Count, QuerySet

from apps.accounts.models import User
from apps.failures.models import Worksheet
from apps.projects import access
from apps.projects.models import Role

from .models import Question, Round, RoundState, SecretVote
from .subjects import chain_of, rows_showing


def voters(worksheet: Worksheet) -> QuerySet[User]:
    roles = [role for role in Role.values if access.allows(role, Role.REVIEWER)]
    members = User.objects.filter(memberships__project=worksheet.project_id, memberships__role__in=roles)
    return members.filter(is_active=True).order_by("name", "username")


def listed() -> QuerySet[Round]:
    """Newest first, with how many questions each has, and how many of them are agreed."""
    counts = {"question_count": Count("questions"), "agreed_count": Count("questions__agreed")}
    return Round.objects.select_related("facilitator", "worksheet__project").annotate(**counts).order_by("-number")


def agreed_ratings(worksheet: Worksheet) -> QuerySet[Question]:
    """The latest agreement on each rating."""
    agreed = Question.objects.filter(round__worksheet=worksheet, agreed__isnull=False).select_related("round")
    return agreed.order_by("subject", "round__rating", "-agreed_at").distinct("subject", "round__rating")


def read_questions(user: User, round_: Round) -> list[dict[str, Any]]:
    """Call it under `ledger.consistent_read`."""
    questions = list(round_.questions.select_related("agreed_by"))
    showing = rows_showing(round_.worksheet, round_.rating, {each.subject for each in questions})
    secret = SecretVote.objects.filter(question__round=round_)
    own = dict(secret.filter(user=user).values_list("question", "value"))
    voted = defaultdict(list)
    for pk, voter in secret.order_by("user").values_list("question", "user"):
        voted[pk].append(str(voter))
    shown = []
    for question in questions:
        rows = showing[question.subject]
        revealed = {vote["user"]: vote["value"] for vote in question.votes}
        stored = ("id", "number", "initial", "votes", "spread", "agreed", "note", "agreed_by", "agreed_at")
        shown.append(
            {name: getattr(question, name) for name in stored}
            | {
                "chain": chain_of(rows) if rows and round_.state == RoundState.VOTING else question.chain,
                "rows": [row["id"] for row in rows],
                "current": rows[0][round_.rating] if rows else None,
                "voted": voted[question.pk] or list(revealed),
                "my_vote": own.get(question.pk, revealed.get(str(user.pk))),
            }
        )
    return shown
