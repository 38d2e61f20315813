"""Carries the evidence back to the worksheets: which rows it tests, and which faults they never foresaw."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple
from uuid import UUID

from django.db.models import Q, QuerySet

from apps.failures.choices import Kind
from apps.failures.models import Row, Worksheet
from apps.failures.scales import limits
from apps.failures.sources import sources

from .assessing import Assessed, Sheet
from .methods.contradiction import Supported, from_lots, from_tests
from .models import RowKind
from .sources import cell_url, names_key


class DesignRow(NamedTuple):
    id: UUID
    worksheet: UUID
    cause_id: UUID | None
    item: str | None
    failure_mode: str
    cause: str | None
    occurrence: int | None

    @property
    def name(self) -> str:
        return " · ".join(filter(None, (self.item, self.failure_mode, self.cause)))

    @property
    def url(self) -> str:
        return cell_url(self.worksheet, self.id)


@dataclass(frozen=True)
class Tie:
    assessed: Assessed
    target: DesignRow
    worksheet: Worksheet
    #: "chosen", "name", or "source" for a process and its own row.
    by: str
    #: None without evidence, or where the worksheet's scale gives its ranks no figures.
    supported: Supported | None
    #: The hours that `supported` is for; None where it is per unit.
    life: float | None

    @property
    def contradicted(self) -> bool:
        return bool(self.supported and self.supported.contradicts(self.target.occurrence))


def design_rows(rows: QuerySet[Row]) -> list[DesignRow]:
    columns = ("id", "worksheet", "cause", "mode__link__item__name", "mode__text", "cause__text", "cause__occurrence")
    return [DesignRow(*each) for each in rows.order_by("worksheet", "position", "id").values_list(*columns)]


class Loop:
    """Call it under `ledger.consistent_read`."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.worksheets = Worksheet.objects.filter(project=sheet.project_id, archived=False).in_bulk()
        designs = [pk for pk, each in self.worksheets.items() if each.kind == Kind.DESIGN]
        named = [pk for each in sheet.rows for pk in (each.row.design_row, each.row.source) if pk]
        wanted = Row.objects.filter(Q(worksheet__in=designs) | Q(pk__in=named), worksheet__in=self.worksheets)
        self.rows = {each.id: each for each in design_rows(wanted)} if sheet.rows or sheet.unmatched else {}
        self._by_name: dict[str, list[DesignRow]] = defaultdict(list)
        for row in self.rows.values():
            if row.failure_mode and self.worksheets[row.worksheet].kind == Kind.DESIGN:
                for key in {names_key(row.item or "", row.failure_mode), names_key("", row.failure_mode)}:
                    self._by_name[key].append(row)
        tops = {each.scale for each in self.worksheets.values()}
        self._limits = {top: limits(top, sources.scale_cells(sheet.project_id, top)) for top in tops}

    def named(self, item: str, failure_mode: str) -> list[DesignRow]:
        return self._by_name.get(names_key(item, failure_mode), [])

    def ties(self) -> list[Tie]:
        return [tie for each in self.sheet.rows if (tie := self.tie(each))]

    def tie(self, assessed: Assessed) -> Tie | None:
        row, inputs = assessed.row, assessed.inputs
        if row.design_row:
            target, by = self.rows.get(row.design_row), "chosen"
        elif row.kind == RowKind.PROCESS:
            target, by = self.rows.get(row.source) if row.source else None, "source"
        else:
            # Occurrence belongs to a cause. Where a mode has several, only the team can say which the faults had.
            alike = self.named(inputs.item, inputs.failure_mode)
            target, by = alike[0] if len({each.cause_id or each.id for each in alike}) == 1 else None, "name"
        if target is None:
            return None
        worksheet = self.worksheets[target.worksheet]
        figures = [each for each in self._limits[worksheet.scale] if each is not None]
        life = None if row.kind == RowKind.PROCESS else worksheet.design_life or assessed.observed_hours
        supported = None
        if len(figures) == worksheet.scale - 1:
            if assessed.mass and assessed.units:
                supported = from_lots(assessed.mass, life / assessed.observed_hours if life else 1, figures)
            elif life and assessed.initial and assessed.initial.exposure:
                supported = from_tests(assessed.initial, life, figures)
        return Tie(assessed, target, worksheet, by, supported, life)
