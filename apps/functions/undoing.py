"""Takes back a change to the trees or the matrix."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Change, Project
from apps.projects.reverting import revert
from apps.web.errors import Conflict

from . import values
from .models import Function, Item, Link
from .trees import nodes_of, shape_fault

_ACTIONS = {
    *(
        f"{tree}.{verb}"
        for tree in ("item", "function")
        for verb in ("add", "edit", "move", "delete", "merge", "import")
    ),
    *("matrix.mark", "matrix.import", "structure.undo"),
}


def undo(user: User, project: Project, number: int, *, once: Idempotency | None = None) -> Writer:
    """Inverts change `number`. Undoing an undo is the redo."""
    with writing(project.pk, user, "structure.undo", once=once) as writer:
        if writer.repeated:
            return writer
        change = Change.objects.filter(project=project, number=number, action__in=_ACTIONS).first()
        if change is None:
            raise ValidationError({"change": _("The trees and the matrix have no such change that can be undone.")})
        operations = change.as_dict()["operations"]
        restored = revert(writer, operations)
        made = [operation["id"] for operation in operations if operation["old"] is None]
        # A link that a worksheet has come to use stays, but its mark is what is being taken back.
        for link in Link.objects.filter(pk__in=made):
            writer.update(link, mark="")
        for model in (Item, Function):
            nodes = nodes_of(model, project.pk)
            if nodes.filter(pk__in=made).exists():
                raise Conflict(_("This cannot be undone, because something has been added to it since."))
            if fault := shape_fault(dict(nodes.values_list("id", "parent"))):
                raise Conflict(fault)
        if any(values.sift(record, {})[1] for record in restored if isinstance(record, Item)):
            raise Conflict(_("This cannot be undone, because it has been changed since."))
        writer.detail = {"undoes": number}
    return writer
