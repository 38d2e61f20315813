"""The weights, the classes and the cable's figures are those of Baek and Ha 2021, section 2.6. The rest is invented."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.csp.errors.matrix import cell_key
from apps.csp.services import incidents, mission, tasks

from . import Demo

_WEIGHTS = (0.25, 0.58, 0.15, 0.015, 0.005)
_CLASSES = ("ABCCX", "AABCX", "BCBXX", "CXXCX")
_FIELDS = ("subsystem", "tasks_per_day", "days_per_year", "minutes_per_task", "observed_systems")


def add(demo: Demo) -> None:
    plan = demo.project.csp_plans.all()[0]
    function_ids = {name: str(pk) for name, pk in demo.project.functions.values_list("name", "id")}
    item_ids = {name: str(pk) for name, pk in demo.project.items.values_list("name", "id")}
    names = (
        pgettext("function", "Launch"),
        pgettext("function", "Control"),
        pgettext("function", "Detection"),
        pgettext("function", "Data link"),
        pgettext("function", "Protection"),
    )
    functions = [function_ids[name] for name in names]
    parts = (_("Launcher"), _("Power section"), _("Guidance section"), _("Electric coolant pump, 24 V"))
    launcher, _power, _guidance, _pump = subsystems = [item_ids[name] for name in parts]
    classes = {
        cell_key(subsystem, function): letter
        for subsystem, letters in zip(subsystems, _CLASSES, strict=True)
        for function, letter in zip(functions, letters, strict=True)
    }
    weights = dict(zip(functions, _WEIGHTS, strict=True))
    mission.load(
        demo.user, plan, {"functions": functions, "subsystems": subsystems, "weights": weights, "classes": classes}
    )
    incidents.add(demo.user, plan, _incidents(demo))
    candidates = dict(plan.candidates.values_list("part_number", "id"))
    # The missile's own items take their subsystem from the tree.
    figures = {"LA-370": (launcher, 2, 240, 5, 5), "LA-100": (None, 1, 120, 10, 5), "GM-140": (None, 1, 48, 15, 5)}
    edits = [
        {"id": candidates[number], "field": field, "value": value}
        for number, values in figures.items()
        for field, value in zip(_FIELDS, values, strict=True)
    ]
    tasks.edit(demo.user, plan, edits)


def _incidents(demo: Demo) -> list[dict[str, Any]]:
    log = (
        ("LA-370", _("Connector mated the wrong way round; pins bent"), "installation", ""),
        ("PW-110", _("Voltage regulator failed under load"), "technical", ""),
        ("LA-100", _("Latch forced before the pin was drawn"), "operation", ""),
        ("FC-170", _("Screen cracked when the console was lifted out"), "removal", "support_equipment"),
        ("LA-330", _("Seal left out at the factory"), "quality", ""),
        ("LA-370", _("Connector twisted against its key"), "removal", ""),
        ("GM-140", _("Cover dented by a dropped tool"), "maintenance", ""),
        ("LA-380", _("Jack driven past its end stop"), "operation", "design_change"),
    )
    return [
        dict(zip(("item", "description", "cause", "remedy"), line, strict=True))
        | {"reference": f"FT-{number:02}", "date": demo.day(42 * number - 365)}
        for number, line in enumerate(log, 1)
    ]
