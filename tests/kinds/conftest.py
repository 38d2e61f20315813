import pytest

from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.functions.models import Item


def mode(item, name, severity_class, beta, alpha, cause="Wear", **own):
    cells = {"severity_class": severity_class, "beta": beta, "alpha": alpha, **own}
    extras = {key: value for key, value in cells.items() if value not in (None, "")}
    return RowDraft(
        item, "Work", name, effect="Loss", severity=8, cause=cause, occurrence=3, detection=4, extras=extras
    )


@pytest.fixture
def fmeca(team, project):
    """The relay is the example of MIL-STD-1629A, its first mode on two rows. The valve has 40 per million hours."""
    rack = Item.objects.create(project=project, name="Rack", quantity=2)
    Item.objects.create(
        project=project, name="Relay", parent=rack, quantity=3, failure_rate=7200, failure_rate_unit="fit"
    )
    Item.objects.create(project=project, name="Valve", failure_rate=25_000, failure_rate_unit="mtbf_hours")
    rows = [
        mode("Relay", "Open", "II", 0.5, 0.3),
        mode("Relay", "Open", "II", 0.5, 0.3, cause="Corrosion"),
        mode("Relay", "Short", "II", 0.5, 0.2),
        mode("Valve", "Sticks", "I", 0.1, 0.75, operating_time=2.0),
        mode("Valve", "Leaks", "III", 1.0, 0.25, failure_rate=10.0),
        mode("Hose", "Bursts", "I", None, 1.0),
    ]
    return load_worksheets(team["editor"], project, [WorksheetDraft("Pump", rows, kind="fmeca", mission_time=1)])[0]


@pytest.fixture
def process(team, project):
    line = Item.objects.create(project=project, name="Line 1")
    Item.objects.create(project=project, name="OP 10", parent=line)
    planned = {"work_element": "Press", "element_type": "machine", "special_characteristic": "SC"}
    planned |= {"characteristic": "Force", "specification": "2 kN", "measurement": "Load cell", "sample_size": "5"}
    planned |= {"sample_frequency": "Each lot", "reaction_plan": "=Hold the lot"}
    rows = [
        RowDraft("OP 10", "Tight", "Loose", "", effect, severity, "Low force", 3, "", "", "Monitor", 2, extras=planned)
        for effect, severity in (("Stops", 9), ("Noise", 4))
    ]
    rows.append(RowDraft("OP 20", "Clean", "Scratched", cause="Grit", extras={"element_type": "environment"}))
    return load_worksheets(team["editor"], project, [WorksheetDraft("Assembly", rows, kind="process")])[0]
