from django.utils import timezone
from django.utils.translation import gettext as _

from apps.failures.fields import FIELDS
from apps.failures.models import Worksheet
from apps.tables.writing import Column, Table, Value

from .models import Question

_CHAIN = ("item", "function", "failure_mode", "effect", "cause")


def rounds_table(worksheet: Worksheet) -> Table:
    found = Question.objects.filter(round__worksheet=worksheet).select_related("round__facilitator", "agreed_by")
    questions = list(found.order_by("round__number", "number"))
    voters = {vote["user"]: vote["name"] for question in questions for vote in question.votes}
    figures = (_("Rating before"), _("Median"), _("Lowest vote"), _("Highest vote"), _("Agreed rating"))
    columns = [
        Column(_("Round"), "centred", 8),
        Column(_("Opened on"), "date", 12),
        *(Column(label, width=13) for label in (_("Facilitator"), _("Rating scored"), _("Status"))),
        Column(_("Question"), "centred", 9),
        *(Column(str(FIELDS[key].label)) for key in _CHAIN),
        *(Column(label, "centred", 9) for label in figures),
        Column(_("Agreement set by"), width=13),
        Column(_("Note on the agreement"), width=30),
        *(Column(_("Vote: %(name)s") % {"name": name}, "centred", 12) for name in voters.values()),
    ]
    return Table(_("Blind rating"), columns, [_line(each, voters) for each in questions], len(questions))


def _line(question: Question, voters: dict[str, str]) -> list[Value]:
    round_, spread = question.round, question.spread
    votes = {vote["user"]: vote["value"] for vote in question.votes}
    return [
        round_.number,
        timezone.localdate(round_.created_at),
        str(round_.facilitator),
        round_.get_rating_display(),
        round_.get_state_display(),
        question.number,
        *("\n".join(question.chain[key]) for key in _CHAIN),
        question.initial,
        *((spread.median, spread.lowest, spread.highest) if spread else (None, None, None)),
        question.agreed,
        str(question.agreed_by or ""),
        question.note,
        *(votes.get(user) for user in voters),
    ]
