"""An invented FMECA and process FMEA of the cooling pump."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from apps.failures.choices import Kind
from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.functions.choices import RateUnit
from apps.functions.models import Item
from apps.functions.services import named
from apps.projects.ledger import writing

from . import Demo


def add(demo: Demo) -> None:
    invented = (_("Source of the ratings"), _("Invented for this demo"))
    example = (_("Remarks"), _("The controller's two class II modes are the example of MIL-STD-1629A, Task 102."))
    fmeca = WorksheetDraft(_("Cooling pump FMECA (illustrative)"), list(_modes()), title_block=[invented, example])
    fmeca.kind, fmeca.mission_time = Kind.FMECA, 4
    process = WorksheetDraft(_("Pump assembly PFMEA (illustrative)"), list(_steps()), title_block=[invented])
    process.kind = Kind.PROCESS
    made = load_worksheets(demo.user, demo.project, [fmeca, process])
    demo.worksheets["fmeca"], demo.worksheets["process"] = made
    rates = {_("Motor"): 12.0, _("Shaft seal"): 25.0}
    parents = {_("OP 10 Press the impeller"): _("Impeller"), _("OP 20 Fit the seal"): _("Shaft seal")}
    with writing(demo.project.pk, demo.user, "item.edit") as writer:
        items = named(Item, demo.project.pk, [*rates, *parents, *parents.values()])
        for name, rate in rates.items():
            if items[name].failure_rate is None:
                writer.update(items[name], failure_rate=rate, failure_rate_unit=RateUnit.PER_MILLION_HOURS.value)
        for step, part in parents.items():
            writer.update(items[step], parent_id=items[part].pk)


def _modes() -> Iterator[RowDraft]:
    controller = (_("Controller"), _("Regulate the speed"))
    motor, seal = (_("Motor"), _("Turn the impeller")), (_("Shaft seal"), _("Contain the coolant"))
    stops, noise = _("Equipment overheats and stops"), _("Noise and vibration")
    own = {"failure_rate": 7.2, "operating_time": 1.0}
    modes = (
        (controller, _("Stops without a command"), stops, _("Solder joints crack"), "II", 0.5, 0.3, (8, 3, 5)),
        (controller, _("Runs too slowly"), stops, _("Supply voltage surges"), "II", 0.5, 0.2, (8, 2, 5)),
        (controller, _("Speed wanders"), noise, _("Speed sensor drifts"), "IV", 0.1, 0.5, (4, 3, 4)),
        (motor, _("Winding overheats"), _("Smoke or fire"), _("Insulation breaks down"), "I", 0.01, 0.4, (10, 2, 4)),
        (motor, _("Does not start"), stops, _("Winding goes open"), "II", 1.0, 0.6, (8, 3, 3)),
        (seal, _("Leaks along the shaft"), _("Coolant runs low"), _("Seal faces wear"), "III", 0.5, 1.0, (7, 5, 5)),
    )
    for part, mode, effect, cause, severity_class, beta, alpha, (severity, occurrence, detection) in modes:
        row = RowDraft(*part, mode, effect=effect, severity=severity, cause=cause, occurrence=occurrence)
        row.detection, row.detection_control = detection, _("Endurance test")
        row.extras = {
            "severity_class": severity_class,
            "beta": beta,
            "alpha": alpha,
            **(own if part is controller else {}),
        }
        yield row


def _steps() -> Iterator[RowDraft]:
    press = (_("OP 10 Press the impeller"), _("Impeller is tight on the shaft"), _("Fit is too loose"))
    seal = (_("OP 20 Fit the seal"), _("Seal faces are clean and whole"), _("Seal face is scratched"))
    stops, loss = (_("Equipment overheats and stops"), 8), (_("Coolant runs low"), 7)
    every, hold = (_("Every piece"), _("Continuous")), _("Hold the lot and call the line leader")
    # The work element, the cause with O, D and controls, and the rest of the control plan's line.
    lines = (
        (
            *(press, stops, _("Servo press"), "machine", _("Press force is too low"), 3, 2),
            *(_("Locked press program"), _("Force monitoring")),
            (_("Press force"), "SC", "2.0 ± 0.2 kN", _("Load cell"), *every, hold),
        ),
        (
            *(press, stops, _("Impeller"), "material", _("Hub bore is too large"), 4, 5, "", _("Incoming inspection")),
            (_("Hub bore"), "SC", "7.95 ± 0.02 mm", _("Air gauge"), "5", _("Each lot"), _("Return the lot")),
        ),
        (
            *(seal, loss, _("Assembler"), "man", _("Seal is fitted without the guide"), 4, 3),
            *(_("Work instruction"), _("Pressure decay test")),
            (_("Leak rate"), "", "≤ 50 Pa / 30 s", _("Leak tester"), *every, hold),
        ),
        (
            *(seal, loss, _("Assembly bench"), "environment", _("Grit on the bench"), 3, 6),
            "",
            _("Pressure decay test"),
            (),
        ),
    )
    keys = ("characteristic", "special_characteristic", "specification", "measurement", "sample_size")
    for chain, (effect, severity), element, kind, cause, occurrence, detection, prevention, test, plan in lines:
        row = RowDraft(
            *chain, effect=effect, severity=severity, cause=cause, occurrence=occurrence, detection=detection
        )
        row.prevention_control, row.detection_control = prevention, test
        planned = zip((*keys, "sample_frequency", "reaction_plan"), plan, strict=False)
        row.extras = {"work_element": element, "element_type": kind, **dict(planned)}
        yield row
