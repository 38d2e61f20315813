"""Puts a worksheet's report together, with no database."""

from dataclasses import replace

from django.utils.translation import gettext as _

from apps.reports.blocks import Block, Fact, Report, Text

from . import answers, maps, needs, rpn
from .source import Source

#: Each gives its blocks, or none where it has nothing to say.
SECTIONS = (
    answers.blocks,
    needs.required,
    rpn.before_and_after,
    rpn.ranking,
    maps.priorities,
    maps.heat_maps,
    needs.unrated,
)


def build_report(source: Source, heading: Report) -> Report:
    """`heading` has the title, the title block, the marking, the revision and the approvals."""
    facts = [Fact(_("Scale of ratings"), f"1–{source.scale}"), Fact(_("As of"), source.as_of)]
    if source.table:
        facts.insert(0, Fact(_("AP table"), source.table.name))
    blocks = [block for section in SECTIONS for block in section(source)] if source.rows else [_empty(source)]
    return replace(heading, title_block=[*heading.title_block, *facts], blocks=blocks)


def _empty(source: Source) -> Block:
    text = _(
        "This worksheet has no rows yet. Add failure modes and rate their S, O and D; the report then shows "
        "what needs action, and whether the actions helped."
    )
    return Text(key="empty", text=text, tone="accent", reference=source.page(_("Open the worksheet")))
