"""Puts a worksheet's report together, with no database."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from django.utils.translation import gettext as _

from apps.reports.blocks import Approval, Block, Fact, Report, Text

from ..choices import Kind
from ..frozen import Frozen, spoken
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


def report_of(
    frozen: Frozen, *, as_of: date, link: str, limit: int | None, revision: str, approvals: Sequence[Approval] = ()
) -> Report:
    source = Source(
        rows=frozen.rows,
        scale=frozen.scale,
        table=frozen.table,
        as_of=as_of,
        ap_withheld=spoken(frozen.ap_withheld),
        link=link,
        limit=limit,
    )
    facts = [Fact(each["label"], each["value"]) for each in frozen.title_block]
    heading = Report(
        title=frozen.name,
        subtitle=_subtitle(frozen),
        title_block=[*facts, Fact(_("Up to change"), f"#{frozen.up_to_change}")],
        marking=frozen.marking,
        revision=revision,
        approvals=approvals,
    )
    return build_report(source, heading)


def _subtitle(frozen: Frozen) -> str:
    if frozen.kind == Kind.DESIGN:
        return _("DFMEA report · %(project)s") % {"project": frozen.project_name}
    return f"{Kind(frozen.kind).label} · {frozen.project_name}"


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
