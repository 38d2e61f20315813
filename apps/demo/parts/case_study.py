"""The 14 ratings of Seo, Oh, Kim and Kim 2022. The wording, controls, owners, dates and evidence are illustrative."""

from dataclasses import replace

from django.utils.translation import gettext as _

from apps.failures.choices import ControlType, Status
from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.failures.methods.priority import DRAFT_2017
from apps.failures.methods.ratings import Rating

from . import Demo

#: For each row: category, S, O, control type, D, and the ratings after action where the paper rates again.
_FIGURES = (
    ("S", 9, 7, "D", 3, Rating(9, 5, 3)),
    ("R", 7, 5, "D", 5, Rating(7, 3, 5)),
    ("R", 7, 3, "D", 3, Rating()),
    ("R", 8, 3, "D", 3, Rating()),
    ("R", 7, 3, "D", 3, Rating()),
    ("R", 3, 3, "D", 5, Rating()),
    ("M", 7, 5, "P", 5, Rating(7, 5, 1)),
    ("R", 7, 3, "D", 3, Rating()),
    ("M", 7, 4, "P", 5, Rating(7, 4, 1)),
    ("M", 4, 2, "D", 5, Rating()),
    ("R", 7, 3, "D", 3, Rating()),
    ("S", 9, 2, "D", 3, Rating()),
    ("S", 9, 3, "D", 3, Rating()),
    ("S", 9, 2, "D", 3, Rating()),
)


def add(demo: Demo) -> None:
    rows = []
    for figures, texts, action in zip(_FIGURES, _texts(), _actions(demo), strict=True):
        category, severity, occurrence, control_type, detection, after = figures
        item, function, mode, effect, cause, control = texts
        prevents = control_type == ControlType.PREVENTION
        rows.append(
            RowDraft(
                item=item,
                function=function,
                failure_mode=mode,
                category=category,
                effect=effect,
                severity=severity,
                cause=cause,
                occurrence=occurrence,
                control_type=control_type,
                prevention_control=control if prevents else "",
                detection_control="" if prevents else control,
                detection=detection,
                actions=[replace(action, rating=after)],
            )
        )
    title_block = [
        (_("Subject of the analysis"), _("Guided missile")),
        (_("Document number"), "DEMO-DFMEA-001"),
        (_("Design responsibility"), _("Systems engineer")),
        (_("Analysis started"), demo.day(-90).isoformat()),
        (_("Source of the ratings"), "Seo, Oh, Kim and Kim 2022"),
    ]
    name = _("Guided missile DFMEA (case study)")
    draft = WorksheetDraft(name, rows, title_block=title_block, ap_table=DRAFT_2017.key, design_life=10_000)
    [demo.worksheets["case_study"]] = load_worksheets(demo.user, demo.project, [draft])


def _texts() -> list[tuple[str, ...]]:
    """Item, function, failure mode, effect, cause and current control."""
    lost, unsafe = _("Mission lost"), _("Unsafe state")
    bench, periodic = _("Functional test on the bench"), _("Periodic inspection")
    ageing, checklist = _("Storage life analysis"), _("Checklist with a second person")
    return [
        (_("Seeker"), _("Acquire the target"), _("Target not acquired"), lost, _("Seeker fault"), bench),
        (
            _("Guidance unit"),
            _("Compute guidance commands"),
            _("No guidance command"),
            lost,
            _("Guidance unit fault"),
            bench,
        ),
        (_("Power supply"), _("Supply power"), _("No power output"), lost, _("Power supply fault"), bench),
        (
            _("Safety device"),
            _("Hold the safe state"),
            _("Safe state not held"),
            unsafe,
            _("Safety device fault"),
            periodic,
        ),
        (_("Antenna"), _("Keep the data link"), _("Link lost"), lost, _("Antenna fault"), bench),
        (
            _("Restraint device"),
            _("Restrain and release"),
            _("Does not restrain"),
            unsafe,
            _("Restraint device fault"),
            periodic,
        ),
        (_("Booster"), _("Stay insensitive"), _("Insensitivity lost"), unsafe, _("Booster fault"), ageing),
        (_("Actuator"), _("Reach the drive rate"), _("Does not move"), lost, _("Actuator fault"), bench),
        (
            _("Thermal battery"),
            _("Last the operating time"),
            _("Does not activate"),
            lost,
            _("Thermal battery fault"),
            ageing,
        ),
        (
            _("Launch tube"),
            _("Keep out salt and moisture"),
            _("Protection lost"),
            lost,
            _("Launch tube fault"),
            periodic,
        ),
        (
            _("Command receiver"),
            _("Receive the abort command"),
            _("Abort not received"),
            _("Abort unavailable"),
            _("Command receiver fault"),
            bench,
        ),
        (_("Operation"), _("Control the launch"), _("Launch not under control"), lost, _("Operator error"), checklist),
        (
            _("Inspection"),
            _("Inspect safely"),
            _("Launch signal sent during inspection"),
            unsafe,
            _("Inspection error"),
            checklist,
        ),
        (
            _("Training"),
            _("Train safely"),
            _("Launch signal sent during training"),
            unsafe,
            _("Training error"),
            checklist,
        ),
    ]


def _actions(demo: Demo) -> list[ActionDraft]:
    design, test = _("Design engineer"), _("Test engineer")
    logistics, safety = _("Logistics engineer"), _("Safety engineer")
    built_in, equipment = _("Built-in test"), _("Check with test equipment")
    simulator = _("Use a simulator")
    done, agreed, undecided = Status.COMPLETED, Status.IMPLEMENTATION_PENDING, Status.DECISION_PENDING
    day = demo.day
    return [
        ActionDraft(_("Reliability test; built-in test"), test, day(-21), done, _("Test report TR-014: passed")),
        ActionDraft(_("Redundant design; built-in test"), design, day(14), agreed, _("Design change DC-031 approved")),
        ActionDraft(built_in, design, day(-30), done, _("Test coverage review TR-009")),
        ActionDraft(equipment, test, day(28)),
        ActionDraft(built_in, design, day(35)),
        ActionDraft(equipment, test, day(42)),
        ActionDraft(_("Replace every 10 years"), logistics, day(-10), done, _("Maintenance plan MP-002, section 4")),
        ActionDraft(built_in, design, day(21), agreed),
        ActionDraft(_("Replace every 5 years"), logistics, day(-3), undecided, _("Cost estimate sent to the customer")),
        ActionDraft(_("Visual check"), logistics, day(-14), done, _("Maintenance plan MP-002, section 6")),
        ActionDraft(built_in, design, day(35)),
        ActionDraft(built_in, safety, day(7), agreed),
        ActionDraft(simulator, safety, day(-7), done, _("Inspection procedure IP-005 revised")),
        ActionDraft(simulator, safety, day(45)),
    ]
