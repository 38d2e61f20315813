"""A worksheet read in the seven steps of AIAG & VDA. Nothing is stored for them: each is a table of what there is."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from apps.failures.choices import ElementType, Kind, Status
from apps.failures.fields import fields_for, figure_text
from apps.failures.models import Worksheet
from apps.failures.report.source import counted_actions
from apps.failures.rows import FlatRow, read_rows, read_summary
from apps.functions.models import Function, Item, Node

#: The name of each step, and what it asks.
STEPS = {
    1: (pgettext_lazy("step", "Planning"), gettext_lazy("What is analysed, by whom, and by which rules?")),
    2: (pgettext_lazy("step", "Structure"), gettext_lazy("What is each element a part of, and what is it made of?")),
    3: (pgettext_lazy("step", "Function"), gettext_lazy("What must each element do, and what does that serve?")),
    4: (pgettext_lazy("step", "Failure"), gettext_lazy("How can it fail, with what effect, and why?")),
    5: (
        pgettext_lazy("step", "Risk"),
        gettext_lazy("What prevents or detects each cause today, and what risk is left?"),
    ),
    6: (pgettext_lazy("step", "Optimisation"), gettext_lazy("What is done about it, by whom, and with what result?")),
    7: (pgettext_lazy("step", "Results"), gettext_lazy("What has the analysis achieved, and what is still open?")),
}
_MOST_NAMED = 20


class Entry(NamedTuple):
    text: str
    #: The path of the cell or the page in which it is changed.
    link: str = ""
    #: Whether the step wants something here, and there is nothing.
    missing: bool = False


class Heading(NamedTuple):
    label: str
    #: A field's kind.
    kind: str = "text"


@dataclass(frozen=True)
class Step:
    headings: list[Heading]
    #: What each line is made from. Only the lines of one page are made.
    sources: Sequence[Any]
    line: Callable[[Any], list[Entry]]


def read_step(worksheet: Worksheet, number: int) -> Step:
    """Call it under `ledger.consistent_read`."""
    steps = _Steps(worksheet)
    return (steps.planning, steps.structure, steps.function, steps.failure, steps.risk, steps.actions, steps.results)[
        number - 1
    ]()


def _distinct(rows: list[FlatRow], key: Callable[[FlatRow], Hashable]) -> list[FlatRow]:
    first: dict[Hashable, FlatRow] = {}
    for row in rows:
        first.setdefault(key(row), row)
    return list(first.values())


def _listed(names: Sequence[str]) -> Entry:
    names = list(dict.fromkeys(filter(None, names)))
    more = [f"+{len(names) - _MOST_NAMED}"] * (len(names) > _MOST_NAMED)
    return Entry("\n".join(names[:_MOST_NAMED] + more))


class _Tree:
    def __init__(self, model: type[Node], worksheet: Worksheet) -> None:
        nodes = model._default_manager.filter(project=worksheet.project_id).order_by("position", "id")
        self.above: dict[str, str] = {}
        self.below: dict[str, list[str]] = defaultdict(list)
        for pk, name, parent, parent_name in nodes.values_list("pk", "name", "parent", "parent__name"):
            if parent:
                self.above[str(pk)] = parent_name
                self.below[str(parent)].append(name)


class _Steps:
    def __init__(self, worksheet: Worksheet) -> None:
        self.worksheet, self.fields = worksheet, fields_for(worksheet.kind)
        self.process = worksheet.kind == Kind.PROCESS
        self.grid = worksheet.get_absolute_url()

    def planning(self) -> Step:
        sheet = self.worksheet
        facts = [
            (_("Project"), sheet.project.name),
            (_("Worksheet name"), sheet.name),
            (_("Kind of worksheet"), str(Kind(sheet.kind).label)),
            *((each["label"], each["value"]) for each in sheet.title_block),
            *[(_("Title block"), "")] * (not sheet.title_block),
            (_("Rating scale"), f"1–{sheet.scale}"),
            (_("AP table"), str(sheet.table.name) if sheet.table else sheet.ap_withheld or ""),
            *([(_("Design life (hours)"), figure_text(sheet.design_life))] if sheet.design_life else []),
        ]
        settings = reverse("worksheet-settings", args=[sheet.pk])
        return self._facts([(label, Entry(text, settings, not text)) for label, text in facts])

    def structure(self) -> Step:
        rows, tree = read_rows(self.worksheet), _Tree(Item, self.worksheet)
        labels = (_("Next higher level"), _("Focus element"), _("Next lower level"))
        below = tree.below
        if self.process:
            labels, below = (_("Process item"), _("Process step"), _("Work element")), defaultdict(list)
            for row in rows:
                kind = row["element_type"] and str(ElementType(row["element_type"]).label)
                below[row["item_id"]].append(": ".join(filter(None, (kind, row["work_element"]))))
        return Step(
            list(map(Heading, labels)),
            _distinct(rows, lambda row: row["item_id"]),
            lambda row: [
                Entry(tree.above.get(row["item_id"], "")),
                self._cell(row, "item"),
                _listed(below[row["item_id"]]),
            ],
        )

    def function(self) -> Step:
        rows, tree = read_rows(self.worksheet), _Tree(Function, self.worksheet)
        characteristics = defaultdict(list)
        for row in rows if self.process else ():
            characteristics[row["item_id"], row["function_id"]].append(row["characteristic"])
        lower = _("Process characteristic") if self.process else _("Next lower level function")
        labels = (str(self.fields["item"].label), _("Next higher level function"), _("Function"), lower)

        def line(row: FlatRow) -> list[Entry]:
            pk = row["function_id"]
            below = characteristics[row["item_id"], pk] if self.process else tree.below[pk]
            return [self._cell(row, "item"), Entry(tree.above.get(pk, "")), self._cell(row, "function"), _listed(below)]

        return Step(list(map(Heading, labels)), _distinct(rows, lambda row: (row["item_id"], row["function_id"])), line)

    def failure(self) -> Step:
        keys = ("item", "function", "effect", "severity", "failure_mode", "cause")
        return self._cells(keys, read_rows(self.worksheet))

    def risk(self) -> Step:
        keys = (
            "failure_mode",
            "severity",
            "cause",
            "prevention_control",
            "occurrence",
            "detection_control",
            "detection",
            "ap",
        )
        return self._cells((*keys, *["special_characteristic"] * self.process), read_rows(self.worksheet))

    def actions(self) -> Step:
        """A line for each action, and one for each row that requires action and has none that stands."""
        keys = ("failure_mode", "cause", "ap", "action", "owner", "due_date", "status", "evidence")
        again = ("severity_after", "occurrence_after", "detection_after")
        own = {key: field.attribute for key, field in self.fields.items() if field.holder == "action"}

        def lines() -> Iterator[FlatRow]:
            for row in read_rows(self.worksheet):
                for action in row["actions"]:
                    cells = {key: action[attribute] for key, attribute in own.items()}
                    yield row | cells | {"status": str(Status(action["status"]).label)}
                if row["action_required"] and not counted_actions(row):
                    yield row | dict.fromkeys((*own, "ap_after"))

        return self._cells((*keys, *again, "ap_after"), list(lines()))

    def results(self) -> Step:
        summary, rows = read_summary(self.worksheet), read_rows(self.worksheet)
        report = reverse("worksheet-report", args=[self.worksheet.pk])
        facts = [(_("Rated rows"), Entry(f"{summary.rated_rows:,} / {summary.rows:,}", self.grid))]
        if summary.ap and summary.ap_after:
            for level, count in summary.ap.items():
                label = _("Rows with AP %(level)s, before and after action") % {"level": level}
                facts.append((label, Entry(f"{count:,} → {summary.ap_after[level]:,}", f"{self.grid}?is.ap={level}")))
            lacking = sum(bool(row["action_required"]) and not counted_actions(row) for row in rows)
            facts.append(
                (_("Rows that require action and have none"), Entry(f"{lacking:,}", f"{self.grid}?filter=needs-action"))
            )
        if summary.rpn_index is not None:
            facts.append(
                (_("RPN, before and after"), Entry(f"{summary.rpn_sum:,} → {summary.rpn_sum_after:,}", report))
            )
            facts.append((_("RPN index"), Entry(f"{summary.rpn_index:.1f} %", report)))
        states = Counter(action["status"] for row in rows for action in row["actions"])
        facts += ((f"{_('Actions')}: {each.label}", Entry(f"{states[each]:,}", report)) for each in Status)
        return self._facts(facts)

    @staticmethod
    def _facts(facts: list[tuple[str, Entry]]) -> Step:
        return Step([], facts, lambda fact: [Entry(fact[0]), fact[1]])

    def _cells(self, keys: Sequence[str], rows: list[FlatRow]) -> Step:
        table = self.worksheet.table
        named = {"ap": f"AP ({table.name})"} if table else {}
        headings = [Heading(named.get(key) or str(self.fields[key].label), self.fields[key].kind) for key in keys]
        return Step(headings, rows, lambda row: [self._cell(row, key) for key in keys])

    def _cell(self, row: FlatRow, key: str) -> Entry:
        wanted = (
            "item",
            "function",
            "effect",
            "failure_mode",
            "cause",
            "severity",
            "occurrence",
            "detection",
            "action",
        )
        return Entry(str(row[key] or ""), f"{self.grid}?row={row['id']}&field={key}", key in wanted and not row[key])
