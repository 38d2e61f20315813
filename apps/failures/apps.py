from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Link, Panel, project_links


class FailuresConfig(AppConfig):
    name = "apps.failures"

    def ready(self) -> None:
        from apps.jobs import running
        from apps.projects import activity, services
        from apps.projects.pages import overview_panels

        from .methods.priority import TABLES
        from .pages import worksheet_list, worksheet_tabs

        project_links.add(Link(30, "worksheets", _("Worksheets"), "table"))
        worksheet_tabs.add(Link(0, "worksheet", _("Worksheet"), "table"))
        worksheet_tabs.add(Link(100, "worksheet-report", _("Report"), "chart-bar"))
        running.handlers["worksheet.report"] = "apps.failures.report.live.export"
        running.read_only.add("worksheet.report")
        worksheet_tabs.add(Link(900, "worksheet-settings", _("Settings"), "settings"))
        overview_panels.add(Panel(10, "failures/overview.html", worksheet_list))
        services.ap_table_sources.append(lambda project: {key: table.name for key, table in TABLES.items()})
        activity.action_labels.update(
            {
                "worksheet.create": _("Created a worksheet"),
                "worksheet.import": _("Imported a worksheet"),
                "worksheet.update": _("Changed a worksheet's settings"),
                "cells.edit": _("Edited cells"),
                "rows.add": _("Added rows"),
                "rows.move": _("Moved rows"),
                "rows.duplicate": _("Duplicated rows"),
                "rows.delete": _("Deleted rows"),
                "change.undo": _("Undid a change"),
                "view.save": _("Saved a view"),
                "view.delete": _("Deleted a view"),
                "column.add": _("Added a column"),
                "column.update": _("Renamed a column"),
                "column.delete": _("Deleted a column"),
            }
        )
