"""The missile's trees, and its matrix after Table 6 of Seo, Oh, Kim and Kim 2022. The part data is illustrative.

Each rate gives its row's occurrence over a design life of 10,000 hours.
"""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.functions import marks, trees
from apps.functions.choices import Mark, RateUnit
from apps.functions.models import Function, Item, Node
from apps.projects.ledger import writing

from . import Demo


def add(demo: Demo) -> None:
    items = _arrange(demo, Item, _items())
    functions = _arrange(demo, Function, _functions())
    rows = [
        {"id": items[name], "field": field, "value": value}
        for name, values in _part_data().items()
        for field, value in zip(("part_number", "quantity", "failure_rate", "unit_cost"), values, strict=True)
        if value is not None
    ]
    units = [
        row | {"field": "failure_rate_unit", "value": RateUnit.PER_MILLION_HOURS}
        for row in rows
        if row["field"] == "failure_rate"
    ]
    trees.edit(demo.user, demo.project, Item, rows + units)
    cells = [{"item": items[item], "function": functions[function], "mark": mark} for item, function, mark in _marks()]
    marks.mark(demo.user, demo.project, cells)


def _arrange(demo: Demo, model: type[Node], families: dict[str | None, list[str]]) -> dict[str, Any]:
    """Puts what the worksheets made under its parents, and adds the rest. Gives the ids by name."""
    ids = dict(trees.nodes_of(model, demo.project.pk).values_list("name", "id"))
    with writing(demo.project.pk, demo.user, f"{model.record_type}.add") as writer:
        tree = trees.Tree(writer, model)
        for parent, names in families.items():
            for name in (name for name in names if name not in ids):
                tree.create(node := model(project=demo.project, name=name))
                ids[name] = node.pk
            tree.place([ids[name] for name in names], ids[parent] if parent else None)
        tree.save()
    return ids


def _items() -> dict[str | None, list[str]]:
    missile, guidance, power = _("Guided missile"), _("Guidance section"), _("Power section")
    launcher, use, pump = _("Launcher"), _("Use and support"), _("Electric coolant pump, 24 V")
    return {
        None: [missile, launcher, use, pump],
        missile: [guidance, power, _("Actuator"), _("Safety device"), _("Booster")],
        guidance: [_("Seeker"), _("Guidance unit"), _("Command receiver"), _("Antenna")],
        power: [_("Power supply"), _("Thermal battery")],
        launcher: [_("Restraint device"), _("Launch tube")],
        use: [_("Operation"), _("Inspection"), _("Training")],
        pump: [_("Housing"), _("Impeller"), _("Shaft seal"), _("Motor"), _("Bearing"), _("Controller")],
    }


def _functions() -> dict[str | None, list[str]]:
    main, support = _("Intercept the target"), _("Use and support safely")
    families: dict[str | None, list[str]] = {
        pgettext("function", "Control"): [_("Compute guidance commands")],
        pgettext("function", "Launch"): [_("Restrain and release"), _("Control the launch")],
        pgettext("function", "Data link"): [_("Keep the data link"), _("Receive the abort command")],
        pgettext("function", "Detection"): [_("Acquire the target"), _("Track the target")],
        pgettext("function", "Propulsion"): [_("Provide thrust"), _("Stay insensitive")],
        pgettext("function", "Drive"): [_("Reach the drive rate")],
        pgettext("function", "Explosion"): [_("Hold the safe state")],
        pgettext("function", "Power"): [_("Supply power"), _("Last the operating time")],
        pgettext("function", "Protection"): [_("Keep out salt and moisture")],
    }
    cool = _("Cool the equipment")
    pump = [
        _("Circulate the coolant"),
        _("Contain the coolant"),
        _("Turn the impeller"),
        _("Support the shaft"),
        _("Regulate the speed"),
    ]
    tops: dict[str | None, list[str]] = {
        None: [main, support, cool],
        cool: pump,
        main: [name for name in families if name],
    }
    return tops | families | {support: [_("Inspect safely"), _("Train safely")]}


def _part_data() -> dict[str, tuple[str, int, float | None, int | None]]:
    """Part number, quantity, failures per million hours, and unit cost."""
    return {
        _("Guided missile"): ("GM-000", 1, None, None),
        _("Guidance section"): ("GM-100", 1, None, None),
        _("Seeker"): ("GM-110", 1, 3.2, 180_000),
        _("Guidance unit"): ("GM-120", 1, 0.18, 95_000),
        _("Command receiver"): ("GM-130", 1, 0.004, 14_500),
        _("Antenna"): ("GM-140", 1, 0.002, 3_200),
        _("Power section"): ("GM-200", 1, None, None),
        _("Power supply"): ("GM-210", 1, 0.005, 8_400),
        _("Thermal battery"): ("GM-220", 1, 0.03, 6_100),
        _("Actuator"): ("GM-300", 4, 0.0012, 11_000),
        _("Safety device"): ("GM-400", 1, 0.003, 9_800),
        _("Booster"): ("GM-500", 1, 0.12, 62_000),
        _("Launcher"): ("LA-000", 1, None, None),
        _("Restraint device"): ("LA-100", 2, 0.0015, 2_300),
        _("Launch tube"): ("LA-200", 1, 0.0004, 27_000),
        _("Housing"): ("CP-100", 1, None, 18),
        _("Impeller"): ("CP-110", 1, None, 6),
        _("Shaft seal"): ("CP-120", 1, None, 9),
        _("Motor"): ("CP-200", 1, None, 42),
        _("Bearing"): ("CP-210", 2, None, 3),
        _("Controller"): ("CP-300", 1, None, 25),
    }


def _marks() -> list[tuple[str, str, str]]:
    """Each E of the table stands on the item's own function under that heading. The last three have no mode."""
    essential, other = Mark.ESSENTIAL.value, Mark.NON_ESSENTIAL.value
    return [
        (_("Seeker"), _("Acquire the target"), essential),
        (_("Guidance unit"), _("Compute guidance commands"), essential),
        (_("Actuator"), _("Reach the drive rate"), essential),
        (_("Command receiver"), _("Receive the abort command"), essential),
        (_("Booster"), _("Stay insensitive"), essential),
        (_("Safety device"), _("Hold the safe state"), essential),
        (_("Power supply"), _("Supply power"), essential),
        (_("Antenna"), _("Keep the data link"), essential),
        (_("Thermal battery"), _("Last the operating time"), essential),
        (_("Restraint device"), _("Restrain and release"), essential),
        (_("Launch tube"), _("Keep out salt and moisture"), essential),
        (_("Operation"), _("Control the launch"), other),
        (_("Inspection"), _("Inspect safely"), other),
        (_("Training"), _("Train safely"), other),
        (_("Seeker"), _("Track the target"), essential),
        (_("Booster"), _("Provide thrust"), essential),
        (_("Launch tube"), _("Restrain and release"), other),
    ]
