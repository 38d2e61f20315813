"""The case study of Seo et al. 2022, read without the product's own reader."""

import csv
from pathlib import Path

from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.methods.ratings import Rating

FILES = Path(__file__).parent / "files"
CASE_STUDY = FILES / "case-study.csv"


def case_study_draft():
    with CASE_STUDY.open(encoding="utf-8", newline="") as file:
        return WorksheetDraft("Case study", [_row(line) for line in csv.DictReader(file)])


def _row(line):
    after = (line[f"{name} after"] for name in ("Severity", "Occurrence", "Detection"))
    action = ActionDraft(line["Recommended action"], rating=Rating(*(int(text) if text else None for text in after)))
    return RowDraft(
        item=line["Item"],
        function=line["Function"],
        failure_mode=line["Failure mode"],
        category=line["Failure category"],
        effect=line["Effect"],
        severity=int(line["Severity"]),
        cause=line["Cause"],
        occurrence=int(line["Occurrence"]),
        control_type=line["Control type"],
        detection=int(line["Detection"]),
        actions=[action],
    )
