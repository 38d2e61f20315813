"""A spares plan for the missile system. All is invented but the ten Cr values of Baek and Ha 2021, table 1."""

from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from apps.csp.classing import classify
from apps.csp.models import Plan, SpareClass, StageKey
from apps.csp.services import stages
from apps.csp.services.candidates import import_candidates
from apps.csp.services.plans import create_plan

from . import Demo

_FIELDS = ("name", "part_number", "per_system", "unit_price", "failure_rate", "criticality", "resupply_days")
#: The missile's own items bring their prices and rates from the tree. No FMECA rates them, so their Cr is typed.
_MISSILE = {"GM-110": 960, "GM-120": 110, "GM-130": 2.4, "GM-140": 1.2, "GM-210": 3, "GM-300": 2.9, "LA-100": 1.8}
_PUMP = ("CP-120", "CP-200", "CP-300")


def add(demo: Demo) -> None:
    plan = create_plan(
        demo.user,
        demo.project,
        name=_("Missile system CSP (illustrative)"),
        currency="USD",
        systems=100,
        annual_hours=2000,
        equipment_cost="120000000",
        notes=_(
            "The ten highest Cr values are those of Baek and Ha 2021, table 1. The items, prices, rates and all else "
            "are illustrative."
        ),
    )
    import_candidates(demo.user, plan, _lines())
    lists = (
        (StageKey.FIRST, 0.9, _("Operational test: 90 % protection for each item")),
        (StageKey.UPDATED, 0.95, _("Before the contract: 95 % protection for each item")),
    )
    for key, protection, source in lists:
        stages.set_list(demo.user, plan, key, _technical_list(plan, protection), source)
        proposed = stages.propose(demo.user, stages.stage_of(plan, key))
        stages.decide(demo.user, proposed, proposed.signed_version)
    stages.propose(demo.user, stages.stage_of(plan, StageKey.DELIVERY), note=_("For the next ILS-MT meeting"))


def _technical_list(plan: Plan, protection: float) -> dict[UUID, int]:
    """The classic rule, which knows no prices: enough of each item to cover its pipeline with this chance."""
    from scipy.special import pdtr

    quantities = {}
    for candidate in plan.candidates.all():
        found, units = classify(plan, candidate), 0
        if found.spare_class == SpareClass.DEMAND:
            while pdtr(units, found.pipeline) < protection:
                units += 1
        if units := units or found.planned_quantity or int(found.spare_class == SpareClass.INSURANCE):
            quantities[candidate.pk] = units
    return quantities


def _lines() -> list[dict[str, Any]]:
    supplied = [
        (_("Radar transmitter"), "FC-110", 1, 84_000, 62, 9011, 120),
        (_("Signal processor"), "FC-120", 1, 46_500, 48, 8120, 90),
        (_("Fire control computer"), "FC-130", 1, 38_000, 41, 7640, 90),
        (_("Thermal imager"), "FC-140", 1, 72_000, 55, 7513, 120),
        (_("Elevation drive"), "LA-310", 1, 21_500, 36, 5500, 90),
        (_("Azimuth drive"), "LA-320", 1, 23_800, 33, 3804, 90),
        (_("Inertial navigation unit"), "FC-150", 1, 58_000, 29, 3090, 150),
        (_("Generator"), "PW-110", 1, 17_200, 74, 2500, 60),
        (_("Hydraulic pump"), "LA-330", 1, 9_400, 45, 2130, 60),
        (_("Data radio"), "CM-110", 2, 12_600, 27, 1010, 60),
        (_("Laser rangefinder"), "FC-160", 1, 31_000, 22, 880, 120),
        (_("Power converter"), "PW-120", 2, 5_300, 19, 720, 60),
        (_("Operator display"), "FC-170", 2, 7_800, 24, 540, 45),
        (_("Slip ring"), "LA-340", 1, 4_100, 14, 410, None),
        (_("Servo amplifier"), "LA-350", 2, 3_600, 21, 380, 45),
        (_("Position encoder"), "LA-360", 2, 1_450, 9, 260, None),
        (_("Control handle"), "FC-180", 1, 2_200, 16, 190, None),
        (_("Umbilical cable"), "LA-370", 4, 860, 7.5, 150, None),
        (_("Cooling fan"), "PW-130", 3, 240, 18, 64, None),
        (_("Levelling jack"), "LA-380", 4, 2_900, 2.6, 38, None),
        (_("Headset"), "CM-120", 2, 310, 30, 12, None),
        (_("Hydraulic filter"), "LA-390", 1, 85, 4, 95, None),
        (_("Desiccant cartridge"), "LA-400", 4, 22, 0.5, 20, None),
        (_("Backup battery"), "PW-140", 1, 420, 6, 130, None),
        (_("Work light"), "PW-150", 2, 130, 0.4, 0.2, None),
    ]
    intervals = {
        "LA-390": {"interval_hours": 1500},
        "LA-400": {"interval_months": 12},
        "PW-140": {"interval_months": 24},
    }
    return [
        *(dict(zip(_FIELDS, line, strict=True)) | intervals.get(line[1], {}) for line in supplied),
        *({"part_number": number, "criticality": cr, "essential": True} for number, cr in _MISSILE.items()),
        *({"part_number": number} for number in _PUMP),
    ]
