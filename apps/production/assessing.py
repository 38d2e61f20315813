"""Assesses a project's rows from their inputs and the evidence. Other code calls `read_sheet` or `mass_rows`."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple
from uuid import UUID

from django.db.models import QuerySet, Sum

from apps.failures.scales import limits
from apps.failures.sources import sources

from .methods.initial import InitialRisk, assess_initial, probability_within
from .methods.mass import MassRisk, assess_mass
from .methods.process import ProcessRisk, assess_process
from .models import COUNTS, Fault, Lot, RiskRow, RowKind, Subject
from .services.settings import ProjectSettings, read_settings
from .sources import Inputs, Names, key_of, read_inputs

STAGES = ("design", "initial", "mass", "after")
#: Per hour. Outside these, a rate is a slip of the unit.
LEAST_RATE, MOST_RATE = 1e-18, 1e6


class Standing(NamedTuple):
    """A cell of the matrix."""

    likelihood: int
    effect: int
    risk: str


@dataclass
class Assessed:
    inputs: Inputs
    #: The four `COUNTS`, over all lots.
    counts: list[int]
    units: int
    observed_hours: float
    initial: InitialRisk | None = None
    process: ProcessRisk | None = None
    #: None for a row that lacks an input, and for a process that mass production does not keep.
    mass: MassRisk | None = None
    #: By stage. Mass production has one once there are units, and "after" once an action has a level.
    standings: dict[str, Standing] = field(default_factory=dict)

    @property
    def row(self) -> RiskRow:
        return self.inputs.row

    @property
    def now(self) -> Standing | None:
        """What the evidence shows. A level after action is a forecast, and does not count."""
        return self.standings.get("mass") or self.standings.get("initial")

    @property
    def moved(self) -> int:
        """Likelihood levels gained since design."""
        return self.now.likelihood - self.standings["design"].likelihood if self.now else 0


@dataclass
class Unmatched:
    """Faults that belong to no one row. Where `candidates` is not empty, their names fit several."""

    subject: Subject
    counts: list[int]
    candidates: list[UUID]


@dataclass
class Sheet:
    project_id: UUID
    settings: ProjectSettings
    rows: list[Assessed]
    unmatched: list[Unmatched]
    lots: list[Lot]
    #: The row of each subject that has one.
    row_of: dict[UUID, UUID]

    @property
    def last_date(self) -> date | None:
        return self.lots[-1].date if self.lots else None


def read_sheet(project_id: UUID) -> Sheet:
    """Call it under `ledger.consistent_read`, or in a write."""
    settings, inputs = read_settings(project_id), read_inputs(project_id)
    lots, names = list(Lot.objects.filter(project=project_id)), Names(inputs)
    subjects = {each.pk: each for each in Subject.objects.filter(project=project_id)}
    row_of = rows_of(list(subjects.values()), inputs, names)
    faults = Fault.objects.filter(project=project_id)
    counts: dict[UUID, list[int]] = defaultdict(lambda: [0] * len(COUNTS))
    unmatched = []
    for subject, *sums in summed(faults, "subject"):
        if row := row_of.get(subject):
            counts[row] = [a + b for a, b in zip(counts[row], sums, strict=True)]
        elif any(sums):
            unmatched.append(Unmatched(subjects[subject], sums, names.rows(subjects[subject].key)))
    unmatched.sort(key=lambda each: (-sum(each.counts), each.subject.pk))
    units = _units(inputs, lots, faults, row_of)
    scale = [each for each in limits(10, sources.scale_cells(project_id, 10)) if each is not None]
    rows = []
    for each in inputs:
        hours = each.row.observed_hours or settings.observed_hours
        rows.append(Assessed(each, counts[each.row.pk], units[each.row.pk], hours))
        _assess(rows[-1], settings, scale)
    return Sheet(project_id, settings, rows, unmatched, lots, row_of)


def mass_rows(project_id: UUID) -> list[Assessed]:
    """The rows that mass production has units for. Each has `mass`, `row.entered_score` and `row.known_level`."""
    return [each for each in read_sheet(project_id).rows if "mass" in each.standings]


def rows_of(subjects: list[Subject], inputs: list[Inputs], names: Names) -> dict[UUID, UUID]:
    existing = {each.row.pk for each in inputs}
    found = ((each.pk, each.row if each.row in existing else names.only(each.key)) for each in subjects)
    return {subject: row for subject, row in found if row}


def summed(faults: QuerySet[Fault], by: str) -> QuerySet:
    return faults.values_list(by).annotate(*(Sum(name) for name in COUNTS)).order_by()


def _units(inputs: list[Inputs], lots: list[Lot], faults: QuerySet[Fault], row_of: dict[UUID, UUID]) -> dict[UUID, int]:
    """A lot counts once for a row: if it is of whole products, or of the row's item, or the row has a record in it."""
    items = {each.row.pk: key_of(each.item) for each in inputs}
    made: dict[str, int] = defaultdict(int)
    for lot in lots:
        made[key_of(lot.item)] += lot.units
    units = {row: made[""] + (made[item] if item else 0) for row, item in items.items()}
    if of_one_item := {lot.pk: lot for lot in lots if key_of(lot.item)}:
        pairs = faults.filter(lot__in=of_one_item).values_list("subject", "lot").distinct()
        for row, pk in {(row_of[subject], pk) for subject, pk in pairs if subject in row_of}:
            if key_of(of_one_item[pk].item) != items[row]:
                units[row] += of_one_item[pk].units
    return units


def _assess(found: Assessed, settings: ProjectSettings, scale: list[float]) -> None:
    inputs, row, risk = found.inputs, found.row, settings.risk
    if row.kind == RowKind.PROCESS:
        if not (inputs.severity and inputs.occurrence):
            return
        found.process = process = assess_process(inputs.severity, inputs.occurrence, inputs.detection, risk, scale)
        effect, levels = process.effect, {"design": process.level, "initial": process.level}
        prior = process.prior if process.kept_in_mass_production else None
    else:
        if not (inputs.rate and LEAST_RATE <= inputs.rate <= MOST_RATE and inputs.effect):
            return
        found.initial = initial = assess_initial(
            inputs.rate, row.lives, inputs.effect, row.failure_free_hours or 0, risk
        )
        effect, levels = initial.effect, {"design": initial.design_level, "initial": initial.level}
        prior = probability_within(initial.posterior_rate, found.observed_hours)
    if prior is not None:
        found.mass = assess_mass(prior, found.units, sum(found.counts[:2]), sum(found.counts[2:]), effect, risk)
        if found.units:
            levels["mass"] = found.mass.level
    found.standings = {stage: Standing(level, effect, risk.risk(effect, level)) for stage, level in levels.items()}
    if row.likelihood_after or row.effect_after:
        level, effect = row.likelihood_after or levels.get("mass", levels["initial"]), row.effect_after or effect
        found.standings["after"] = Standing(level, effect, risk.risk(effect, level))
