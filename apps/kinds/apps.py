from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Link


class KindsConfig(AppConfig):
    name = "apps.kinds"

    def ready(self) -> None:
        from apps.failures.pages import tab_kinds, worksheet_tabs
        from apps.jobs import running

        from .finding import CONTROL_PLAN, CRITICALITY, SEVEN_STEPS, VIEWS

        worksheet_tabs.add(Link(6, CRITICALITY, _("Criticality"), "target"))
        worksheet_tabs.add(Link(7, CONTROL_PLAN, _("Control plan"), "clipboard-check"))
        worksheet_tabs.add(Link(8, SEVEN_STEPS, _("7 steps"), "route"))
        tab_kinds.update(VIEWS)
        running.handlers["worksheet.view"] = "apps.kinds.exports.export"
        running.read_only.add("worksheet.view")
