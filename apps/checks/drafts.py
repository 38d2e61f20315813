"""The checks on a worksheet that is not stored, for `faultsheet check`."""

from collections.abc import Sequence
from typing import Any

from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.methods.ratings import RATINGS

from .methods.rules import Row, check_rows
from .wording import RULES, parts_of, sentence


def check_draft(draft: WorksheetDraft, rows: Sequence[Row], numbers: Sequence[int]) -> list[dict[str, Any]]:
    """`rows` has each drafted row's cells and figures, and `numbers` its row number in the sheet."""
    rows = [
        {**row, **_records(index, drafted)} for index, (drafted, row) in enumerate(zip(draft.rows, rows, strict=True))
    ]
    order = list(RULES)
    hits = sorted(check_rows(rows, draft.scale, draft.kind), key=lambda hit: (order.index(hit.rule), hit.rows[0]))
    return [
        {
            "rule": hit.rule,
            "source_row": numbers[hit.rows[0]],
            "field": hit.field,
            "message": sentence(hit.rule, parts_of(hit, rows, numbers.__getitem__)),
            "remedy": str(RULES[hit.rule].remedy),
        }
        for hit in hits
    ]


def _records(index: int, row: RowDraft) -> dict[str, Any]:
    """Stands in for ids. As in an import, rows share a record where they name it and its values agree."""
    alpha = row.extras.get("alpha")
    mode = repr((row.item, row.function, row.failure_mode or index, row.category, alpha))
    controls = (row.control_type, row.prevention_control, row.detection_control)
    return {
        "id": str(index),
        "item_id": row.item,
        "function_id": row.function,
        "mode_id": mode,
        "cause_id": repr((mode, row.cause or index, row.occurrence, controls, row.detection)),
        "alpha": alpha,
        "actions": [
            {"text": each.text, "status": each.status, "evidence": each.evidence}
            | dict(zip(RATINGS, each.rating, strict=True))
            for each in row.actions
        ],
    }
