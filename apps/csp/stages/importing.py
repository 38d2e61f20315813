"""Reads a technical list from a spreadsheet, such as the table that a spares program prints."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext, pgettext_lazy

from apps.exchange import plain
from apps.exchange.findings import Findings
from apps.exchange.kinds import Destination, Figure, Heading, ImportKind, Outcome, ReadSheet, Setting, SheetChoices
from apps.exchange.reading.results import INFO, WARNING
from apps.jobs.running import Progress
from apps.tables import Workbook
from apps.tables.labels import FieldSpec, Kind, Vocabulary
from apps.web.errors import Conflict

from ..candidates.cells import clean_cells
from ..models import Candidate, Entry, Plan, Stage
from ..money import format_money, parse_money
from ..services import lists
from ..services.candidates import MOST_CANDIDATES, match_lines
from ..services.stages import require_draft
from . import cells
from .select import add_up, cost_of, share_of

_FIELDS = {
    "name": gettext_lazy("Item"),
    "part_number": gettext_lazy("Part number"),
    "quantity": pgettext_lazy("spares stage", "Listed"),
    "unit_price": pgettext_lazy("spares stage", "Unit price"),
    "override": pgettext_lazy("spares stage", "Override"),
    "reason": pgettext_lazy("spares stage", "Reason"),
}
#: A parts list also says how many are fitted, and that must never be taken for the number of spares.
_FITTED = "per, fitted, installed, qpa, qpei, minimum, fixed, 장착, 구성, 대당, 체계당, 장비당, 최소, 고정"
WORDS = Vocabulary(
    [
        FieldSpec(
            "name",
            Kind.ANY,
            "item, item name, part name, nomenclature, 품명, 품목, 품목명, 부품명, 수리부속명",
            weak="name, description, 명칭",
            unless="number, no, code, 번호",
        ),
        FieldSpec(
            "part_number",
            Kind.ANY,
            "part number, part no, p/n, pn, 부품 번호, 품번, 참조번호",
            weak="nsn, stock number, 재고번호",
            rank=2,
        ),
        FieldSpec(
            "quantity",
            Kind.ANY,
            "listed, csp quantity, csp qty, recommended quantity, spares, "
            "목록 수량, csp 수량, 소요량, 산출 수량, 산정 수량, 추천 수량",
            weak="quantity, qty, q'ty, 수량",
            unless=_FITTED,
            rank=1,
        ),
        FieldSpec(
            "unit_price",
            Kind.ANY,
            "unit price, unit cost, 단가",
            weak="price, 가격",
            unless="total, extended, 총, 합계",
            rank=3,
        ),
        FieldSpec("override", Kind.ANY, "override, 조정 수량", rank=4),
        FieldSpec("reason", Kind.ANY, "reason, 사유, 조정 사유", rank=4),
    ],
    subject="quantity",
)
_TOTALS = ("total", "subtotal", "grandtotal", "sum", "합계", "소계", "총계", "계")
#: One price such as 1.200,50 shows how the sheet's 1.200 is meant.
_DECIMAL_COMMA = re.compile(r"\d,\d{1,2}(?![\d,])|\d\.\d{3}[.,]\d")
_PRICES = {"keep": gettext_lazy("Keep the plan's prices"), "take": gettext_lazy("Take the file's prices")}


@dataclass
class _Row:
    table: plain.Plain
    index: int
    #: Of the candidate, and of its line in the list.
    named: dict[str, Any]
    entered: dict[str, Any]


def _stage(to: Destination) -> Stage:
    for stage in Stage.objects.filter(plan__project=to.project, pk=to.target) if to.target else ():
        if stage.is_list:
            return stage
    raise ValidationError({"target": _("Choose a stage 1 list of this project.")})


def _check_target(to: Destination) -> None:
    _stage(to)


def _price(table: plain.Plain, index: int, text: str | None, plan: Plan, decimal_comma: bool) -> Decimal | None:
    """A cell that holds a number is that number, whichever way the sheet's texts are written."""
    stored = table.sheet.rows[index][table.places["unit_price"]] if text else None
    value = stored if isinstance(stored, int | float) else text
    try:
        return parse_money(value, plan.currency, decimal_comma=decimal_comma)
    except ValidationError as error:
        raise ValidationError({"unit_price": error.messages}) from error


def _rows(plan: Plan, table: plain.Plain, findings: Findings) -> Iterator[_Row]:
    lines = list(table.lines())
    decimal_comma = any(_DECIMAL_COMMA.search(each.get("unit_price", "")) for _index, each in lines)
    for index, found in lines:
        names: dict[str, str] = {name: found[name] for name in ("name", "part_number") if name in found}
        heads = list(names.values()) or [str(each) for each in table.sheet.rows[index]]
        if any("".join(each.casefold().split()) in _TOTALS for each in heads):
            continue
        if not found.keys() & cells.FIELDS:
            findings.note(table, index, "quantity", _("It has no quantity, so it is left out."), "skipped", INFO)
            continue
        if not names:
            findings.note(table, index, "name", _("This line needs a name or a part number."))
            continue
        try:
            named = clean_cells(names, plan.currency)
            named["unit_price"] = _price(table, index, found.get("unit_price"), plan, decimal_comma)
            entered = cells.clean(Entry(), {name: found[name] for name in cells.FIELDS if name in found})
        except ValidationError as error:
            for name, messages in error.message_dict.items():
                findings.note(table, index, name, messages[0])
        else:
            yield _Row(table, index, named, entered)


