"""What plans and their candidates add to the apps below."""

from django.utils.translation import gettext_lazy as _

from apps.exchange.kinds import import_kinds
from apps.projects import activity


def fill() -> None:
    import_kinds["csp_candidates"] = "apps.csp.candidates.importing.KIND"
    activity.action_labels.update(
        {
            "csp.plan.create": _("Created a spares plan"),
            "csp.plan.update": _("Edited a spares plan"),
            "csp.plan.delete": _("Deleted a spares plan"),
            "csp.plan.restore": _("Restored a spares plan"),
            "csp.candidates.add": _("Added spares candidates"),
            "csp.candidates.items": _("Added project items to a spares plan"),
            "csp.candidates.import": _("Imported spares candidates"),
            "csp.candidates.update": _("Edited spares candidates"),
            "csp.candidates.delete": _("Deleted spares candidates"),
            "csp.candidates.undo": _("Undid a change"),
            "csp.candidates.tie": _("Changed the action behind a replacement interval"),
            "csp.candidates.accept": _("Brought a spares plan up to date"),
            "csp.candidates.keep": _("Kept the figures of a spares plan"),
        }
    )
