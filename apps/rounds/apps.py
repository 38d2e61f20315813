from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Panel


class RoundsConfig(AppConfig):
    name = "apps.rounds"

    def ready(self) -> None:
        from apps.failures.grid import grid_panels
        from apps.notices import kinds
        from apps.projects import activity

        from .models import MAX_QUESTIONS

        # Before the comments, whose mark is to win where a cell has both.
        grid_panels.add(Panel(25, "rounds/grid.html", lambda _request, sheet: {"sheet": sheet, "most": MAX_QUESTIONS}))
        kinds.sentences.update(
            {
                "round.severity": _("%(actor)s asks for your severity ratings in “%(subject)s”"),
                "round.occurrence": _("%(actor)s asks for your occurrence ratings in “%(subject)s”"),
                "round.detection": _("%(actor)s asks for your detection ratings in “%(subject)s”"),
            }
        )
        activity.action_labels.update(
            {
                "round.open": _("Opened a blind rating round"),
                "round.vote": _("Voted in a round"),
                "round.withdraw": _("Withdrew a vote"),
                "round.reveal": _("Revealed a round's votes"),
                "round.agree": _("Set agreed ratings"),
                "round.close": _("Closed a round"),
                "round.cancel": _("Cancelled a round"),
            }
        )
