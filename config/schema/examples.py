"""Example requests for the routes that do not carry their own. The tests send the JSON ones to the demo project."""

from typing import Any

#: Stands for the id of one of the reader's own records.
ID = "019b3a52-7c00-7000-8000-000000000001"
OTHER_ID = "019b3a52-7c00-7000-8000-000000000002"

#: Text for a field of this name, where an example is derived from the schema.
FIELDS = {
    "name": "Fin actuator",
    "title": "Spares review",
    "text": "Repeat the vibration test with the new seal.",
    "comment": "Checked against the test report.",
    "note": "Ready for review.",
    "reason": "Covered by the supplier's qualification test.",
}


def _edit(field: str, value: Any, expected: Any) -> dict[str, Any]:
    return {"edits": [{"id": ID, "field": field, "value": value, "expected": expected}]}


_BAND = {"severity": [1, 10], "occurrence": [1, 10], "detection": [1, 10]}
_BANDS = [_BAND | {"severity": [9, 10], "priority": "H"}, _BAND | {"severity": [1, 8], "priority": "L"}]

#: By operation id, or by the name of the request's schema.
EXAMPLES: dict[str, dict[str, Any]] = {
    # Calculators
    "ActionPriorityInput": {"table": "aiag-vda-2019", "ratings": [[9, 4, 6], [5, 3, 2]]},
    "AhpInput": {"judges": [[3, 5, 2], [2, 4, 3]]},
    "ApTableDraft": {"scale": 10, "bands": _BANDS},
    "CriticalityInput": {
        "failure_rate": 0.00002,
        "time": 100,
        "modes": [
            {"alpha": 0.7, "beta": 1, "severity_class": "I"},
            {"alpha": 0.3, "beta": 0.5, "severity_class": "III"},
        ],
    },
    "InitialRiskInput": {"effect": 3, "failure_rate": 0.0001, "lives": [8200, 9500, 12000]},
    "MassRiskInput": {"effect": 3, "prior": 0.01, "units": 500, "plant_faults": 3, "field_faults": 1},
    "OccurrenceInput": {"failure_rate": 0.000002, "life": 5000},
    "WeightedRpnInput": {"weights": [0.5, 0.3, 0.2], "ratings": [[9, 4, 6], [5, 3, 2]]},
    # Projects and accounts
    "Project": {"name": "Cooling pump", "marking": "Company confidential"},
    "PatchedProject": {"marking": "Company confidential"},
    "NewMember": {"username": "reviewer", "role": "reviewer"},
    "PatchedMember": {"role": "owner"},
    "Join": {"secret": "the-last-part-of-the-invitation-link"},
    "PatchedProfile": {"name": "Reliability engineer"},
    "Token": {"name": "Nightly sync"},
    # Requirements, items and functions
    "NewRequirements": {"records": [{"reference": "R-90", "text": "The fin reaches full travel within 80 ms."}]},
    "NewDefinitions": {"records": [{"reference": "FD-90", "text": "The fin does not follow its command."}]},
    "EntryLinks": {"ids": [ID], "add": [OTHER_ID]},
    "NewItems": {"records": [{"name": "Drive shaft", "part_number": "FA-1200", "quantity": 4}]},
    "NewFunctions": {"records": [{"name": "Hold the commanded angle"}]},
    "MergeNodes": {"ids": [ID], "into": OTHER_ID},
    "MoveNodes": {"ids": [ID], "parent": OTHER_ID},
    "CellMarks": {"cells": [{"item": ID, "function": OTHER_ID, "mark": "essential"}]},
    "projects_items_edits_create": _edit("part_number", "FA-1200", ""),
    "projects_functions_edits_create": _edit("name", "Hold the commanded angle", "Hold the angle"),
    "projects_requirements_edits_create": _edit("source", "System specification 3.2", ""),
    "projects_definitions_edits_create": _edit("criteria", "More than 2 degrees off for 50 ms", ""),
    # Worksheets
    "Worksheet": {"name": "Fin actuator DFMEA"},
    "PatchedWorksheet": {"design_life": 5000},
    "Edits": {"edits": [{"row": ID, "field": "occurrence", "value": 4, "expected": 7}]},
    "Addition": {"rows": [{"values": {"item": "Seal", "failure_mode": "Leaks", "severity": 7}}]},
    "Move": {"rows": [ID], "after": OTHER_ID},
    "Column": {"name": "Drawing number"},
    "PatchedColumn": {"name": "Drawing number"},
    "View": {"name": "My open rows"},
    "NewThread": {"row": ID, "field": "occurrence", "text": "Does the field data support this rating?"},
    "NewAction": {"row": ID, "text": FIELDS["text"], "due_date": "2026-03-17"},
    "ActionBatch": {"add": [{"row": ID, "text": FIELDS["text"]}]},
    "PatchedActionEdit": {"due_date": "2026-04-14", "expected": {"due_date": "2026-03-17"}},
    "AcceptDrafts": {"drafts": [{"link": ID, "guideword": "loss"}], "name": "Drafted failure modes"},
    "Vote": {"value": 6},
    "Agreements": {"ratings": [{"question": ID, "value": 6, "note": "As on the earlier model."}]},
    "ModePair": {"lower": ID, "upper": OTHER_ID},
    "PlanMove": {"id": ID, "to": OTHER_ID},
    "worksheets_verification_edits_create": _edit("acceptance", "No leak after 100 cycles", ""),
    "ComparisonExport": {"old": "1", "new": "today", "format": "xlsx"},
    "HistoryExport": {"format": "xlsx"},
    "Choices": {"encoding": "cp949"},
    "MergeChoice": {"choice": "theirs", "group": "changes"},
    "OfferChoice": {"group": "clean", "version": "as-listed"},
    # Scales and weights
    "NewApTable": {"name": "By severity alone", "scale": 10, "bands": _BANDS},
    "ApTableEdit": {"name": "By severity alone", "bands": _BANDS, "version": 1},
    "PatchedManagementPlansEdit": {"plans": {"M": ["Review the design margin."]}},
    "PatchedScaleEdit": {"cells": {"severity.10.name.en": "Loss of life"}},
    "Survey": {"name": "Weights of S, O and D"},
    "PatchedSurvey": {"cr_limit": 0.1},
    "Judgements": {"judgements": [3, 5, 2]},
    "PaperAnswer": {"name": "Expert 9", "judgements": [3, 5, 2]},
    "NewExperts": {"names": ["Expert 9"], "days": 14},
    "PatchedExpert": {"name": "Expert 9"},
    "LinkTerm": {"days": 14},
    "Resampling": {"draws": 1000, "seed": 1},
    # Production and growth
    "ProductionRecords": {"records": [{"lot": "2026-03", "lot_date": "2026-03-17", "units": 200}]},
    "NewProductionRows": {"records": [{"item": "Seal", "failure_mode": "Leaks"}]},
    "PatchedProductionSettings": {"credible_level": 0.9},
    "projects_production_rows_edits_create": _edit("action", "Screen each lot", ""),
    "projects_production_lots_edits_create": _edit("units", 220, 200),
    "growth_plans_scenarios_edits_create": _edit("name", "Slower fixes", "Scenario 1"),
}
