from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Link, Panel


class HistoryConfig(AppConfig):
    name = "apps.history"

    def ready(self) -> None:
        from apps.failures.grid import grid_panels
        from apps.failures.pages import worksheet_tabs
        from apps.jobs import running

        worksheet_tabs.add(Link(300, "worksheet-history", _("History"), "history"))
        grid_panels.add(Panel(40, "history/tab.html"))
        running.handlers["history.export"] = "apps.history.exporting.export"
        running.read_only.add("history.export")
