"""Invented test results for both growth plans: flights of the missile, and the cooling pump on its rigs."""

from typing import Any

from django.utils.translation import gettext as _

from apps.growth.services import results

from . import Demo

#: The failed flights of the first eleven, each with the case study's row that it shows, and its class.
_FAILED_FLIGHTS = {2: (0, "B"), 3: (4, "B"), 6: (8, "A")}
_HOURS = (41, 63, 188, 204, 377, 410, 432, 655, 790, 842, 1105, 1160, 1187, 1490, 1715, 1760, 2040, 2315, 2370, 2655)
_HOURS_LATER = (2720, 2905, 3180, 3260, 3440)
#: For each failure in turn, its place among the pump's modes.
_PUMP_MODES = (0, 1, 0, 2, 3, 0, 4, 1, 5, 2, 6, 5, 3, 4, 7, 5, 2, 7, 4, 5, 2, 5, 7, 4, 2)


def add(demo: Demo) -> None:
    flights, pump = demo.project.growth_plans.all()[:2]
    results.add(demo.user, flights, _flights(demo))
    results.add(demo.user, pump, _failures(demo))


def _flights(demo: Demo) -> list[dict[str, Any]]:
    modes = list(demo.worksheets["case_study"].rows.order_by("position").values_list("mode", flat=True))
    records = [{"failures": 0, "date": demo.day(14 * (flight - 12))} for flight in range(1, 12)]
    for flight, (row, mode_class) in _FAILED_FLIGHTS.items():
        records[flight - 1] |= {"failures": 1, "mode": modes[row], "mode_class": mode_class}
    return records


def _failures(demo: Demo) -> list[dict[str, Any]]:
    known = dict(demo.worksheets["cooling_pump"].modes.values_list("text", "id"))
    modes = (
        (_("Leaks along the shaft"), "B"),
        (_("Winding overheats"), "B"),
        (_("Runs rough or seizes"), "B"),
        (_("Flow too low"), "B"),
        (_("Stops without a command"), "B"),
        (_("Slips on the shaft"), "B"),
        (_("Hose barb snaps off"), "B"),
        (_("Cracks"), "A"),
    )
    named = [{"failure_mode": name, "mode": known.get(name), "mode_class": mode_class} for name, mode_class in modes]
    records = [{"time": hours, **named[mode]} for hours, mode in zip(_HOURS + _HOURS_LATER, _PUMP_MODES, strict=True)]
    rig = {"time": 2200, "counted": False, "note": _("The rig lost power")}
    return [*records, rig, {"time": 3500, "failures": 0, "date": demo.day(-1), "note": _("Hours reached so far")}]
