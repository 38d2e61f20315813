"""Puts an item's story together as a report, for its page, REST and files alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import prod
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext, pgettext_lazy
from django_stubs_ext import StrOrPromise

from apps.accounts.models import User
from apps.functions.models import Item
from apps.jobs.exports import offer_report
from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.projects import access
from apps.projects.ledger import consistent_read
from apps.reports.blocks import Block, Fact, Heading, Report, Table

from . import design, evidence, support
from .facts import Facts, path_to
from .headline import headline
from .story import story_sections

#: Rows of each table.
ON_SCREEN, MOST_ROWS = 25, 2000

_SECTIONS: Sequence[tuple[int, str, StrOrPromise, Callable[[Facts], Sequence[Block]]]] = (
    (10, "parts", pgettext_lazy("item story", "Parts"), design.parts),
    (20, "functions", gettext_lazy("Functions"), design.functions),
    (30, "modes", gettext_lazy("Failure modes"), design.failure_modes),
    (40, "actions", gettext_lazy("Actions and evidence"), design.actions),
    (50, "verification", pgettext_lazy("item story", "Verification"), evidence.verification),
    (60, "trials", gettext_lazy("Growth tests"), evidence.trials),
    (70, "production", gettext_lazy("Production and field"), evidence.production),
    (80, "spares", pgettext_lazy("item story", "Spares"), support.spares),
    (90, "decisions", pgettext_lazy("item story", "Decisions"), support.decisions),
)


@dataclass(frozen=True)
class Story:
    item: Item
    path: list[Item]
    has_parts: bool
    report: Report
    #: The titles of the sections that have nothing to tell.
    silent: list[str]


def find_item(user: User, pk: UUID) -> Item:
    return access.find(Item.objects.select_related("project"), user, pk)


def read_story(user: User, pk: UUID, *, parts: bool = True, limit: int = ON_SCREEN) -> Story:
    with consistent_read():
        item = find_item(user, pk)
        facts, path = Facts.of(item, parts=parts, limit=limit), path_to(item)
        tellers = [(order, key, title, partial(tell, facts)) for order, key, title, tell in _SECTIONS]
        tellers += [(each.order, each.key, each.title, partial(each.blocks, facts)) for each in story_sections]
        sections: dict[str, tuple[str, list[Block]]] = {}
        for _order, key, title, tell in sorted(tellers, key=lambda each: each[0]):
            sections.setdefault(key, (str(title), []))[1].extend(_shortened(each, limit) for each in tell())
        blocks: list[Block] = [headline(facts, {key for key, (_title, told) in sections.items() if told})]
    for key, (title, told) in sections.items():
        blocks += [Heading(key=key, title=title), *told] if told else []
    report = Report(
        title=item.name,
        subtitle=" › ".join([item.project.name, *(each.name for each in path)]),
        title_block=_title_block(facts, path),
        marking=item.project.marking,
        blocks=blocks,
    )
    silent = [title for key, (title, told) in sections.items() if not told and key != "parts"]
    return Story(item, path, item.pk in facts.children, report, silent)


def pieces_in_product(item: Item, path: Sequence[Item]) -> int:
    return prod(each.quantity for each in (*path, item))


def _title_block(facts: Facts, path: list[Item]) -> list[Fact]:
    item, pieces = facts.item, pieces_in_product(facts.item, path)
    stated = [
        Fact(_("Part number"), item.part_number),
        Fact(_("Quantity"), item.quantity),
        Fact(_("Pieces in the product"), f"{pieces:,}" if pieces != item.quantity else ""),
        Fact(_("Failure rate"), design.rate_of(item)),
        Fact(_("Unit cost"), "" if item.unit_cost is None else f"{item.unit_cost.normalize():,f}"),
    ]
    if item.pk in facts.children:
        below = _("This item and all below it (%(count)s)") % {"count": f"{len(facts.items) - 1:,}"}
        stated.append(Fact(pgettext("item story", "Covers"), below if facts.several else _("This item alone")))
    return [each for each in stated if each.value != ""]


def _shortened(block: Block, limit: int) -> Block:
    if not isinstance(block, Table) or len(block.rows) <= limit:
        return block
    omitted = block.omitted + len(block.rows) - limit
    return replace(block, rows=block.rows[:limit], links=block.links[:limit], omitted=omitted)


def export(job: Job, progress: Progress) -> dict[str, Any]:
    story = read_story(job.user, UUID(job.parameters["item"]), parts=job.parameters["parts"], limit=MOST_ROWS)
    return offer_report(job, story.report, f"{story.item.project.name[:80]} - {story.item.name[:80]}", progress)
