from django.apps import AppConfig
from django.utils.translation import pgettext_lazy

from apps.web.registry import Link, project_links


class CspConfig(AppConfig):
    name = "apps.csp"

    def ready(self) -> None:
        from apps.jobs import running

        from .errors import registering as errors
        from .optimiser import slots as optimiser_slots
        from .plans import slots as plan_slots
        from .stages import registering as stages

        project_links.add(Link(70, "csp", pgettext_lazy("spares", "Spares"), "tool"))
        plan_slots.fill()
        optimiser_slots.fill()
        stages.register()
        errors.register()
        running.handlers["csp.report.export"] = "apps.csp.reports.whole.export"
        running.read_only.add("csp.report.export")
