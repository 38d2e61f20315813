from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Link, personal_links, project_links


class DashboardConfig(AppConfig):
    name = "apps.dashboard"

    def ready(self) -> None:
        from apps.jobs import running

        project_links.add(Link(5, "dashboard", _("Dashboard"), "chart-bar"))
        personal_links.add(Link(2, "portfolio", _("Portfolio"), "grid-dots"))
        running.handlers["dashboard.export"] = "apps.dashboard.api.export"
        running.read_only.add("dashboard.export")
        running.handlers["item.export"] = "apps.dashboard.items.telling.export"
        running.read_only.add("item.export")
