from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Link, project_links


class StructureConfig(AppConfig):
    name = "apps.structure"

    def ready(self) -> None:
        from apps.exchange.kinds import import_kinds
        from apps.failures.services.undoing import undoable
        from apps.functions.removal import companions
        from apps.projects import activity

        from .models import DraftDecision

        project_links.add(Link(20, "items", _("Functions"), "sitemap"))
        companions.add(DraftDecision)
        undoable.add("drafts.accept")
        import_kinds["items"] = "apps.structure.importing.trees.ITEMS"
        import_kinds["functions"] = "apps.structure.importing.trees.FUNCTIONS"
        import_kinds["matrix"] = "apps.structure.importing.matrix.KIND"
        activity.action_labels.update(
            {
                "item.add": _("Added items"),
                "item.edit": _("Edited items"),
                "item.move": _("Moved items"),
                "item.delete": _("Deleted items"),
                "item.merge": _("Merged items"),
                "item.import": _("Imported a bill of materials"),
                "function.add": _("Added functions"),
                "function.edit": _("Edited functions"),
                "function.move": _("Moved functions"),
                "function.delete": _("Deleted functions"),
                "function.merge": _("Merged functions"),
                "function.import": _("Imported a function tree"),
                "matrix.mark": _("Marked cells of the matrix"),
                "matrix.import": _("Imported a relationship matrix"),
                "structure.undo": _("Undid a change to the trees or the matrix"),
                "drafts.accept": _("Accepted drafted failure modes"),
                "drafts.dismiss": _("Dismissed drafted failure modes"),
                "drafts.restore": _("Restored dismissed drafts"),
            }
        )
