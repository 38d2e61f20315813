"""The cooling pump in production. All is invented but one row, the example of Lee et al. 2014, section 4.5."""

from typing import Any

from django.utils.translation import gettext as _

from apps.production.models import COUNTS, RiskRow
from apps.production.services import evidence, rows

from . import Demo

_UNITS = (60, 80, 80, 100, 90, 90)
#: For each row in turn: the team's score, the level that it knows, and each kind of fault over all the lots.
_SEEN = (
    (6.2, 3, (0, 0, 1, 0)),
    (5.4, 2, (0, 0, 0, 0)),
    (7.1, 4, (2, 1, 0, 2)),
    (5.6, 3, (0, 0, 0, 0)),
    (7.3, 4, (3, 1, 1, 0)),
    (9.8, 5, (4, 2, 9, 5)),
    (7.6, 4, (3, 0, 2, 2)),
    (6.4, 3, (1, 0, 0, 0)),
    (5.3, 2, (0, 0, 0, 0)),
    (9.1, 5, (11, 3, 1, 0)),
)


def add(demo: Demo) -> None:
    place = (demo.user, demo.project)
    rows.add_from_worksheet(*place, demo.worksheets["fmeca"].pk)
    rows.add(*place, _own_rows())
    rows.add_from_worksheet(*place, demo.worksheets["process"].pk)
    made = list(RiskRow.objects.filter(project=demo.project))
    assessed = [*made[:9], made[10]]
    cells: dict[RiskRow, dict[str, Any]] = {
        row: {"entered_score": score, "known_level": level}
        for row, (score, level, _counts) in zip(assessed, _SEEN, strict=True)
    }
    for row in made[:5]:
        cells[row]["failure_free_hours"] = 6000
    cells[made[5]] |= {"lives": [2600, 3900], "failure_free_hours": 4000, "likelihood_after": 3}
    cells[made[5]]["action"] = _("Lap the seal faces, and leak-test every pump")
    worn = demo.worksheets["cooling_pump"].rows.filter(cause__text=_("Seal faces wear")).earliest("position")
    cells[made[5]]["design_row"] = worn.pk
    cells[made[6]] |= {"action": _("Screen every board by thermal cycling"), "likelihood_after": 2}
    edits = [{"id": row.pk, "field": name, "value": value} for row, own in cells.items() for name, value in own.items()]
    rows.edit(*place, edits)
    evidence.send(*place, _records(demo, assessed))


def _own_rows() -> list[dict[str, Any]]:
    example = {"item": _("Example of Lee et al. 2014"), "failure_mode": _("Fails in operational test"), "effect": 4}
    example |= {"failure_rate": 3.5385e-7, "failure_rate_unit": "per_hour", "lives": [650, 920, 1200, 2020]}
    similar = {"failure_rate_unit": "per_million_hours", "similar_part": _("The same part of the 12 V pump")}
    return [
        example,
        {"item": _("Housing"), "failure_mode": _("Mounting lug cracks"), "effect": 2, "failure_rate": 0.6, **similar},
        {"item": _("Impeller"), "failure_mode": _("Vanes erode"), "effect": 2, "failure_rate": 0.05, **similar},
    ]


def _records(demo: Demo, assessed: list[RiskRow]) -> list[dict[str, Any]]:
    lots = [
        {"lot": f"LOT-{number:02}", "lot_date": demo.day(30 * (number - len(_UNITS)) - 10), "units": units}
        for number, units in enumerate(_UNITS, 1)
    ]
    records: list[dict[str, Any]] = [*lots]
    for turn, (row, (_score, _level, totals)) in enumerate(zip(assessed, _SEEN, strict=True)):
        for at, lot in enumerate(lots):
            counts = [len(range((at + turn) % len(lots), total, len(lots))) for total in totals]
            if any(counts):
                found = {"lot": lot["lot"], "date": lot["lot_date"], "row": row.reference}
                records.append(found | dict(zip(COUNTS, counts, strict=True)))
    unforeseen = {"item": _("Housing"), "failure_mode": _("Hose barb snaps off"), "field_failures": 3, "complaints": 1}
    return [*records, {"lot": lots[-1]["lot"], "date": demo.day(-3), **unforeseen}]
