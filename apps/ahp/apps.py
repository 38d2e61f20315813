from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Link, Panel, project_links


class AhpConfig(AppConfig):
    name = "apps.ahp"

    def ready(self) -> None:
        from apps.exchange.kinds import import_kinds
        from apps.failures.grid import grid_panels
        from apps.failures.pages import worksheet_tabs
        from apps.jobs import running
        from apps.projects import activity

        from .weighting import grid_context

        project_links.add(Link(40, "surveys", _("Weights"), "scale"))
        worksheet_tabs.add(Link(42, "worksheet-weights", _("Weights"), "scale"))
        grid_panels.add(Panel(42, "ahp/grid.html", grid_context))
        import_kinds["survey-answers"] = "apps.ahp.importing.KIND"
        running.handlers["weighting.sensitivity"] = "apps.ahp.sensitivity.run"
        running.handlers["weights.export"] = "apps.ahp.reports.files.export"
        running.read_only.add("weights.export")
        activity.action_labels.update(
            {
                "survey.create": _("Opened a survey"),
                "survey.update": _("Changed a survey's settings"),
                "survey.close": _("Closed a survey and froze its weights"),
                "survey.delete": _("Deleted a survey"),
                "survey.invite": _("Invited experts"),
                "survey.link": _("Gave an expert a new link"),
                "survey.revoke": _("Revoked an expert's link"),
                "survey.answer": _("Received an expert's own answer, by the link that they had issued"),
                "survey.enter": _("Entered a paper answer"),
                "survey.import": _("Imported paper answers"),
                "survey.expert": _("Edited an expert or their answer"),
                "survey.remove": _("Removed an expert"),
                "weighting.apply": _("Applied weights to a worksheet"),
                "weighting.remove": _("Took the weights off a worksheet"),
                "weighting.sensitivity": _("Ran a sensitivity analysis"),
            }
        )
