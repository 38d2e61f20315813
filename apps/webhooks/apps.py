from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Panel


class WebhooksConfig(AppConfig):
    name = "apps.webhooks"

    def ready(self) -> None:
        from apps.projects.activity import action_labels
        from apps.projects.pages import overview_panels, settings_panels

        from . import targets, views

        targets.check_settings()
        settings_panels.add(Panel(10, "webhooks/settings-panel.html", views.settings_panel))
        overview_panels.add(Panel(1, "webhooks/overview.html", views.overview_panel))
        action_labels.update(
            {
                "webhook.create": _("Added a webhook"),
                "webhook.update": _("Changed a webhook"),
                "webhook.secret": _("Replaced a webhook's secret"),
                "webhook.skip": _("Skipped a webhook's delivery"),
                "webhook.delete": _("Deleted a webhook"),
                "webhook.restore": _("Restored a webhook"),
            }
        )
