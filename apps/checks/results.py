"""Checks a worksheet once for a revision, however many people ask."""

import threading
from collections import OrderedDict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from uuid import UUID
from weakref import WeakValueDictionary

from apps.failures.models import Worksheet
from apps.failures.rows import FlatRow, read_rows
from apps.net.reading import Net, shared_net
from apps.projects.ledger import consistent_read

from .finding import Finding, digest
from .methods.rules import Hit, check_rows
from .wording import RULES, parts_of

#: Results are kept, the latest first, until they hold this many findings or worksheets.
_MOST_FINDINGS, _MOST_RESULTS = 100_000, 500


@dataclass
class Result:
    revision: int
    #: The hash of that revision's change.
    head: str
    #: Waived ones too, by rule and then by row.
    findings: list[Finding]
    #: Whether the failure net joins the worksheet to anything, so that edits elsewhere can matter.
    linked: bool

    @cached_property
    def marks(self) -> dict[str, Any]:
        """All that the grid needs, in few bytes."""
        cells: dict[tuple[str, str], list[str]] = {}
        standing = [each for each in self.findings if not each.waived]
        for each in standing:
            cells.setdefault((each.rule, each.field), []).extend(each.rows)
        stamp = digest([(each.key, each.basis, each.state, each.rows) for each in self.findings])
        return {"open": len(standing), "stamp": stamp, "cells": cells}


_kept: OrderedDict[UUID, Result] = OrderedDict()
_turns: WeakValueDictionary[UUID, Any] = WeakValueDictionary()
_guard = threading.Lock()


def result_of(worksheet: Worksheet, since: int | None = None) -> Result:
    """The present findings; with `since`, those of that revision or any later one. Others who ask meanwhile wait."""
    with _turn(worksheet):
        return _recent(worksheet, since) or _present(worksheet)


def result_unless_busy(worksheet: Worksheet, since: int | None) -> Result | None:
    """None while someone else's request is checking the worksheet. Fifty that waited would hold every web thread."""
    if result := _recent(worksheet, since):
        return result
    turn = _turn(worksheet)
    if not turn.acquire(blocking=False):
        return None
    try:
        return _present(worksheet)
    finally:
        turn.release()


def _turn(worksheet: Worksheet) -> Any:
    with _guard:
        return _turns.setdefault(worksheet.pk, threading.Lock())


def _recent(worksheet: Worksheet, since: int | None) -> Result | None:
    kept = _kept.get(worksheet.pk)
    return kept if kept and since is not None and kept.revision >= since else None


def _present(worksheet: Worksheet) -> Result:
    with consistent_read():
        worksheet = Worksheet.objects.select_related("project").get(pk=worksheet.pk)
        kept = _kept.get(worksheet.pk)
        result = kept if kept and kept.head == worksheet.project.head else check_worksheet(worksheet)
    with _guard:
        _kept[worksheet.pk] = result
        _kept.move_to_end(worksheet.pk)
        held = sum(len(each.findings) for each in _kept.values())
        while len(_kept) > 1 and (held > _MOST_FINDINGS or len(_kept) > _MOST_RESULTS):
            held -= len(_kept.popitem(last=False)[1].findings)
    return result


def check_worksheet(worksheet: Worksheet) -> Result:
    """Call it under `ledger.consistent_read`, with the worksheet's project read there too."""
    rows, net = read_rows(worksheet), shared_net(worksheet.project)
    order = {rule: place for place, rule in enumerate(RULES)}
    hits = [*check_rows(rows, worksheet.scale, worksheet.kind), *_carried(worksheet, net, rows)]
    hits.sort(key=lambda hit: (order[hit.rule], hit.rows[0]))
    waivers = {each.key: each for each in worksheet.waivers.select_related("author")}
    page, sheet = worksheet.get_absolute_url(), str(worksheet.pk)
    findings = []
    for hit in hits:
        key, row = f"{hit.rule}-{digest(sheet, hit.subject)}", rows[hit.rows[0]]
        findings.append(
            Finding(
                key=key,
                rule=hit.rule,
                basis=digest(hit.values),
                parts=parts_of(hit, rows, lambda index: index + 1),
                url=f"{page}?row={row['id']}&field={hit.field}",
                waiver=waivers.get(key),
                rows=[rows[index]["id"] for index in hit.rows],
                field=hit.field,
                number=hit.rows[0] + 1,
                item=row["item"],
                failure_mode=row["failure_mode"],
                fix=net.fix(hit.subject) if hit.rule == "carried_severity" else None,
            )
        )
    linked = any(mode.worksheet == sheet for mode in net.modes.values())
    return Result(worksheet.project.revision, worksheet.project.head, findings, linked)


def _carried(worksheet: Worksheet, net: Net, rows: Sequence[FlatRow]) -> Iterator[Hit]:
    sheet = str(worksheet.pk)
    under = [mode for mode in net.modes.values() if mode.worksheet == sheet and net.fix(mode.id)]
    places = {row["id"]: index for index, row in enumerate(rows)} if under else {}
    for mode in under:
        carried = net.carried[mode.id]
        values = {"severity": mode.severity, "carried": carried.severity, "source": net.modes[carried.source].text}
        yield Hit("carried_severity", mode.id, [places[mode.row]], "severity", values)
