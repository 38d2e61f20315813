"""What the design says of an item: its parts, functions, failure modes and actions."""

from collections import Counter, defaultdict
from uuid import UUID

from django.db.models import Case, F, When
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.actions.listing import CLOSED, IS_OPEN, address_of, with_places
from apps.failures.choices import Status
from apps.failures.report.source import AP_TONES
from apps.failures.rows import read_rows
from apps.functions.choices import Mark
from apps.functions.models import Item, Link
from apps.production.sources import cell_url
from apps.reports.blocks import Block, Column, Text, Value
from apps.reports.wording import UNKNOWN, significant
from apps.requirements.allocated import Tree
from apps.requirements.models import Definition

from .facts import Facts, item_url
from .tables import item_column, table


def rate_of(item: Item) -> str:
    values = {"rate": significant(item.failure_rate), "unit": item.get_failure_rate_unit_display()}
    return "" if item.failure_rate is None else pgettext("item story", "%(rate)s %(unit)s") % values


def parts(facts: Facts) -> list[Block]:
    named = facts.named_modes
    modes = Counter(item for mode, item in {(row.mode, row.item) for row in facts.rows} if mode in named)
    required = Counter(row.item for row in facts.rows if row.action_required)

    def line(part: Item) -> tuple[str, list[Value]]:
        family = [str(each.pk) for each in facts.family(part)]
        counts = [sum(of[pk] for pk in family) if facts.several else None for of in (modes, required)]
        return item_url(part.pk), [
            part.name,
            part.part_number,
            part.quantity,
            rate_of(part),
            len(family) - 1 or None,
            *counts,
        ]

    columns = [
        Column("name", _("Item")),
        Column("part_number", _("Part number")),
        Column("quantity", _("Quantity"), "number"),
        Column("failure_rate", _("Failure rate")),
        Column("parts", _("Parts below it"), "number"),
        Column("modes", _("Failure modes"), "number"),
        Column("action_required", _("Rows that require action"), "number"),
    ]
    return table(facts, "parts-table", columns, map(line, facts.children.get(facts.item.pk, ())))


def functions(facts: Facts) -> list[Block]:
    named = facts.named_modes
    modes = Counter(link for mode, link in {(row.mode, row.link) for row in facts.rows} if mode in named)
    cells = Link.objects.filter(item__in=facts.items, function__isnull=False).order_by("item", "id")
    # A link outlives its last row, and then says nothing unless it is marked.
    links = [each for each in cells if each.mark or modes[str(each.pk)]]
    if not links:
        return []
    tree, matrix = Tree(facts.project), reverse("matrix", args=[facts.project.pk])
    definitions = defaultdict(list)
    for each in Definition.objects.filter(project=facts.project, function__isnull=False):
        definitions[each.function_id].append(each.short_name)

    def line(link: Link) -> tuple[str, list[Value]]:
        assert link.function_id and link.item_id
        return f"{matrix}?item={link.item_id}&function={link.function_id}", [
            tree.names[link.function_id],
            facts.items[link.item_id].name,
            link.get_mark_display(),
            ", ".join(each.short_name for each in tree.asking_for({link.function_id})),
            ", ".join(definitions[link.function_id]),
            modes[str(link.pk)],
        ]

    columns = [
        Column("function", _("Function")),
        item_column(),
        Column("mark", _("Mark in the matrix"), tones={str(Mark.ESSENTIAL.label): "accent"}),
        Column("requirements", _("Requirements")),
        Column("definitions", _("Failure definitions")),
        Column("modes", _("Failure modes"), "number", tones={"0": "high"}),
    ]
    links.sort(key=lambda each: (bool(modes[str(each.pk)]), each.mark != Mark.ESSENTIAL))
    shown = links[: facts.limit]
    return table(facts, "functions-table", columns, map(line, shown), omitted=len(links) - len(shown))


def failure_modes(facts: Facts) -> list[Block]:
    """A table for each worksheet, since their scales and AP tables may differ."""
    before, after = _("Before action"), _("After action")
    columns = {
        "failure_mode": Column("failure_mode", _("Failure mode")),
        "item": item_column(),
        "effect": Column("effect", _("Effect")),
        "cause": Column("cause", _("Cause")),
        "severity_class": Column("severity_class", _("Severity class"), "badge"),
        "severity": Column("severity", "S", "number", before),
        "occurrence": Column("occurrence", "O", "number", before),
        "detection": Column("detection", "D", "number", before),
        "rpn": Column("rpn", "RPN", "number", before),
        "ap": Column("ap", "AP", "badge", before, tones=AP_TONES),
        "rpn_after": Column("rpn_after", "RPN", "number", after),
        "ap_after": Column("ap_after", "AP", "badge", after, tones=AP_TONES),
    }
    blocks: list[Block] = []
    for pk, ids in facts.row_ids.items():
        worksheet, shown = facts.sheets[pk], ids[: facts.limit]
        flat = {row["id"]: row for row in read_rows(worksheet, map(UUID, shown))}
        for each in flat.values():
            each["failure_mode"] = each["failure_mode"] or UNKNOWN
            if not each["rerated"]:
                each["rpn_after"] = each["ap_after"] = None
        blocks += table(
            facts,
            f"rows-{pk}",
            list(columns.values()),
            ((cell_url(worksheet.pk, row, "failure_mode"), [flat[row].get(key) for key in columns]) for row in shown),
            title=f"{worksheet.name} · {worksheet.get_kind_display()}",
            omitted=len(ids) - len(shown),
            selection=_("The most urgent come first."),
        )
        if worksheet.ap_withheld:
            blocks.append(Text(key=f"withheld-{pk}", text=worksheet.ap_withheld, tone="warning"))
    return blocks


def actions(facts: Facts) -> list[Block]:
    ordered = facts.actions.order_by(Case(When(IS_OPEN, then=0), default=1), F("due_date").asc(nulls_last=True), "id")
    shown, today, overdue = list(with_places(ordered)[: facts.limit]), timezone.localdate(), _("Overdue")
    lines = [
        (
            address_of(each["worksheet"], each["row"]),
            [
                each["text"] or UNKNOWN,
                each["item"],
                each["failure_mode"],
                each["owner"],
                each["due_date"],
                overdue
                if each["status"] not in CLOSED and (each["due_date"] or today) < today
                else str(Status(each["status"]).label),
                "; ".join(filter(None, [each["evidence"], *(file["name"] for file in each["attachments"])])),
            ],
        )
        for each in shown
    ]
    columns = [
        Column("action", _("Recommended action")),
        item_column(),
        Column("failure_mode", _("Failure mode")),
        Column("owner", pgettext("item story", "Owner")),
        Column("due_date", _("Due date"), "date"),
        Column("status", _("Status"), "badge", tones={overdue: "high", str(Status.COMPLETED.label): "low"}),
        Column("evidence", _("Evidence")),
    ]
    omitted = ordered.count() - len(shown) if len(shown) == facts.limit else 0
    return table(facts, "actions-table", columns, lines, omitted=omitted, selection=_("Open ones come first."))
