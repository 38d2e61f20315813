"""What the optimiser tells the apps below it."""

from django.utils.translation import gettext_lazy as _

from apps.jobs import running
from apps.projects import activity


def fill() -> None:
    running.handlers["csp.optimise"] = "apps.csp.services.runs.run_job"
    running.handlers["csp.run.export"] = "apps.csp.reports.optimiser.export"
    running.read_only.add("csp.run.export")
    activity.action_labels.update(
        {
            "csp.run.create": _("Ran the spares optimiser"),
            "csp.run.delete": _("Deleted a run of the optimiser"),
            "csp.run.restore": _("Restored a run of the optimiser"),
        }
    )
