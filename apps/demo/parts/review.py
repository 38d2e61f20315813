"""A review of the cooling pump under way: comment threads, a finished rating round, and one still open."""

from uuid import UUID

from django.utils.translation import gettext as _

from apps.comments import services as comments
from apps.failures.rows import read_rows
from apps.rounds import services as rounds

from . import Demo


def add(demo: Demo) -> None:
    user, worksheet = demo.user, demo.worksheets["cooling_pump"]
    rows = read_rows(worksheet)
    ids = [UUID(row["id"]) for row in rows]

    comments.start_thread(user, worksheet, ids[0], "cause", _("Does the endurance test cover this at full load?"))
    answered = worksheet.threads.get()
    comments.reply(user, answered, _("Yes, the test plan runs it at full load."))
    comments.set_resolved(user, answered, True)
    question = _("We have no field data on this yet. Let us rate it in a blind round.")
    comments.start_thread(user, worksheet, ids[-1], "occurrence", question)

    rounds.open_round(user, worksheet, "severity", ids[:1])
    finished = worksheet.rounds.get()
    asked, value = finished.questions.get(), rows[0]["severity"]
    rounds.vote(user, asked, value)
    rounds.reveal(user, finished)
    note = _("The rating stands. With colleagues in the project, each one's vote shows here.")
    rounds.agree(user, finished, [{"question": asked.pk, "value": value, "note": note}])
    rounds.close(user, finished)
    rounds.open_round(user, worksheet, "occurrence", ids[-3:])
