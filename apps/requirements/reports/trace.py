"""The trace as a report: the gaps first, then each requirement, then every link of its chain."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.failures.choices import Status
from apps.reports.blocks import Block, Column, Fact, Figures, Heading, Report, Table, Text, Value
from apps.reports.palette import Tone

from ..models import Requirement, Result
from ..tracing import Place, Tally, Trace, lacks_evidence
from .parts import count, priority_column, some

#: A table's values, and where they lead.
Entry = tuple[Sequence[Value], str]
Tallied = list[tuple[Requirement, Tally]]


def _gap_names() -> dict[str, str]:
    return {
        "no_function": _("No function"),
        "no_mode": _("No failure mode"),
        "no_action": _("Required action missing"),
        "no_evidence": _("Completed without evidence"),
        "failed_test": _("Test failed"),
    }


def _states() -> dict[str, tuple[str, Tone]]:
    return {
        "gap": (pgettext("trace", "Gap"), "bad"),
        "open": (pgettext("trace", "Under way"), "accent"),
        "verified": (pgettext("trace", "Verified"), "good"),
    }


def report_of(trace: Trace, limit: int) -> Report:
    """`limit` is the most rows in a table."""
    project = trace.project
    tallied = [(each, trace.tally(each)) for each in trace.requirements]
    blocks: list[Block] = [
        _figures(tallied),
        Heading(key="gaps-section", title=_("Gaps")),
        _gaps(trace, tallied, limit),
        Heading(key="requirements-section", title=_("Requirements")),
        _requirements(trace, tallied, limit),
        Heading(key="chain-section", title=_("From requirement to evidence")),
        _chain(trace, limit),
    ]
    if len(tallied) == len(trace.tree.requirements) and (unasked := trace.unasked()):
        page = reverse("requirements", args=[project.pk])
        lines: Iterable[Entry] = (
            ([trace.tree.names[pk], len({each.row["mode_id"] for each in own})], page) for pk, own in unasked.items()
        )
        columns = [Column("function", _("Function")), Column("modes", _("Failure modes"), "number")]
        blocks.append(Heading(key="unasked-section", title=_("Functions that no requirement asks for")))
        blocks.append(_table("unasked", columns, lines, len(unasked), limit))
    return Report(
        title=_("Requirements trace"),
        subtitle=project.name,
        title_block=[Fact(_("Date"), timezone.localdate())],
        marking=project.marking,
        blocks=blocks,
    )


def _table(key: str, columns: list[Column], entries: Iterable[Entry], total: int, limit: int) -> Table:
    shown = list(islice(entries, limit))
    return Table(
        key=key,
        columns=columns,
        rows=[values for values, _link in shown],
        links=[link for _values, link in shown],
        omitted=total - len(shown),
        selection=_("In the order of the requirements."),
    )


def _figures(tallied: Tallied) -> Figures:
    rules = {
        "gap": _("Requirements that have at least one of the gaps listed below."),
        "open": _(
            "Requirements with no gap, but with an unrated row, an open action, a test not yet passed, or no test."
        ),
        "verified": _("Requirements with no gap, whose actions are all completed and whose tests have all passed."),
    }
    figures = [count("requirements", _("Requirements"), len(tallied), _("All requirements in this report."))]
    for state, (label, tone) in _states().items():
        figures.append(count(state, label, sum(tally.state == state for _each, tally in tallied), rules[state], tone))
    return Figures(key="figures", figures=figures)


def _where(place: Place | None) -> str:
    if place is None:
        return ""
    return f"{place.worksheet.name} · " + _("Row %(number)s") % {"number": place.number}


def _gaps(trace: Trace, tallied: Tallied, limit: int) -> Block:
    total = sum(len(tally.gaps) for _each, tally in tallied)
    if not total:
        return Text(key="gaps", text=_("No chain is broken."), tone="good")
    names = _gap_names()

    def entries() -> Iterator[Entry]:
        for requirement, tally in tallied:
            functions = some([trace.tree.names[each] for each in trace.tree.functions[requirement.pk]], "; ")
            for gap in tally.gaps:
                place = gap.place
                about = [place.row["failure_mode"], gap.subject] if place else [functions]
                values = [names[gap.kind], str(requirement), " → ".join(filter(None, about)), _where(place)]
                yield values, gap.url

    labels = {"gap": _("What is missing"), "requirement": _("Requirement"), "subject": _("Concerns"), "row": _("Row")}
    return _table("gaps", [Column(*each) for each in labels.items()], entries(), total, limit)


def _requirements(trace: Trace, tallied: Tallied, limit: int) -> Table:
    states, page = _states(), reverse("trace", args=[trace.project.pk])
    columns = [
        Column("requirement", _("Requirement")),
        Column("state", _("Status"), "badge", tones=dict(states.values())),
        Column("functions", _("Functions")),
        Column("modes", _("Failure modes"), "number"),
        priority_column(_("Worst AP")),
        Column("actions", pgettext("count", "All"), "number", _("Actions")),
        Column("completed", str(Status.COMPLETED.label), "number", _("Actions")),
        Column("tests", pgettext("count", "All"), "number", _("Tests")),
        Column("passed", str(Result.PASSED.label), "number", _("Tests")),
    ]

    def entry(requirement: Requirement, tally: Tally) -> Entry:
        functions = some([trace.tree.names[each] for each in trace.tree.functions[requirement.pk]], "; ")
        figures = (tally.modes, tally.ap, tally.actions, tally.completed, len(tally.tests), tally.passed)
        return [str(requirement), states[tally.state][0], functions, *figures], f"{page}?requirement={requirement.pk}"

    return _table("requirements", columns, (entry(*each) for each in tallied), len(tallied), limit)


def _chain(trace: Trace, limit: int) -> Table:
    names = _gap_names()
    columns = [
        Column("requirement", _("Requirement")),
        Column("function", _("Function")),
        Column("item", _("Item")),
        Column("failure_mode", _("Failure mode")),
        priority_column("AP"),
        Column("action", _("Recommended action"), tones={names["no_action"]: "bad"}),
        Column("status", _("Status")),
        Column("evidence", _("Evidence"), tones={names["no_evidence"]: "bad"}),
        Column("tests", _("Tests")),
    ]

    def outcome(place: Place, action: dict[str, Any] | None) -> list[Value]:
        if action is None:
            return [names["no_action"] if place.row["action_required"] else "", "", ""]
        evidence = "\n".join(filter(None, [action["evidence"], *(file["name"] for file in action["attachments"])]))
        status = str(Status(action["status"]).label)
        return [action["text"], status, names["no_evidence"] if lacks_evidence(action) else evidence]

    def entries() -> Iterator[Entry]:
        for requirement in trace.requirements:
            for place in trace.chain(requirement):
                start = [
                    requirement.short_name,
                    *(place.row[key] for key in ("function", "item", "failure_mode", "ap")),
                ]
                tests = some([_result(each.test, each.entry) for each in place.tests if each.result], "; ")
                for action in place.actions or [None]:  # type: ignore[list-item]
                    yield [*start, *outcome(place, action), tests], place.url

    sizes = {pk: sum(len(place.actions) or 1 for place in places) for pk, places in trace.places.items()}
    total = sum(sizes.get(function, 0) for each in trace.requirements for function in trace.tree.reach(each))
    return _table("chain", columns, entries(), total, limit)


def _result(test: str, entry: Any) -> str:
    return f"{test}: {entry.get_result_display()}" + (f" ({entry.report})" if entry.report else "")
