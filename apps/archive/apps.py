from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Panel


class ArchiveConfig(AppConfig):
    name = "apps.archive"

    def ready(self) -> None:
        from apps.jobs import running
        from apps.projects.activity import action_labels
        from apps.projects.pages import home_panels, settings_panels

        from . import exporting, importing, views

        running.handlers[exporting.JOB] = "apps.archive.exporting.run"
        running.read_only.add(exporting.JOB)
        home_panels.add(Panel(20, "archive/offer.html"))
        settings_panels.add(Panel(5, "archive/settings-panel.html", views.settings_panel))
        action_labels[importing.ACTION] = _("Imported a project archive")
