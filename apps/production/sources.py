"""A production row with the names and figures that it takes from its worksheet, as they stand now."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from uuid import UUID

from django.db.models import Q, QuerySet
from django.urls import reverse

from apps.failures.choices import Kind
from apps.failures.methods.criticality import per_million_hours
from apps.failures.models import Mode, Row, Worksheet
from apps.failures.rows import read_rows
from apps.kinds.criticality import ModeCriticality, read_criticality

from .methods.settings import EFFECT_OF_CLASS
from .models import RiskRow, RowKind


@dataclass
class Inputs:
    row: RiskRow
    item: str
    failure_mode: str
    cause: str = ""
    #: Per hour.
    rate: float | None = None
    effect: int | None = None
    severity: int | None = None
    occurrence: int | None = None
    detection: int | None = None
    #: Where the source stands, while it exists.
    worksheet: Worksheet | None = None
    worksheet_row: str = ""
    mode: ModeCriticality | None = None

    @property
    def name(self) -> str:
        return " · ".join(filter(None, (self.item, self.failure_mode, self.cause)))


def cell_url(worksheet: UUID, row: object, field: str = "occurrence") -> str:
    return f"{reverse('worksheet', args=[worksheet])}?row={row}&field={field}"


def key_of(text: str) -> str:
    """Names match whatever their case, spacing and Unicode form."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


def names_key(item: str, failure_mode: str) -> str:
    return f"{key_of(item)}\n{key_of(failure_mode)}"


def read_inputs(project_id: UUID, rows: QuerySet[RiskRow] | None = None) -> list[Inputs]:
    """Call it under `ledger.consistent_read`, or in a write."""
    found = [_own(row) for row in (RiskRow.objects.all() if rows is None else rows).filter(project=project_id)]
    by_source = defaultdict(list)
    for each in found:
        if each.row.source:
            by_source[str(each.row.source)].append(each)
    if not by_source:
        return found
    holds = Q(kind=Kind.FMECA, pk__in=Mode.objects.filter(pk__in=by_source).values("worksheet"))
    holds |= Q(kind=Kind.PROCESS, scale=10, pk__in=Row.objects.filter(pk__in=by_source).values("worksheet"))
    for worksheet in Worksheet.objects.filter(holds, project=project_id).select_related("project"):
        for mode in read_criticality(worksheet).modes:
            for each in by_source.get(mode.mode_id, ()):
                _from_mode(each, worksheet, mode)
        for flat in read_rows(worksheet, map(UUID, by_source)) if worksheet.kind == Kind.PROCESS else ():
            for each in by_source[flat["id"]]:
                each.worksheet, each.worksheet_row = worksheet, flat["id"]
                for name in ("item", "failure_mode", "cause", "severity", "occurrence", "detection"):
                    setattr(each, name, flat[name])
    return found


def _own(row: RiskRow) -> Inputs:
    if row.kind == RowKind.PROCESS:
        ratings = {"severity": row.severity, "occurrence": row.occurrence, "detection": row.detection}
        return Inputs(row, row.item, row.failure_mode, **ratings)  # type: ignore[arg-type]
    rate = per_million_hours(row.failure_rate, row.failure_rate_unit)
    return Inputs(row, row.item, row.failure_mode, rate=rate and rate / 1e6, effect=row.effect)


def _from_mode(inputs: Inputs, worksheet: Worksheet, mode: ModeCriticality) -> None:
    inputs.worksheet, inputs.worksheet_row, inputs.mode = worksheet, mode.row_id, mode
    inputs.item, inputs.failure_mode = mode.item, mode.failure_mode
    inputs.effect = inputs.effect or EFFECT_OF_CLASS.get(mode.severity_class, 1)
    if inputs.rate is None and mode.failure_rate:
        # Without an α the mode takes the item's whole rate, which errs on the safe side.
        inputs.rate = mode.failure_rate * (1 if mode.alpha is None else mode.alpha) / 1e6


class Names:
    """Finds the rows that an item and a failure mode name. A mode alone will do where no item is given."""

    def __init__(self, rows: Iterable[Inputs]) -> None:
        self._rows: dict[str, list[UUID]] = defaultdict(list)
        for each in rows:
            for key in {names_key(each.item, each.failure_mode), names_key("", each.failure_mode)}:
                self._rows[key].append(each.row.pk)

    def rows(self, key: str) -> list[UUID]:
        return self._rows.get(key, [])

    def only(self, key: str) -> UUID | None:
        rows = self.rows(key)
        return rows[0] if len(rows) == 1 else None
