from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Panel


class MergingConfig(AppConfig):
    name = "apps.merging"

    def ready(self) -> None:
        from apps.exchange.stamps import keepers
        from apps.exchange.views import preview_panels
        from apps.failures.pages import worksheet_tools
        from apps.failures.services.undoing import undoable
        from apps.jobs import running
        from apps.projects import activity

        from . import views
        from .models import ACTION, APPLY_JOB, READ_JOB

        keepers.append("apps.merging.keeping.keep")
        running.handlers[READ_JOB] = "apps.merging.jobs.read"
        running.handlers[APPLY_JOB] = "apps.merging.jobs.apply"
        running.read_only.add(READ_JOB)
        undoable.add(ACTION)
        activity.action_labels[ACTION] = _("Merged a returned file")
        worksheet_tools.add(Panel(55, "merging/tool.html", views.tool))
        preview_panels.add(Panel(10, "merging/offer.html", views.offer))
