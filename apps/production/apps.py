from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.web.registry import Link, Panel, project_links


class ProductionConfig(AppConfig):
    name = "apps.production"

    def ready(self) -> None:
        from apps.exchange.kinds import import_kinds
        from apps.failures.grid import grid_panels
        from apps.jobs import running
        from apps.projects import activity

        from .views import grid_panel

        project_links.add(Link(50, "production", pgettext_lazy("production", "Production"), "package"))
        grid_panels.add(Panel(60, "production/grid.html", grid_panel))
        import_kinds["production_rows"] = "apps.production.importing.rows.KIND"
        import_kinds["production_records"] = "apps.production.importing.records.KIND"
        running.handlers["production.export"] = "apps.production.reports.sheet.export"
        running.read_only.add("production.export")
        activity.action_labels.update(
            {
                "production.settings": _("Changed the production risk settings"),
                "production.calibrate": _("Adopted a fitted score or level cuts"),
                "production.rows.add": _("Added production rows"),
                "production.rows.update": _("Edited production rows"),
                "production.rows.import": _("Imported production rows"),
                "production.rows.delete": _("Deleted production rows"),
                "production.rows.undo": _("Undid a change"),
                "production.evidence": _("Recorded lots and faults"),
                "production.lots.update": _("Edited lots"),
                "production.lots.delete": _("Deleted lots"),
                "production.faults.delete": _("Deleted fault records"),
                "production.evidence.restore": _("Restored lots or fault records"),
                "production.tie": _("Tied faults to a row"),
                "production.mode": _("Added a failure mode that the DFMEA missed"),
            }
        )
