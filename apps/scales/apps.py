from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Link, Panel, project_links


class ScalesConfig(AppConfig):
    name = "apps.scales"

    def ready(self) -> None:
        from apps.exchange.kinds import import_kinds
        from apps.failures.grid import grid_panels
        from apps.failures.sources import sources
        from apps.projects import activity, services

        from . import criteria, tables

        project_links.add(Link(915, "scales", _("Scales"), "ruler-2"))
        grid_panels.add(Panel(50, "scales/grid.html"))
        import_kinds["scale"] = "apps.scales.importing.criteria.KIND"
        import_kinds["ap_table"] = "apps.scales.importing.bands.KIND"
        sources.scale_cells = criteria.own_cells
        sources.ap_tables = tables.own_tables
        sources.ap_table = tables.own_table
        services.ap_table_sources.append(tables.choices)
        activity.action_labels.update(
            {
                "plans.update": _("Changed the management plans"),
                "scale.update": _("Changed the rating criteria"),
                "scale.reset": _("Restored the built-in rating criteria"),
                "ap_table.create": _("Made an AP table"),
                "ap_table.update": _("Changed an AP table"),
                "ap_table.delete": _("Deleted an AP table"),
            }
        )