def _matched(plan: Plan, rows: list[_Row], take: bool, findings: Findings) -> dict[UUID, tuple[Candidate, _Row]]:
    """Each candidate with its first row, which takes the quantities of the later ones and the price that will hold."""
    found: dict[UUID, tuple[Candidate, _Row]] = {}
    for row, candidate in zip(rows, match_lines(plan, [row.named for row in rows]), strict=True):
        note = partial(findings.note, row.table, row.index)
        if candidate is None:
            note("name", _("Several candidates have this name. Give its part number."))
            continue
        first = found.setdefault(candidate.pk, (candidate, row))[1]
        if first is not row:
            total = first.entered["quantity"] = first.entered.get("quantity", 0) + row.entered.get("quantity", 0)
            first.entered = row.entered | first.entered
            message = _("This item is also in row %(row)s. The quantities are added.") % {"row": first.index + 1}
            note("quantity", message, "repeated", WARNING)
            if total > cells.MOST_QUANTITY:
                note("quantity", cells.whole_number())
        given, held = row.named["unit_price"], candidate.unit_price
        if given is not None and held is not None and given != held:
            amounts = {"file": format_money(given, plan.currency), "plan": format_money(held, plan.currency)}
            note("unit_price", _("The file has %(file)s, and the plan %(plan)s.") % amounts, "price", WARNING)
        if given is not None and (held is None or (take and first is row)):
            candidate.unit_price = given
        first.named["unit_price"] = candidate.unit_price
    for candidate, row in found.values():
        if candidate.unit_price is None:
            findings.note(row.table, row.index, "unit_price", _("It has no price yet."), "unpriced", WARNING)
    return found


def _problem(stage: Stage, tables: list[plain.Plain]) -> str:
    try:
        require_draft(stage)
    except Conflict as error:
        return error.message
    if any(not table.places.keys() & {"name", "part_number"} for table in tables):
        return _("No column was found for “%(field)s”.") % {"field": _FIELDS["name"]}
    if sum(len(table.sheet.rows) for table in tables) > 3 * MOST_CANDIDATES:
        return _("A plan holds at most 10,000 candidates.")
    return ""


def _read(workbook: Workbook, choices: SheetChoices, to: Destination) -> Outcome:
    stage = _stage(to)
    plan = stage.plan
    tables, outcome = plain.tables(workbook, choices, WORDS, str(_FIELDS["quantity"]))
    outcome.problem, findings = outcome.problem or _problem(stage, tables), Findings(outcome)
    chosen = (choices.get(table.sheet.name, {}).get("settings", {}).get("prices") for table in tables)
    prices = next(filter(None, chosen), "keep")
    rows = [] if outcome.problem else [row for table in tables for row in _rows(plan, table, findings)]
    found = list(_matched(plan, rows, prices == "take", findings).values())
    if not found:
        outcome.problem = outcome.problem or _("No line has a quantity.")
    elif plan.candidates.count() + sum(each._state.adding for each, _row in found) > MOST_CANDIDATES:
        outcome.problem = outcome.problem or _("A plan holds at most 10,000 candidates.")
    costs = (
        cost_of(each.unit_price, row.entered.get("override", row.entered.get("quantity", 0))) for each, row in found
    )
    total, cap = add_up(costs), share_of(plan.equipment_cost, plan.total_share)
    if total > cap:
        amount = format_money(total - cap, plan.currency)
        outcome.warnings.append(_("This stage passes its cap by %(amount)s.") % {"amount": amount})
    replaced = stage.entries.exclude(quantity=None).count()
    for table in tables:
        own = [(candidate, row) for candidate, row in found if row.table is table]
        figures = [
            Figure("lines", _("Items"), len(own)),
            Figure("new", _("New candidates"), sum(candidate._state.adding for candidate, _row in own)),
            Figure("replaced", _("Lines replaced"), replaced),
            Figure("total", pgettext("spares stage", "Cost"), format_money(total, plan.currency)),
            Figure("cap", pgettext("spares stage", "Contract sum"), format_money(cap, plan.currency)),
        ]
        sheet = table.described(
            figures=figures if table is tables[0] else figures[:2],
            headings=[
                Heading(str(label), "number" if 2 <= at <= 4 else "text") for at, label in enumerate(_FIELDS.values())
            ],
            rows=[_shown(plan, candidate, row) for candidate, row in own],
            source_rows=[row.index + 1 for _candidate, row in own],
            payload=[(row.named, row.entered) for _candidate, row in own],
        )
        outcome.sheets.append(replace(sheet, settings={"prices": prices}))
    return outcome


def _shown(plan: Plan, candidate: Candidate, row: _Row) -> list[Any]:
    quantity, override, reason = map(row.entered.get, cells.FIELDS)
    return [
        candidate.name,
        candidate.part_number,
        quantity,
        format_money(candidate.unit_price, plan.currency),
        override,
        reason,
    ]


def _load(sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress) -> dict[str, Any]:
    stage, lines = _stage(to), [each for sheet in sheets for each in sheet.payload]
    lists.import_list(to.user, stage, lines, source, take_prices=sheets[0].settings["prices"] == "take")
    return {"plan": str(stage.plan_id), "stage": stage.key, "lines": len(lines)}


KIND = ImportKind(
    label=pgettext_lazy("spares stage", "Technical list"),
    fields=_FIELDS | plain.LEAVE_OUT,
    open=plain.open_file,
    read=_read,
    load=_load,
    result_url=lambda result: reverse("csp-stage", args=[result["plan"], result["stage"]]),
    section="csp",
    layouts=partial(plain.layouts, vocabulary=WORDS),
    settings={"prices": Setting(gettext_lazy("Prices that differ"), _PRICES)},
    finding_titles={
        "refused": gettext_lazy("Cells that could not be read"),
        "skipped": gettext_lazy("Lines without a quantity"),
        "repeated": gettext_lazy("Items listed more than once"),
        "price": gettext_lazy("Prices that differ"),
        "unpriced": gettext_lazy("Items without a price"),
    },
    check_target=_check_target,
)
