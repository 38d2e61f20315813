"""The cooling pump's failure net, three levels deep. Of the findings that it raises, one is waived."""

from uuid import UUID

from django.utils.translation import gettext as _

from apps.checks.services import findings, waive
from apps.failures.rows import read_rows
from apps.failures.services.editing import edit_worksheet
from apps.failures.services.structure import Addition, NewRow, Place
from apps.net.services import link_modes

from . import Demo


def add(demo: Demo) -> None:
    user, worksheet = demo.user, demo.worksheets["cooling_pump"]
    top, low_flow, burns = _("Delivers too little coolant"), _("Flow too low"), _("Winding overheats")
    seizes, rows = _("Runs rough or seizes"), read_rows(worksheet)
    values = {
        "item": _("Electric coolant pump, 24 V"),
        "function": _("Circulate the coolant"),
        "failure_mode": top,
        "category": "R",
        "effect": _("Equipment overheats and stops"),
        "severity": 8,
        "cause": _("The drive or the wet end fails"),
        "occurrence": 3,
        "control_type": "D",
        "detection_control": _("Endurance test"),
        "detection": 4,
        **{f"custom:{column}": "CP-000" for column in rows[0]["custom"]},
    }
    edit_worksheet(user, worksheet, [], add=Addition([NewRow(values=values)], Place(after=UUID(rows[-1]["id"]))))
    ids = {row["failure_mode"]: row["mode_id"] for row in read_rows(worksheet)}
    causes = {
        top: [low_flow, _("Leaks along the shaft"), burns, _("Stops without a command")],
        low_flow: [_("Slips on the shaft"), _("Cracks")],
        burns: [seizes],
    }
    link_modes(user, worksheet, [(ids[lower], ids[upper]) for upper, lowers in causes.items() for lower in lowers])
    carried = next(each for each in findings(worksheet) if each.fix and each.failure_mode == seizes)
    waive(
        user, worksheet, carried.key, _("The thermal fuse opens before a seized bearing can burn the winding (TR-108).")
    )
