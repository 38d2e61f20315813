from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Link, Panel


class NetConfig(AppConfig):
    name = "apps.net"

    def ready(self) -> None:
        from apps.failures.grid import grid_panels
        from apps.failures.pages import worksheet_tabs
        from apps.failures.services import graph, undoing
        from apps.projects import activity

        from . import services

        labels = {"net.link": _("Linked failure modes"), "net.unlink": _("Unlinked failure modes")}
        activity.action_labels.update(labels)
        undoing.undoable.update(labels)
        undoing.undo_filters.append(services.still_to_undo)
        undoing.undo_guards.append(services.refuse_cycles)
        graph.join_listeners.append(services.inherit)
        worksheet_tabs.add(Link(40, "worksheet-net", _("Failure net"), "sitemap"))
        grid_panels.add(Panel(70, "net/grid.html"))
