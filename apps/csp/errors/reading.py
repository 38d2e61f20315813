"""Incidents, the matrix and the needs as JSON values, for the routes and the pages."""

from dataclasses import asdict
from typing import Any

from ..models import Incident, Plan
from . import cells, wording
from .classing import REASONS, reason_of
from .matrix import Matrix
from .naming import Catalogue
from .needs import Need


def of_incident(incident: Incident, catalogue: Catalogue) -> dict[str, Any]:
    reason = reason_of(incident, catalogue)
    verdict, explanation = REASONS[reason]
    derived = {"candidate": catalogue.of(incident), "verdict": verdict, "reason": reason, "explanation": explanation}
    return {name: getattr(incident, name) for name in ("id", *cells.INCIDENT)} | derived


def of_matrix(matrix: Matrix) -> dict[str, Any]:
    return {
        "years": matrix.mission.years,
        "functions": [asdict(each) for each in matrix.functions],
        "subsystems": [asdict(each) for each in matrix.subsystems.values()],
    }


def of_need(plan: Plan, need: Need, matrix: Matrix) -> dict[str, Any]:
    plain = wording.projected(plan, need)
    return {
        "id": need.candidate_id,
        "counted_errors": need.errors,
        "subsystem_name": need.subsystem.name if need.subsystem else None,
        "steps": [vars(each) for each in wording.working(plan, need, matrix)],
        **{
            name: getattr(need, name)
            for name in ("name", "part_number", "mission_effect", "unrounded", "quantity", "missing")
        },
        **{name: getattr(need.task, name) for name in cells.TASK},
        **{f"projected_{name}": getattr(plain, name, None) for name in ("errors", "lower", "upper")},
    }
