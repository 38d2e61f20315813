"""A survey's weights on a worksheet: applying them, and the rows as they then rank."""

from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.methods.ratings import RATINGS
from apps.failures.models import Worksheet
from apps.failures.rows import read_rows
from apps.projects.ledger import Writer, writing
from apps.web.errors import Conflict

from .methods.weighted import ranks, score, two_decimals
from .models import Sensitivity, Survey, Weighting
from .results import results_of

_KEPT = ("id", "item", "failure_mode", "cause", *RATINGS, "rpn", "ap", "action_required")
_UNRANKED = dict.fromkeys(("rpn_rank", "weighted_rpn", "weighted_rank"))


def weighting_of(worksheet: Worksheet) -> Weighting | None:
    return Weighting.objects.select_related("survey").filter(worksheet=worksheet).first()


def grid_context(request: HttpRequest, worksheet: Worksheet) -> dict[str, Any]:
    return {"applied": Weighting.objects.filter(worksheet=worksheet).values("id", "weights").first()}


def require_open(writer: Writer, worksheet: Worksheet) -> None:
    if writer.fresh(worksheet).archived:
        raise Conflict(_("This worksheet is archived. Reopen it in its settings to change it."))


def apply_weights(user: User, worksheet: Worksheet, survey: UUID | str, *, rounded: bool = False) -> Weighting:
    """`survey` is the id of a closed survey on S, O and D."""
    with writing(worksheet.project_id, user, "weighting.apply") as writer:
        require_open(writer, worksheet)
        found = Survey.objects.filter(project=worksheet.project_id, pk=survey).first()
        if found is None:
            raise ValidationError({"survey": _("This project has no such survey.")})
        if not found.on_ratings:
            raise ValidationError({"survey": _("Only a survey on S, O and D can weight a worksheet.")})
        if not found.closed_at:
            raise ValidationError({"survey": _("Close the survey first, so that its weights are frozen.")})
        weights = results_of(found)["weights"] or []
        weighting = weighting_of(worksheet) or writer.create(Weighting(worksheet=worksheet))
        writer.update(
            weighting, survey_id=found.pk, rounded=rounded, weights=two_decimals(weights) if rounded else weights
        )
        if writer.operations():
            writer.detail = {"name": f"{worksheet.name}: {found.name}"}
        return weighting


def remove_weights(user: User, worksheet: Worksheet) -> None:
    with writing(worksheet.project_id, user, "weighting.remove") as writer:
        require_open(writer, worksheet)
        for model in (Weighting, Sensitivity):
            for record in model.objects.filter(worksheet=worksheet):
                writer.delete(record)
                writer.detail = {"name": worksheet.name}


def ranked_rows(worksheet: Worksheet, weights: list[float]) -> list[dict[str, Any]]:
    """In the worksheet's order. A row that lacks a rating has no rank. Call it under `ledger.consistent_read`."""
    rows = [
        {"number": number, **{key: row[key] for key in _KEPT}, **_UNRANKED}
        for number, row in enumerate(read_rows(worksheet), 1)
    ]
    rated = [row for row in rows if row["rpn"]]
    scores = [score(weights, rating_of(row)) for row in rated]
    classic = ranks([row["rpn"] for row in rated])
    for row, total, rank, before in zip(rated, scores, ranks(scores), classic, strict=True):
        row.update(weighted_rpn=round(total, 10), weighted_rank=rank, rpn_rank=before)
    return rows


def rating_of(row: dict[str, Any]) -> tuple[int, int, int]:
    return row["severity"], row["occurrence"], row["detection"]
