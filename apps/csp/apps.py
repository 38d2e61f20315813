from django.apps import AppConfig
from django.utils.translation import pgettext_lazy

from apps.web.registry import Link, project_links


class CspConfig(AppConfig):
    name = "apps.csp"

    def ready(self) -> None:
        project_links.add(Link(70, "csp", pgettext_lazy("spares", "Spares"), "package"))
