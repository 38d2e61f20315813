import pytest

from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets

PUMP = [
    ("Pump", "Move water", "Leaks", "No flow", 8, "Worn seal", 3, 4),
    ("Pump", "Move water", "Leaks", "No flow", 8, "Cracked case", 2, 5),
    ("Pump", "Move water", "Leaks", "Wet floor", 4, "Worn seal", 3, 4),
    ("Pump", "Stay quiet", "Rattles", "Noise", 3, "Loose bolt", 6, 2),
    ("Valve", "Stop water", "Sticks", "No flow", 9, "Scale", 4, 7),
]
CHAIN = ("item", "function", "failure_mode", "effect", "severity", "cause", "occurrence", "detection")


@pytest.fixture
def pump(team, project):
    """A worksheet whose rows share an item, a mode, an effect and a cause."""
    rows = [RowDraft(**dict(zip(CHAIN, line, strict=True))) for line in PUMP]
    return load_worksheets(team["editor"], project, [WorksheetDraft("Pump", rows, columns=["Note"])])[0]


@pytest.fixture
def column(api, pump):
    """The values of one field of `pump`, top to bottom."""
    return lambda field: [row[field] for row in api.rows(pump)]
