from django.apps import AppConfig

from apps.web.registry import Panel


class GuideConfig(AppConfig):
    name = "apps.guide"

    def ready(self) -> None:
        from apps.exchange.kinds import import_kinds
        from apps.projects.pages import overview_panels
        from apps.requirements.views import importers

        from . import panels

        overview_panels.add(Panel(7, "guide/steps.html", panels.overview))
        importers.add(Panel(0, "exchange/drop_zone.html", panels.importer))
        import_kinds["requirements"] = "apps.guide.importing.lists.REQUIREMENTS_KIND"
        import_kinds["definitions"] = "apps.guide.importing.lists.DEFINITIONS_KIND"
        import_kinds["verification"] = "apps.guide.importing.verification.KIND"
