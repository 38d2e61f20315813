import pytest

from apps.csp.models import Candidate
from apps.csp.services.candidates import add_candidates
from apps.csp.services.plans import create_plan
from apps.web.ids import uuid7

#: 30,000 fleet hours, and caps of 30, 20 and 10 million won.
INPUTS = {"name": "Initial spares", "systems": 10, "annual_hours": 1000, "equipment_cost": "1000000000"}


@pytest.fixture
def plan(team, project):
    return create_plan(team["editor"], project, **INPUTS)


@pytest.fixture
def add_candidate(team, plan):
    """`add_candidate("Pump", unit_price="1200000", failure_rate=100, criticality=5)` gives the stored candidate."""

    def add(name, **cells):
        pk = uuid7()
        add_candidates(team["editor"], plan, [{"id": pk, "name": name, **cells}])
        return Candidate.objects.get(pk=pk)

    return add
