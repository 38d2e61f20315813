"""The three kinds of file that the Human error tab reads, and what they share."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.exchange import plain
from apps.exchange.kinds import Destination, ImportKind, Outcome
from apps.exchange.reading.results import ERROR
from apps.tables.cells import address, text
from apps.tables.labels import FieldSpec, Kind, Vocabulary

from ...models import Plan
from ..naming import key_of

_TOTALS = ("total", "totals", "sum", "합계", "총계", "소계", "계")


def field(key: str, names: str, **options: Any) -> FieldSpec:
    # Of any kind, so that a column with a slip in it is reported, and not passed over.
    return FieldSpec(key, Kind.ANY, names, **options)


ITEM = field(
    "item",
    "item name, part name, failed item, 품목, 품명, 품목명, 부품명, 고장 품목",
    weak="item, part, component, name, 부품, 구성품",
    unless="no, number, 번호",
)
PART_NUMBER = field("part_number", "part number, part no, p/n, 품번, 부품 번호, 품목 번호", rank=2)


def plan_of(to: Destination) -> Plan:
    for plan in Plan.objects.filter(project=to.project, pk__in=[to.target]):
        return plan
    raise ValidationError({"target": _("Choose a spares plan of this project.")})


def _check_target(to: Destination) -> None:
    plan_of(to)


def lines_of(table: plain.Plain) -> Iterator[tuple[int, dict[str, str]]]:
    """Without a line of totals, and those of a form that are numbered but not yet used."""
    for row, filled in table.lines():
        if filled.keys() == {"reference"}:
            continue
        if key_of(next((text(cell) for cell in table.sheet.rows[row] if cell != ""), "")) not in _TOTALS:
            yield row, filled


def refuse(outcome: Outcome, table: plain.Plain, row: int, name: str, message: str) -> None:
    """A count with a line left out would give another quantity, so one bad cell stops the import."""
    name = name if name in table.places else next(iter(table.places))
    table.note("refused", ERROR, row, name, message)
    place = f"{table.sheet.name}!{address(row, table.places[name])}"
    problem = _("%(place)s: %(message)s Nothing is imported until the file is mended.")
    outcome.problem = outcome.problem or problem % {"place": place, "message": message}


def kind(page: str, words: Vocabulary, fields: Mapping[str, Any], **parts: Any) -> ImportKind:
    return ImportKind(
        fields={**fields, **plain.LEAVE_OUT},
        open=plain.open_file,
        result_url=lambda result: reverse(page, args=[result["plan"]]),
        section="csp",
        layouts=partial(plain.layouts, vocabulary=words),
        finding_titles={
            "refused": gettext_lazy("Cells that could not be read"),
            "corrected": gettext_lazy("Corrected records"),
            "doubtful": gettext_lazy("Lines to check"),
        },
        check_target=_check_target,
        **parts,
    )
