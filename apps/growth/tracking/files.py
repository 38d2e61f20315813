"""A plan's results from a spreadsheet, and to one that reads back."""

from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext, pgettext_lazy

from apps.exchange import plain
from apps.exchange.findings import Findings
from apps.exchange.kinds import Destination, Figure, Heading, ImportKind, Outcome, ReadSheet, Setting, SheetChoices
from apps.exchange.reading.results import INFO, WARNING
from apps.jobs.running import Progress
from apps.reports.wording import UNKNOWN
from apps.tables import Workbook
from apps.tables.writing import Column, Table

from ..importing import check_target, target_plan
from ..models import Plan, Result
from ..services import results
from . import cells, merging, modes, reading

_FIELDS = cells.LABELS | {
    "outcome": pgettext_lazy("growth result", "Success or failure"),
    "successes": pgettext_lazy("growth result", "Successes"),
    "between": pgettext_lazy("growth result", "Hours between failures"),
}
_WAYS = {
    "match": gettext_lazy("Update matches"),
    "append": gettext_lazy("Add after them"),
    "replace": gettext_lazy("Replace all"),
}
_NUMBERS = ("number", "trials", "time", "failures")
_MOST_LISTED = 200


def _read(workbook: Workbook, choices: SheetChoices, to: Destination) -> Outcome:
    plan = target_plan(to)
    tables, outcome = reading.tables(plan, workbook, choices)
    chosen = (choices.get(table.sheet.name, {}).get("settings", {}).get("existing") for table in tables)
    way = next(filter(None, chosen), "match")
    lines = [] if outcome.problem else [(table, *line) for table in tables for line in reading.lines(plan, table)]
    if len(lines) > cells.MOST_RESULTS:
        outcome.problem, lines = _("A plan has at most 10,000 lines of results."), []
    sound = [(table, row, values) for table, row, values in lines if isinstance(values, dict)]
    merge = merging.merge(plan, [values for _table, _row, values in sound], way)
    errors = [(table, row, error) for table, row, error in lines if isinstance(error, ValidationError)]
    for table, row, error in [*errors, *((*sound[at][:2], error) for at, error in merge.errors.items())]:
        for name, messages in error.message_dict.items():
            Findings(outcome).note(table, row, _column(table, name), messages[0])
    _remark(plan, merge, way, sound)
    figures = [
        Figure("added", _("New lines"), len(merge.added)),
        Figure("changed", _("Corrected records"), len(merge.changed)),
        Figure("unchanged", _("Already counted"), merge.unchanged),
        Figure("removed", _("Lines to be deleted"), len(merge.removed)),
    ]
    names = cells.columns_of(plan)
    for table in tables:
        own = [(at, row, values) for at, (each, row, values) in enumerate(sound) if each is table]
        shown = [values | _as_read(merge, at, names) for at, _row, values in own]
        sheet = table.described(
            figures=figures if table is tables[0] else [],
            headings=[Heading(str(cells.LABELS[name]), "number" if name in _NUMBERS else "text") for name in names],
            rows=[[str(values.get(name, "")) for name in names] for values in shown],
            source_rows=[row + 1 for _at, row, _values in own],
            payload=[values for _at, _row, values in own],
        )
        outcome.sheets.append(replace(sheet, settings={"existing": way}))
    return outcome


def _column(table: plain.Plain, name: str) -> str:
    sources = (name, *{"failures": ("outcome", "successes"), "time": ("between",)}.get(name, ()), *table.places)
    return next(each for each in sources if each in table.places)


def _as_read(merge: merging.Merge, at: int, names: list[str]) -> dict[str, Any]:
    if at not in merge.added:
        return {}
    return {name: value for name in names if (value := _cell(merge.added[at], name)) is not None}


def _remark(plan: Plan, merge: merging.Merge, way: str, lines: list[tuple[plain.Plain, int, dict[str, Any]]]) -> None:
    def note(at: int, code: str, level: str, name: str, message: str) -> None:
        table, row, _values = lines[at]
        table.note(code, level, row, _column(table, name), message)

    for at, (result, values) in list(merge.changed.items())[:_MOST_LISTED]:
        for name in values.keys() - {"mode"}:
            old, new = (str(UNKNOWN if each in (None, "") else each) for each in (getattr(result, name), values[name]))
            note(at, "corrected", WARNING, name, _("Replaces %(old)s with %(new)s.") % {"old": old, "new": new})
    unnumbered = [at for at, result in merge.added.items() if result.number is None]
    if plan.discrete and way == "match" and merge.before and unnumbered:
        message = _("Lines without a number are added after the results that are here, even if they repeat them.")
        note(unnumbered[0], "doubtful", WARNING, "failures", message)
    key = "failures" if plan.discrete else "time"
    for at in [at for at, result in merge.added.items() if getattr(result, key) is None][:_MOST_LISTED]:
        note(at, "doubtful", WARNING, key, _("This cell is empty, so the line will not count until it is filled."))
    times = [(at, result.time) for at, result in merge.added.items() if result.time]
    for (_before, earlier), (at, later) in pairwise(times):
        if later < earlier:
            message = _("The times are not in order. If they are hours between failures, choose that for the column.")
            note(at, "doubtful", WARNING, "time", message)
            break
    for at in [at for at, result in merge.added.items() if result.failure_mode and not result.mode][:_MOST_LISTED]:
        note(at, "unlinked", INFO, "failure_mode", _("No one mode of the DFMEA has this name. You can link it later."))


def _load(sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress) -> dict[str, Any]:
    plan, lines = target_plan(to), [each for sheet in sheets for each in sheet.payload]
    merge = results.load(to.user, plan, lines, sheets[0].settings["existing"], source)
    counts = {"added": len(merge.added), "changed": len(merge.changed), "removed": len(merge.removed)}
    return {"plan": str(plan.pk), "unchanged": merge.unchanged, **counts}


def _cell(result: Result, name: str) -> Any:
    if name == "counted":
        return pgettext("growth result", "Yes") if result.counted else pgettext("growth result", "No")
    return getattr(result, name)


def table(plan: Plan) -> Table:
    found, names = list(plan.results.all()), cells.columns_of(plan)
    links = modes.linked(plan.project_id, (each.mode for each in found))
    for each in found:
        each.failure_mode = links[each.mode].name if each.mode in links else each.failure_mode
    columns = [
        Column(str(cells.LABELS[name]), width=36)
        if name in ("failure_mode", "note")
        else Column(str(cells.LABELS[name]), "date" if name == "date" else "centred", 16)
        for name in names
    ]
    return Table(_("Test results"), columns, [[_cell(each, name) for name in names] for each in found], len(found))


KIND = ImportKind(
    label=gettext_lazy("Test results"),
    fields=_FIELDS | plain.LEAVE_OUT,
    open=plain.open_file,
    read=_read,
    load=_load,
    result_url=lambda result: reverse("growth-tracking", args=[result["plan"]]),
    section="growth",
    layouts=partial(plain.layouts, vocabulary=reading.WORDS),
    settings={"existing": Setting(gettext_lazy("Existing results"), _WAYS)},
    finding_titles={
        "refused": gettext_lazy("Cells that could not be read"),
        "corrected": gettext_lazy("Corrected records"),
        "doubtful": gettext_lazy("Lines to check"),
        "unlinked": gettext_lazy("Failure modes that are not linked"),
    },
    check_target=check_target,
)
