from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Link, Panel


class RevisionsConfig(AppConfig):
    name = "apps.revisions"

    def ready(self) -> None:
        from apps.failures.frozen import standing_sources
        from apps.failures.pages import worksheet_tabs
        from apps.jobs import running
        from apps.notices import kinds
        from apps.projects import activity
        from apps.projects.pages import overview_panels

        from . import documents, views

        worksheet_tabs.add(Link(300, "revisions", _("Revisions"), "versions"))
        overview_panels.add(Panel(5, "revisions/waiting.html", views.waiting))
        standing_sources.append(documents.standing)
        jobs = {
            "revision.export": "apps.revisions.exports.export_rows",
            "revision.report": "apps.revisions.exports.export_report",
            "revision.comparison": "apps.revisions.exports.export_comparison",
        }
        running.handlers.update(jobs)
        running.read_only.update(jobs)
        activity.action_labels.update(
            {
                "revision.submit": _("Submitted a revision"),
                "revision.approve": _("Approved a revision"),
                "revision.reject": _("Rejected a revision"),
                "revision.withdraw": _("Withdrew a revision"),
                "revision.reassign": _("Replaced a reviewer"),
            }
        )
        kinds.sentences.update(
            {
                "revision.submitted": _("%(actor)s asks you to review %(subject)s"),
                "revision.approved": _("%(actor)s approved %(subject)s"),
                "revision.released": _("%(actor)s gave the last approval: %(subject)s is released"),
                "revision.rejected": _("%(actor)s rejected %(subject)s"),
                "revision.withdrawn": _("%(actor)s withdrew %(subject)s"),
            }
        )
