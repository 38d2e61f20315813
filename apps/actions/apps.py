from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Link, Panel, personal_links


class ActionsConfig(AppConfig):
    name = "apps.actions"

    def ready(self) -> None:
        from apps.failures.grid import grid_panels
        from apps.failures.services import actions, undoing
        from apps.notices import kinds
        from apps.projects import activity
        from apps.projects.pages import overview_panels

        from . import assignments, pages

        personal_links.add(Link(10, "my-actions", _("My actions"), "list-check"))
        overview_panels.add(Panel(20, "actions/overview.html", pages.overview))
        grid_panels.add(Panel(10, "actions/chain_tab.html"))
        grid_panels.add(Panel(20, "actions/actions_tab.html", pages.side_panel))
        actions.assignment_listeners.append(assignments.tell_assignees)
        kinds.sentences["action.assigned"] = _("%(actor)s assigned you an action in %(subject)s")
        kinds.sentences["actions.assigned"] = _("%(actor)s assigned you several actions in %(subject)s")
        labels = {
            "action.add": _("Added an action"),
            "action.update": _("Changed an action"),
            "action.batch": _("Changed several actions"),
            "action.move": _("Reordered actions"),
            "action.delete": _("Deleted an action"),
            "action.attach": _("Attached a file to an action"),
            "action.detach": _("Removed a file from an action"),
        }
        activity.action_labels.update(labels)
        undoing.undoable.update(labels)
