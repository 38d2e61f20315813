"""Invented requirements, failure definitions and test results for both products, with a few gaps left to find."""

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.failures.rows import read_rows
from apps.functions.choices import Mark
from apps.projects.ledger import writing
from apps.requirements import services, verifying
from apps.requirements.lists import DEFINITIONS, REQUIREMENTS, Listing
from apps.requirements.models import Result
from apps.requirements.plan import TYPED, plan_of

from . import Demo

#: A line's cells in the order of its list's fields, and the names of its functions.
_Line = tuple[tuple[str, ...], list[str]]


def add(demo: Demo) -> None:
    _fill(demo, REQUIREMENTS, _requirements())
    _fill(demo, DEFINITIONS, _definitions())
    for name, results in _results(demo).items():
        worksheet = demo.worksheets[name]
        ids = {line.test: line.id for line in plan_of(worksheet, read_rows(worksheet))}
        edits = [
            {"id": ids[test], "field": field, "value": value}
            for test, values in results.items()
            for field, value in zip(TYPED, values, strict=True)
        ]
        verifying.edit(demo.user, worksheet, edits)


def _fill(demo: Demo, listing: Listing, lines: list[_Line]) -> None:
    with writing(demo.project.pk, demo.user, listing.action("add")) as writer:
        functions = services.functions_named(writer, (name for _cells, names in lines for name in names))
        wanted = {}
        for entry, (cells, names) in zip(services.append(writer, listing, len(lines)), lines, strict=True):
            writer.update(writer.create(entry), **dict(zip(listing.fields, cells, strict=True)))
            wanted[entry] = [functions[name].pk for name in names]
        services.relink(writer, listing, wanted, lambda _function: False)


def _requirements() -> list[_Line]:
    missile = [
        (_("The seeker shall find and follow a target at the specified range."), pgettext("function", "Detection")),
        (_("Guidance shall turn target and flight data into steering commands."), _("Compute guidance commands")),
        (_("Onboard power shall last for the longest flight."), pgettext("function", "Power")),
        (_("The missile shall stay safe until it is launched."), _("Hold the safe state"), _("Stay insensitive")),
        (_("The missile shall obey an abort command at any time in flight."), pgettext("function", "Data link")),
        (_("The missile shall leave the launcher only on command."), pgettext("function", "Launch")),
        (_("The fins shall move at the specified rate under full load."), _("Reach the drive rate")),
        (_("The launch tube shall protect the missile from sea air in storage."), _("Keep out salt and moisture")),
        (_("No inspection or training shall be able to cause a launch."), _("Use and support safely")),
        (_("The booster shall bring the missile to its cruising speed."), _("Provide thrust")),
    ]
    pump = [
        (_("The pump shall deliver 40 L/min at 24 V."), _("Circulate the coolant"), _("Turn the impeller")),
        (_("The pump shall not leak between -30 and 105 °C."), _("Contain the coolant")),
        (_("The pump shall hold the commanded speed within 5 %."), _("Regulate the speed")),
        (_("The pump shall be replaceable in 20 minutes."),),
    ]
    return [
        ((f"{prefix}-{number:02d}", text, f"SOW {clause}.{number}"), functions)
        for prefix, clause, lines in (("GM", "3.2", missile), ("CP", "4.1", pump))
        for number, (text, *functions) in enumerate(lines, 1)
    ]


def _definitions() -> list[_Line]:
    essential, other = Mark.ESSENTIAL.value, Mark.NON_ESSENTIAL.value
    flight, storage = _("Flight test"), _("Storage and environmental tests")
    lines = [
        (_("The target is not found, or is lost"), essential, _("No lock within the specified time"), flight, "R"),
        (_("The missile arms without a command"), essential, _("Any event counts, whatever its cause"), storage, "S"),
        (_("Power is not available at launch"), essential, _("Voltage under its lower limit"), flight, "M"),
        (_("Moisture enters the launch tube"), other, _("The humidity indicator changes colour"), storage, "M"),
        (_("Coolant leaks from the pump"), essential, _("More than one drop in an hour"), _("Endurance test"), "R"),
    ]
    functions = [
        *(pgettext("function", "Detection"), _("Hold the safe state"), pgettext("function", "Power")),
        *(_("Keep out salt and moisture"), _("Contain the coolant")),
    ]
    numbered = enumerate(zip(lines, functions, strict=True), 1)
    return [((f"FD-{number:02d}", *cells), [function]) for number, (cells, function) in numbered]


def _results(demo: Demo) -> dict[str, dict[str, tuple[str, ...]]]:
    def day(offset: int) -> str:
        return demo.day(offset).isoformat()

    test, logistics = _("Test engineer"), _("Logistics engineer")
    passed, failed, running = Result.PASSED.value, Result.FAILED.value, Result.IN_PROGRESS.value
    within, sound = _("Every output within its tolerance"), _("No crack, corrosion or leak")
    return {
        "case_study": {
            _("Functional test on the bench"): (within, "3", test, day(-35), day(-33), passed, "TR-006"),
            _("Reliability test; built-in test"): (
                _("No failure in 500 hours"),
                "2",
                test,
                day(-24),
                day(-21),
                passed,
                "TR-014",
            ),
            _("Periodic inspection"): (sound, "5", logistics, day(-16), day(-14), passed, "TR-017"),
            _("Visual check"): (sound, "5", logistics, day(-14), day(-14), passed, "TR-017"),
            _("Check with test equipment"): (within, "3", test, day(28), "", "", ""),
        },
        "cooling_pump": {
            _("Endurance test"): (_("No failure in 500 hours"), "6", test, day(10), "", running, ""),
            _("Pressure decay test"): (
                _("Under 2 kPa lost in a minute"),
                "10",
                test,
                day(-18),
                day(-18),
                passed,
                "TR-104",
            ),
            _("Cold soak test"): (sound, "3", test, day(-8), day(-6), failed, "TR-106"),
        },
    }
