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
        import_kinds["growth_results"] = "apps.growth.tracking.files.KIND"
        running.handlers["growth.export"] = "apps.growth.reports.whole.export"
        running.read_only.add("growth.export")
        import_kinds["growth_scenarios"] = "apps.growth.studies.files.KIND"
        running.handlers["growth.study"] = "apps.growth.services.studies.run"
        running.handlers["growth.study.export"] = "apps.growth.reports.studies.export"
        running.read_only.add("growth.study.export")
        activity.action_labels.update(
            {
                "growth.study.run": _("Ran a sensitivity study"),
                "growth.study.delete": _("Deleted a sensitivity study"),
                "growth.study.restore": _("Restored a sensitivity study"),
                "growth.scenarios.add": _("Added growth scenarios"),
                "growth.scenarios.update": _("Edited growth scenarios"),
                "growth.scenarios.delete": _("Deleted growth scenarios"),
                "growth.scenarios.undo": _("Undid a change to growth scenarios"),
                "growth.scenarios.import": _("Imported growth scenarios"),
                "growth.plan.create": _("Created a growth plan"),
                "growth.plan.update": _("Edited a growth plan"),
                "growth.demonstration": _("Changed a demonstration test"),
                "growth.plan.delete": _("Deleted a growth plan"),
                "growth.plan.restore": _("Restored a growth plan"),
                "growth.phases.import": _("Imported test phases"),
                "growth.results.add": _("Added test results"),
                "growth.results.update": _("Edited test results"),
                "growth.results.import": _("Imported test results"),
                "growth.results.delete": _("Deleted test results"),
                "growth.results.undo": _("Undid a change"),
            }
        )
