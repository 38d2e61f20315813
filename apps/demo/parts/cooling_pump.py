"""An invented worksheet that shows what the case study lacks: shared records, a custom column, and unfinished work."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from apps.failures.choices import Status
from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.failures.methods.ratings import Rating

from . import Demo

_Effect = tuple[str, int]


@dataclass(frozen=True)
class _Cause:
    text: str
    occurrence: int | None = None
    detection: int | None = None
    prevention: str = ""
    test: str = ""
    actions: list[ActionDraft] = field(default_factory=list)


def add(demo: Demo) -> None:
    title_block = [
        (_("Subject of the analysis"), _("Electric coolant pump, 24 V")),
        (_("Document number"), "DEMO-DFMEA-002"),
        (_("Design responsibility"), _("Design engineer")),
        (_("Analysis started"), demo.day(-40).isoformat()),
        (_("Source of the ratings"), _("Invented for this demo")),
    ]
    rows = [*_wet_end(demo), *_drive(demo)]
    name = _("Cooling pump DFMEA (illustrative)")
    draft = WorksheetDraft(name, rows, columns=[_("Part number")], title_block=title_block)
    [demo.worksheets["cooling_pump"]] = load_worksheets(demo.user, demo.project, [draft])


def _mode(
    part: tuple[str, str], function: str, mode: str, category: str, effects: list[_Effect], *causes: _Cause
) -> Iterator[RowDraft]:
    """A row for each cause under each effect. A cause's actions stand on the row of the first, the worst, effect."""
    item, number = part
    for index, (effect, severity) in enumerate(effects):
        for cause in causes:
            yield RowDraft(
                item=item,
                function=function,
                failure_mode=mode,
                category=category,
                effect=effect,
                severity=severity,
                cause=cause.text,
                occurrence=cause.occurrence,
                control_type="P" * bool(cause.prevention) + "D" * bool(cause.test),
                prevention_control=cause.prevention,
                detection_control=cause.test,
                detection=cause.detection,
                actions=[] if index else cause.actions,
                custom={0: number},
            )


def _wet_end(demo: Demo) -> Iterator[RowDraft]:
    impeller, seal, housing = (_("Impeller"), "CP-110"), (_("Shaft seal"), "CP-120"), (_("Housing"), "CP-100")
    move, contain = _("Circulate the coolant"), _("Contain the coolant")
    overheats, noise = (_("Equipment overheats and stops"), 8), (_("Noise and vibration"), 4)
    loss, stain = (_("Coolant runs low"), 7), (_("Stains on the equipment"), 3)
    design, endurance, leak = _("Design engineer"), _("Endurance test"), _("Pressure decay test")
    inlet = ActionDraft(
        _("Widen the inlet"),
        design,
        demo.day(-12),
        Status.COMPLETED,
        _("Test report TR-102: no erosion"),
        Rating(occurrence=2),
    )
    ceramic = ActionDraft(
        _("Use a ceramic shaft"),
        design,
        demo.day(-20),
        Status.NOT_IMPLEMENTED,
        _("Dropped for its cost"),
        Rating(occurrence=1),
    )
    faces = ActionDraft(
        _("Use silicon carbide seal faces"),
        design,
        demo.day(18),
        Status.IMPLEMENTATION_PENDING,
        rating=Rating(occurrence=3, detection=4),
    )
    yield from _mode(
        impeller,
        move,
        _("Flow too low"),
        "R",
        [overheats, noise],
        _Cause(_("Cavitation erodes the vanes"), 5, 6, _("Suction head calculation"), endurance, [inlet]),
        _Cause(_("Debris blocks the vanes"), 3, 4, _("Inlet strainer")),
    )
    yield from _mode(
        impeller,
        move,
        _("Slips on the shaft"),
        "R",
        [overheats],
        _Cause(_("Hub creeps when hot"), 2, 4, test=endurance),
    )
    yield from _mode(
        seal,
        contain,
        _("Leaks along the shaft"),
        "M",
        [loss, stain],
        _Cause(_("Seal faces wear"), 5, 5, test=endurance, actions=[ceramic, faces]),
        _Cause(_("Elastomer swells in the coolant"), 3, 3, _("Approved material list"), leak),
    )
    yield from _mode(
        housing,
        contain,
        _("Cracks"),
        "R",
        [loss],
        _Cause(_("Coolant freezes"), 2, 5, test=_("Cold soak test")),
        _Cause(_("Porous casting"), 4, 2, test=leak),
    )


def _drive(demo: Demo) -> Iterator[RowDraft]:
    motor, bearing, controller = (_("Motor"), "CP-200"), (_("Bearing"), "CP-210"), (_("Controller"), "CP-300")
    overheats, noise = (_("Equipment overheats and stops"), 8), (_("Noise and vibration"), 4)
    design, test, endurance = _("Design engineer"), _("Test engineer"), _("Endurance test")
    turn, regulate = _("Turn the impeller"), _("Regulate the speed")
    fuse = ActionDraft(
        _("Add a thermal fuse"),
        design,
        demo.day(-5),
        Status.COMPLETED,
        _("Test report TR-108: fuse opens in time"),
        Rating(occurrence=2, detection=2),
    )
    grease = ActionDraft(_("Qualify a high-temperature grease"), test, demo.day(-2), rating=Rating(occurrence=3))
    yield from _mode(
        motor,
        turn,
        _("Winding overheats"),
        "S",
        [(_("Smoke or fire"), 10)],
        _Cause(_("Rotor stalls under power"), 4, 5, _("Current limit"), actions=[fuse]),
        _Cause(_("Insulation breaks down"), 2, 4, test=_("Withstand voltage test")),
    )
    yield from _mode(
        bearing,
        _("Support the shaft"),
        _("Runs rough or seizes"),
        "M",
        [overheats, noise],
        _Cause(_("Grease dries out"), 5, 5, test=endurance, actions=[grease]),
        _Cause(_("Shaft is misaligned"), 3, 3, _("Tolerance analysis")),
    )
    yield from _mode(
        controller,
        regulate,
        _("Stops without a command"),
        "R",
        [overheats],
        _Cause(_("Solder joints crack"), 3, 5, test=_("Thermal cycling test")),
        _Cause(_("Supply voltage surges")),
    )
