from django.apps import AppConfig


class ExchangeConfig(AppConfig):
    name = "apps.exchange"

    def ready(self) -> None:
        from apps.jobs import running

        from .kinds import import_kinds
        from .models import LOAD_JOB, READ_JOB

        import_kinds["worksheet"] = "apps.exchange.importing.worksheets.KIND"
        running.handlers[READ_JOB] = "apps.exchange.importing.jobs.read"
        running.handlers[LOAD_JOB] = "apps.exchange.importing.jobs.load"
        running.handlers["worksheet.export"] = "apps.exchange.exporting.jobs.export"
        running.read_only.add("worksheet.export")
