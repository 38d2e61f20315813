"""A foundation for cable harnesses, and a child to which its second release offers changes, one of them a conflict."""

from uuid import UUID

from django.utils.translation import gettext as _

from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.failures.methods.ratings import Rating
from apps.failures.rows import read_rows
from apps.failures.services.editing import Edit, edit_worksheet
from apps.failures.services.structure import Addition, NewRow
from apps.reuse.foundations import set_foundation, start_from
from apps.revisions.services import approve, submit

from . import Demo


def add(demo: Demo) -> None:
    user = demo.user
    mode = {
        "item": _("Cable harness"),
        "function": _("Carry signals between units"),
        "failure_mode": _("Open circuit in the harness"),
        "category": "M",
        "effect": _("A unit loses its signal"),
    }

    def row(cause: str, occurrence: int, control: str, detection: int, *actions: ActionDraft) -> RowDraft:
        ratings = {"severity": 7, "occurrence": occurrence, "detection": detection}
        cells = {**mode, **ratings, "cause": cause, "control_type": "D", "detection_control": control}
        return RowDraft(**cells, actions=list(actions))  # type: ignore[arg-type]

    clamp = ActionDraft(_("Add a clamp at each bend"), rating=Rating(None, 2, None))
    rows = [
        row(_("A crimp works loose"), 3, _("Pull test of samples"), 4),
        row(_("A wire breaks at a bend"), 4, _("Vibration test of the harness"), 5, clamp),
    ]
    [foundation] = load_worksheets(user, demo.project, [WorksheetDraft(_("Cable harness foundation"), rows)])
    set_foundation(user, foundation, True)
    first = submit(user, foundation, [user.pk], _("What every harness starts from"))
    approve(user, first)

    child = start_from(user, demo.project, first.pk, _("Launcher cable harness"))
    edit_worksheet(user, child, [Edit(UUID(read_rows(child)[0]["id"]), "occurrence", 2, 3)])

    crimp = read_rows(foundation)[0]
    changes = {"occurrence": 5, "detection_control": _("Pull test of every lot"), "severity": 8}
    edit_worksheet(user, foundation, [Edit(UUID(crimp["id"]), key, new, crimp[key]) for key, new in changes.items()])
    cells = {**mode, "severity": 8, "cause": _("Contacts corrode in salt air"), "occurrence": 4, "detection": 4}
    cells |= {"control_type": "D", "detection_control": _("Salt fog test of the harness")}
    edit_worksheet(user, foundation, [], add=Addition([NewRow(values=cells)]))
    approve(user, submit(user, foundation, [user.pk], _("Lessons from the first year in the field")))
    demo.worksheets |= {"foundation": foundation, "foundation_child": child}
