from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Link, Panel, personal_links


class ReuseConfig(AppConfig):
    name = "apps.reuse"

    def ready(self) -> None:
        from apps.failures.grid import grid_panels
        from apps.failures.pages import starting_points, worksheet_tools
        from apps.failures.services.undoing import undoable
        from apps.notices import kinds
        from apps.projects import activity
        from apps.revisions.services import release_listeners

        from . import views
        from .following import ACCEPT, DECLINE
        from .foundations import tell_children

        personal_links.add(Link(800, "search", _("Search"), "search"))
        grid_panels.add(Panel(60, "reuse/grid.html", views.grid_panel))
        starting_points.add(Panel(20, "reuse/start_card.html", views.start_card))
        worksheet_tools.add(Panel(45, "reuse/tool.html", views.tool))
        release_listeners.append(tell_children)
        undoable.update((ACCEPT, DECLINE))
        activity.action_labels.update(
            {
                "foundation.mark": _("Marked a worksheet as a foundation"),
                "foundation.unmark": _("Took the foundation mark off a worksheet"),
                "foundation.start": _("Started a worksheet from a foundation"),
                ACCEPT: _("Accepted changes from the foundation"),
                DECLINE: _("Declined changes from the foundation"),
            }
        )
        kinds.sentences["foundation.released"] = _("%(actor)s released a new revision of the foundation of %(subject)s")
