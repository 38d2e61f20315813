from datetime import date

import pytest

from apps.csp.services import stages
from apps.csp.services.candidates import add_candidates
from apps.csp.services.plans import create_plan
from apps.meetings import services
from apps.meetings.record import read_meeting
from apps.revisions.services import submit
from apps.web.ids import uuid7


@pytest.fixture
def stage(team, project):
    """A proposed first list: 2 pumps at 1,200,000 won and 5 seals at 30,000, which is 2,550,000 in all."""
    editor, pump, seal = team["editor"], uuid7(), uuid7()
    plan = create_plan(
        editor, project, name="Initial spares", systems=10, annual_hours=1000, equipment_cost="1000000000"
    )
    candidates = [
        {"id": pump, "name": "Pump", "unit_price": "1200000", "failure_rate": 100, "criticality": 5},
        {"id": seal, "name": "Seal", "unit_price": "30000", "failure_rate": 400, "criticality": 2},
    ]
    add_candidates(editor, plan, candidates)
    stages.set_list(editor, plan, "first", {pump: 2, seal: 5})
    return stages.propose(editor, stages.stage_of(plan, "first"))


@pytest.fixture
def revision(team, worksheet):
    """The case study, awaiting the reviewer."""
    return submit(team["editor"], worksheet, [team["reviewer"].pk], "For the design review")


@pytest.fixture
def meeting(team, project, stage, revision):
    """Open, with the topics risks, revision and stage. The editor, the reviewer, the owner and a guest attend."""
    editor = team["editor"]
    made = services.create_meeting(editor, project, name="1st ILS-MT", date=date(2026, 3, 5), place="Room 2")
    services.add_attendee(editor, made, team["reviewer"], organisation="Army")
    services.add_attendee(editor, made, team["owner"], organisation="Programme office")
    services.add_attendee(editor, made, name="Guest", organisation="Supplier")
    return made


@pytest.fixture
def topic_of(meeting):
    """`topic_of("stage")` gives the last topic of that kind, and the version that it shows now."""

    def find(kind):
        shown = [each for each in read_meeting(meeting)["agenda"] if each["kind"] == kind][-1]
        return meeting.topics.get(pk=shown["id"]), shown["version"]

    return find
