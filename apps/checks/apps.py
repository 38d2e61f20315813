from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Link, Panel


class ChecksConfig(AppConfig):
    name = "apps.checks"

    def ready(self) -> None:
        from apps.failures.grid import grid_panels
        from apps.failures.pages import worksheet_tabs
        from apps.projects import activity

        worksheet_tabs.add(Link(5, "worksheet-checks", _("Checks"), "checklist"))
        grid_panels.add(Panel(22, "checks/grid.html"))
        activity.action_labels.update(
            {"finding.waive": _("Waived a finding"), "finding.reopen": _("Took back a waiver")}
        )
