"""What the stages add to the apps below."""

from django.utils.translation import gettext_lazy as _

from apps.exchange.kinds import import_kinds
from apps.notices import kinds
from apps.projects import activity


def register() -> None:
    import_kinds["csp_list"] = "apps.csp.stages.importing.KIND"
    activity.action_labels.update(
        {
            "csp.stage.list": _("Filled a technical list of spares"),
            "csp.stage.edit": _("Edited a spares stage"),
            "csp.stage.undo": _("Undid a change to a spares stage"),
            "csp.stage.propose": _("Proposed a spares stage"),
            "csp.stage.send_back": _("Sent back a spares stage"),
            "csp.stage.decide": _("Decided a spares stage"),
        }
    )
    kinds.sentences.update(
        {
            "csp.stage.proposed": _("%(actor)s asks for a decision on %(subject)s"),
            "csp.stage.sent_back": _("%(actor)s sent back %(subject)s"),
            "csp.stage.decided": _("%(actor)s decided %(subject)s"),
        }
    )
