from datetime import date

import pytest

from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.failures.methods.ratings import Rating


@pytest.fixture
def pump(team, project, eager_jobs):
    """Five rows in six lines. The first three share a mode and an effect, and the second has two actions."""
    leak = {"item": "Pump", "function": "Move oil", "failure_mode": "Leak", "effect": "Oil loss", "severity": 8}
    actions = [
        ActionDraft("Thicker wall", "Design", date(2026, 3, 5), rating=Rating(None, 2, None)),
        ActionDraft("X-ray", "Quality", rating=Rating(None, None, 2)),
    ]
    rows = [
        RowDraft(**leak, cause="Worn seal", occurrence=4, detection=5, custom={0: "007"}),
        RowDraft(**leak, cause="Crack", occurrence=3, detection=6, actions=actions, custom={0: "1.50"}),
        RowDraft(**leak, cause="-5 µm gap ✓", occurrence=2, detection=3, prevention_control="=Two\nlines"),
        RowDraft("밸브", "유량 조절", "고착", "R", "과압", 9, "이물질", 5, "P", "필터", "상동", 4),
        RowDraft("밸브", "유량 조절", "소음", cause="N/A"),
    ]
    return load_worksheets(team["editor"], project, [WorksheetDraft("Hydraulics", rows, columns=["Part"])])[0]
