"""Work on the cooling pump since it was written down: actions for the user, and a history to look through."""

from uuid import UUID

from django.utils.translation import gettext as _

from apps.actions import services as actions
from apps.failures.choices import Status
from apps.failures.rows import read_rows
from apps.failures.services.editing import Edit, edit_worksheet
from apps.failures.services.structure import Addition, Level, NewRow, Place, delete_rows

from . import Demo


def add(demo: Demo) -> None:
    user, worksheet = demo.user, demo.worksheets["cooling_pump"]
    rows = read_rows(worksheet)
    stalls = next(row for row in rows if row["cause"] == _("Rotor stalls under power"))
    row = UUID(stalls["id"])
    for text, days, status in (
        (_("Repeat the stall test with the thermal fuse fitted"), -3, Status.IMPLEMENTATION_PENDING),
        (_("Add the stall test to the acceptance plan"), 12, Status.OPEN),
    ):
        values = {"text": text, "owner": str(user), "due_date": demo.day(days).isoformat(), "status": status}
        actions.add_action(user, worksheet, row, values)
    report = _("Illustrative test report: the fuse opened before the winding reached its limit.")
    actions.attach(user, UUID(stalls["actions"][0]["id"]), "TR-108.txt", report.encode("utf-8-sig"))

    limit = _("Current limit, with a cut-off after 2 s")
    edit_worksheet(user, worksheet, [Edit(row, "prevention_control", limit, stalls["prevention_control"])])
    dropped = NewRow(values={"cause": _("Cooling fins are blocked"), "occurrence": 2, "detection": 3})
    edit_worksheet(user, worksheet, [], add=Addition([dropped], Place(after=row), Level.CAUSE))
    delete_rows(user, worksheet, [dropped.id])
