from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.web.registry import Link, project_links


class GrowthConfig(AppConfig):
    name = "apps.growth"

    def ready(self) -> None:
        from apps.exchange.kinds import import_kinds
        from apps.jobs import running
        from apps.projects import activity

        project_links.add(Link(60, "growth", pgettext_lazy("growth", "Growth"), "chart-line"))
        import_kinds["growth_phases"] = "apps.growth.phase_files.KIND"
        running.handlers["growth.export"] = "apps.growth.reports.whole.export"
        running.read_only.add("growth.export")
        activity.action_labels.update(
            {
                "growth.plan.create": _("Created a growth plan"),
                "growth.plan.update": _("Edited a growth plan"),
                "growth.demonstration": _("Changed a demonstration test"),
                "growth.plan.delete": _("Deleted a growth plan"),
                "growth.plan.restore": _("Restored a growth plan"),
                "growth.phases.import": _("Imported test phases"),
            }
        )
