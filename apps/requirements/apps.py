from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Link, Panel, project_links


class RequirementsConfig(AppConfig):
    name = "apps.requirements"

    def ready(self) -> None:
        from apps.failures.choices import Kind
        from apps.failures.grid import grid_panels
        from apps.failures.pages import tab_kinds, worksheet_tabs
        from apps.jobs import running
        from apps.projects import activity

        project_links.add(Link(10, "requirements", _("Requirements"), "checklist"))
        worksheet_tabs.add(Link(45, "verification", "DVP&R", "clipboard-check"))
        tab_kinds["verification"] = (Kind.DESIGN, Kind.PROCESS)
        grid_panels.add(Panel(12, "requirements/chain.html"))
        for kind, handler in {"trace.export": "export_trace", "verification.export": "export_plan"}.items():
            running.handlers[kind] = f"apps.requirements.reports.files.{handler}"
            running.read_only.add(kind)
        activity.action_labels.update(
            {
                "requirement.add": _("Added requirements"),
                "requirement.update": _("Edited requirements"),
                "requirement.link": _("Changed a requirement's functions"),
                "requirement.delete": _("Deleted requirements"),
                "requirement.import": _("Imported requirements"),
                "requirement.undo": _("Undid a change"),
                "definition.add": _("Added failure definitions"),
                "definition.update": _("Edited failure definitions"),
                "definition.link": _("Changed a failure definition's function"),
                "definition.delete": _("Deleted failure definitions"),
                "definition.import": _("Imported failure definitions"),
                "definition.undo": _("Undid a change"),
                "verification.update": _("Edited the DVP&R"),
                "verification.move": _("Gave DVP&R entries to a test"),
                "verification.delete": _("Deleted DVP&R entries"),
            }
        )
