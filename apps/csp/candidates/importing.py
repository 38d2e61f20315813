"""The import kind for a plan's candidates: a parts list, or only its prices."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext, pgettext_lazy

from apps.exchange import plain
from apps.exchange.kinds import Destination, Figure, Heading, ImportKind, Outcome, ReadSheet, SheetChoices
from apps.exchange.reading.results import INFO, WARNING
from apps.failures.methods.criticality import rounded
from apps.jobs.running import Progress
from apps.production.importing.findings import Findings
from apps.projects.records import plain as stored
from apps.tables import Workbook

from ..models import Plan
from ..money import parse_money
from ..services.candidates import MOST_CANDIDATES, import_candidates, match_lines
from ..wording import COLUMNS
from . import words
from .cells import bounded, check_quantities, clean_cells

_MOST_LISTED = 200
_TEXTS = ("name", "part_number", "essential")
#: A number that can only have a decimal comma, or points between its thousands.
_CONTINENTAL = re.compile(r"\d,\d\d?(?![\d,.])|\d\.\d{3}[.,]\d")
_SWAPPED = re.compile(r"[1-9]\d{0,2}(\.\d{3})*(,\d+)?")
Line = tuple[plain.Plain, int, dict[str, Any]]


def _plan(to: Destination) -> Plan:
    if to.target is None or (plan := Plan.objects.filter(project=to.project, pk=to.target).first()) is None:
        raise ValidationError({"target": _("Choose a spares plan of this project.")})
    return plan


def _check_target(to: Destination) -> None:
    _plan(to)


def _factors(plan: Plan, table: plain.Plain, findings: Findings) -> dict[str, Decimal]:
    """The units that the headings name. What is assumed or converted is said."""
    factors, top = {}, max(table.header.end - 1, 0)
    for name, at in table.places.items():
        heading = table.header.headings[at].label
        if (times := words.factor(name, heading)) not in (None, "1"):
            factors[name] = Decimal(times or 1)
            message = _("By the unit in this heading, its numbers are multiplied by %(factor)s.")
            table.note("units", INFO, top, name, message % {"factor": f"{factors[name]:,f}"})
        elif name == "failure_rate" and times is None:
            table.note("units", WARNING, top, name, _("The heading names no unit. It is read as per million hours."))
        if name == "unit_price" and (found := words.currency_in(heading)) not in (None, plan.currency):
            message = _("This is in %(found)s, and the plan is in %(currency)s. Convert it first.")
            findings.note(table, top, name, message % {"found": found, "currency": plan.currency})
    return factors


def _lines(plan: Plan, table: plain.Plain, findings: Findings) -> Iterator[Line]:
    factors, lines = _factors(plan, table, findings), list(table.lines())
    continental = any(_CONTINENTAL.search(cells[name]) for _row, cells in lines for name in cells.keys() - _TEXTS)
    doubtful = re.compile(r"[1-9]\d{0,2},\d{3}" if continental else r"[1-9]\d{0,2}\.\d\d0")
    for row, cells in lines:
        if "".join(cells.get("name", cells.get("part_number", "")).casefold().split()) in words.TOTALS:
            continue
        values: dict[str, Any] = {}
        if not cells.keys() & {"name", "part_number"}:
            table.note("doubtful", WARNING, row, next(iter(cells)), _("This line names no item, and is left out."))
            continue
        for name, cell in cells.items():
            raw = table.sheet.rows[row][table.places[name]]
            # A cell that holds a number has no separators to guess at.
            value = raw if isinstance(raw, int | float) and name not in _TEXTS else cell
            try:
                values |= _read_cell(plan, name, value, factors.get(name), continental, cells)
            except ValidationError as error:
                findings.note(table, row, name, error.messages[0])
                continue
            if isinstance(value, str) and name in values and name not in _TEXTS and doubtful.fullmatch(value):
                table.note(
                    "doubtful", WARNING, row, name, _("It is read as %(number)s.") % {"number": _text(values[name])}
                )
        yield table, row, {name: value for name, value in values.items() if value is not None}


def _read_cell(
    plan: Plan, name: str, value: Any, factor: Decimal | None, continental: bool, cells: dict[str, str]
) -> dict[str, Any]:
    if continental and isinstance(value, str) and name not in (*_TEXTS, "unit_price") and _SWAPPED.fullmatch(value):
        value = value.replace(".", "").replace(",", ".")
    if name == "mtbf":
        return {} if "failure_rate" in cells else {"failure_rate": rounded(1e6 / bounded(value, 0.001, 10**15))}
    if name == "unit_price":
        price = parse_money(value, plan.currency, decimal_comma=continental)
        # A cell with a unit of its own, such as 120만원, is not in the heading's.
        value = price * factor if price and factor and not re.search("[천만억조원]", str(value)) else price
    elif factor:
        value = rounded(bounded(value, 0, 10**15) * float(factor))
    return clean_cells({name: value}, plan.currency)


def _compare(plan: Plan, lines: list[Line], findings: Findings) -> list[Figure]:
    """Says what each line would do to the plan."""
    seen: dict[Any, dict[str, Any]] = {}
    added, changed = [], set()
    for (table, row, values), found in zip(lines, match_lines(plan, [each[2] for each in lines]), strict=True):
        if found is None:
            findings.note(table, row, "name", _("Several candidates have this name. Give its part number."))
            continue
        earlier = seen.get(found.pk)
        if earlier is not None:
            clash = [name for name in values.keys() & earlier.keys() - {"name"} if values[name] != earlier[name]]
            if clash:
                findings.note(table, row, min(clash), _("An earlier line gives this item another value."))
            else:
                findings.note(
                    table, row, "name", _("An earlier line has this item. It counts once."), "doubtful", WARNING
                )
        elif found._state.adding:
            added.append(found)
        seen[found.pk] = (earlier or {}) | values
        for name, value in values.items():
            if not found._state.adding and (old := getattr(found, name)) != value:
                changed.add(found.pk)
                if old not in (None, "") and len(changed) <= _MOST_LISTED:
                    message = _("Replaces %(old)s with %(new)s.") % {"old": _text(old), "new": _text(value)}
                    findings.note(table, row, name, message, "corrected", WARNING)
            setattr(found, name, value)
        try:
            check_quantities(found.minimum_quantity, found.fixed_quantity)
        except ValidationError as error:
            findings.note(table, row, "fixed_quantity", error.messages[0])
    if plan.candidates.count() + len(added) > MOST_CANDIDATES:
        findings.outcome.problem = _("A plan holds at most 10,000 candidates.")
    return [
        Figure("added", _("New candidates"), len(added)),
        Figure("changed", _("Updated candidates"), len(changed)),
        Figure("no_price", _("New, without a price"), sum(each.unit_price is None for each in added)),
        Figure("no_rate", _("New, without a failure rate"), sum(each.failure_rate is None for each in added)),
    ]


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return pgettext("spares", "Yes") if value else pgettext("spares", "No")
    return (
        f"{value.normalize():,f}"
        if isinstance(value, Decimal)
        else f"{value:,.12g}"
        if isinstance(value, float)
        else str(value)
    )


def _read(workbook: Workbook, choices: SheetChoices, to: Destination) -> Outcome:
    plan = _plan(to)
    tables, outcome = plain.tables(workbook, choices, words.WORDS, str(COLUMNS["name"]))
    if tables and all(table.places.keys() & {"name", "part_number"} for table in tables):
        outcome.problem = ""  # a price list may have part numbers alone
    if sum(1 for table in tables for _line in table.lines()) > 2 * MOST_CANDIDATES:
        outcome.problem = _("A plan holds at most 10,000 candidates.")
    findings = Findings(outcome)
    lines = [] if outcome.problem else [line for table in tables for line in _lines(plan, table, findings)]
    figures = _compare(plan, lines, findings)
    for table in tables:
        own = [(row, values) for each, row, values in lines if each is table]
        shown = [name for name in COLUMNS if any(name in values for _row, values in own)]
        outcome.sheets.append(
            table.described(
                figures=figures if table is tables[0] else [],
                headings=[Heading(str(COLUMNS[name]), "text" if name in _TEXTS else "number") for name in shown],
                rows=[[_text(values.get(name, "")) for name in shown] for _row, values in own],
                source_rows=[row + 1 for row, _values in own],
                payload=[stored(values) for _row, values in own],
            )
        )
    return outcome


def _load(sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress) -> dict[str, Any]:
    plan = _plan(to)
    import_candidates(to.user, plan, [each for sheet in sheets for each in sheet.payload], source=source)
    return {"plan": str(plan.pk)}


KIND = ImportKind(
    label=pgettext_lazy("spares", "Candidates"),
    fields=COLUMNS | {"mtbf": "MTBF (h)"} | plain.LEAVE_OUT,
    open=plain.open_file,
    read=_read,
    load=_load,
    result_url=lambda result: reverse("csp-candidates", args=[result["plan"]]),
    section="csp",
    layouts=partial(plain.layouts, vocabulary=words.WORDS),
    finding_titles={
        "refused": gettext_lazy("Cells that could not be read"),
        "corrected": gettext_lazy("Corrected records"),
        "doubtful": gettext_lazy("Lines to check"),
        "units": pgettext_lazy("spares", "Units"),
    },
    check_target=_check_target,
)
