from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Panel


class CommentsConfig(AppConfig):
    name = "apps.comments"

    def ready(self) -> None:
        from apps.failures.grid import grid_panels
        from apps.notices import kinds
        from apps.projects import activity

        grid_panels.add(Panel(30, "comments/grid.html"))
        kinds.sentences.update(
            {
                "comment.mention": _("%(actor)s mentioned you on “%(subject)s”"),
                "comment.reply": _("%(actor)s replied on “%(subject)s”"),
                "comment.resolve": _("%(actor)s resolved the thread on “%(subject)s”"),
                "comment.reopen": _("%(actor)s reopened the thread on “%(subject)s”"),
            }
        )
        activity.action_labels.update(
            {
                "comment.add": _("Commented on a cell"),
                "comment.reply": _("Replied to a comment"),
                "comment.edit": _("Edited a comment"),
                "comment.delete": _("Deleted a comment"),
                "comment.resolve": _("Resolved a thread"),
                "comment.reopen": _("Reopened a thread"),
            }
        )
