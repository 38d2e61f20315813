"""Fits Method II's score and its level cuts to a project's mass-production rows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..assessing import Assessed, Sheet
from ..methods.cuts import Cuts, NoCuts, fit_cuts
from ..methods.mass import MassRisk
from ..methods.regression import Fit, NoFit, fit_score
from ..methods.settings import LARGEST, RiskSettings
from ..services.settings import ProjectSettings

#: Of an adopted coefficient: enough for any score, and few enough to read in the settings.
_DIGITS = 6


@dataclass(frozen=True)
class Observation:
    assessed: Assessed
    mass: MassRisk
    plant_rate: float
    field_rate: float

    @property
    def target(self) -> float:
        entered = self.assessed.row.entered_score
        return self.mass.effect * self.mass.method_1_level if entered is None else entered

    @property
    def known_level(self) -> int:
        return self.assessed.row.known_level or self.mass.method_1_level

    def score(self, coefficients: Sequence[float]) -> float:
        return coefficients[0] + coefficients[1] * self.plant_rate + coefficients[2] * self.field_rate


@dataclass(frozen=True)
class Proposal:
    """Settings that could be adopted, and what they would do."""

    settings: RiskSettings
    cuts: Cuts
    #: Method II's level and the risk, for each observation.
    levels: list[int]
    risks: list[str]
    changed_risks: int

    @property
    def values(self) -> dict[str, Any]:
        return {"score_coefficients": list(self.settings.score_coefficients), "score_cuts": list(self.cuts.scores)}


@dataclass(frozen=True)
class Calibration:
    settings: ProjectSettings
    observations: list[Observation]
    fit: Fit | NoFit
    #: The fitted coefficients, with cuts for them. None without a fit.
    refitted: Proposal | NoCuts | None
    #: Cuts for the coefficients in use.
    recut: Proposal | NoCuts

    @property
    def calibrated(self) -> bool:
        return "score_cuts" in self.settings.own

    @property
    def entered_scores(self) -> int:
        return sum(each.assessed.row.entered_score is not None for each in self.observations)

    @property
    def entered_levels(self) -> int:
        return sum(each.assessed.row.known_level is not None for each in self.observations)

    @property
    def difference(self) -> int:
        """How many levels, in all, Method II is now from the known ones."""
        return sum(abs((each.mass.method_2_level or 1) - each.known_level) for each in self.observations)

    def is_in_use(self, proposal: Proposal) -> bool:
        return self.calibrated and proposal.settings == self.settings.risk


def calibrate(sheet: Sheet) -> Calibration:
    rows = [
        Observation(each, mass, mass.plant_rate, mass.field_rate)
        for each in sheet.rows
        if (mass := each.mass) and mass.plant_rate is not None and mass.field_rate is not None
    ]
    fit = fit_score([row.plant_rate for row in rows], [row.field_rate for row in rows], [row.target for row in rows])
    settings, refitted = sheet.settings.risk, None
    if isinstance(fit, Fit) and all(abs(each.value) <= LARGEST for each in fit.coefficients):
        coefficients = tuple(float(f"{each.value:.{_DIGITS}g}") for each in fit.coefficients)
        refitted = _propose(rows, replace(settings, score_coefficients=coefficients))
    return Calibration(sheet.settings, rows, fit, refitted, _propose(rows, settings))


def _propose(rows: list[Observation], settings: RiskSettings) -> Proposal | NoCuts:
    scores = [row.score(settings.score_coefficients) for row in rows]
    cuts = fit_cuts(scores, [row.known_level for row in rows])
    if isinstance(cuts, NoCuts):
        return cuts
    settings = replace(settings, score_cuts=cuts.scores)
    levels = list(map(settings.score_level, scores))
    risks: list[str] = [
        settings.risk(row.mass.effect, max(row.mass.method_1_level, level))
        for row, level in zip(rows, levels, strict=True)
    ]
    changed = sum(row.mass.risk != risk for row, risk in zip(rows, risks, strict=True))
    return Proposal(settings, cuts, levels, risks, changed)
