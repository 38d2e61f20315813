"""What the Human error tab registers when the app is ready."""

from django.utils.translation import gettext_lazy as _

from apps.exchange.kinds import import_kinds
from apps.projects.activity import action_labels


def register() -> None:
    for key, module in (("csp_incidents", "incidents"), ("csp_mission", "matrix"), ("csp_tasks", "tasks")):
        import_kinds[key] = f"apps.csp.errors.importing.{module}.KIND"
    action_labels.update(
        {
            "csp.errors.add": _("Recorded FT/IOC incidents"),
            "csp.errors.update": _("Edited FT/IOC incidents"),
            "csp.errors.delete": _("Deleted FT/IOC incidents"),
            "csp.errors.import": _("Imported FT/IOC incidents"),
            "csp.errors.mission": _("Edited the mission effect or the years to cover"),
            "csp.errors.mission.import": _("Imported a mission-effect matrix"),
            "csp.errors.tasks": _("Edited task figures"),
            "csp.errors.tasks.import": _("Imported task figures"),
            "csp.errors.undo": _("Undid a change"),
        }
    )
