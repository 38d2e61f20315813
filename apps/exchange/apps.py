from django.apps import AppConfig

from apps.web.registry import Panel


class ExchangeConfig(AppConfig):
    name = "apps.exchange"

    def ready(self) -> None:
        from apps.failures.pages import starting_points, worksheet_tools
        from apps.jobs import running
        from apps.net.views import net_panels

        from . import views
        from .kinds import import_kinds
        from .models import LOAD_JOB, READ_JOB

        import_kinds["worksheet"] = "apps.exchange.importing.worksheets.KIND"
        import_kinds["failure_net"] = "apps.exchange.importing.mode_links.KIND"
        running.handlers[READ_JOB] = "apps.exchange.importing.jobs.read"
        running.handlers[LOAD_JOB] = "apps.exchange.importing.jobs.load"
        running.handlers["worksheet.export"] = "apps.exchange.exporting.jobs.export"
        running.read_only.add("worksheet.export")
        starting_points.add(Panel(10, "exchange/drop_zone.html", views.drop_zone))
        starting_points.add(Panel(30, "exchange/blank_forms.html", lambda request, project: {"project": project}))
        worksheet_tools.add(Panel(50, "exchange/tools.html", views.worksheet_tools))
        net_panels.add(Panel(10, "exchange/drop_zone.html", views.net_drop_zone))
