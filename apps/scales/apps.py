from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ScalesConfig(AppConfig):
    name = "apps.scales"

    def ready(self) -> None:
        from apps.projects import activity

        activity.action_labels.update({"plans.update": _("Changed the management plans")})
