"""The tables that the dashboard shows the head of, and its lists show whole."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.reports import blocks as b

from .shapes import ProductionRisk, RatedRow
from .wording import TONES


def row_table(rows: Sequence[RatedRow], **more: Any) -> b.Table:
    after = _("After action")
    columns = [
        b.Column("failure_mode", _("Failure mode")),
        b.Column("item", _("Item")),
        b.Column("cause", _("Cause")),
        b.Column("worksheet_name", _("Worksheet")),
        *(b.Column(name, name[0].upper(), "number") for name in ("severity", "occurrence", "detection")),
        b.Column("rpn", "RPN", "number"),
        b.Column("ap", "AP", "badge", tones=TONES),
        b.Column("action", _("Recommended action")),
        b.Column("rpn_after", "RPN", "number", after),
        b.Column("ap_after", "AP", "badge", after, tones=TONES),
    ]
    named: list[Any] = [{**row, "failure_mode": row["failure_mode"] or "–"} for row in rows]
    lines = [[row[each.key] for each in columns] for row in named]
    return b.Table(columns=columns, rows=lines, links=[row["url"] for row in rows], **more)


def production_table(risks: Sequence[ProductionRisk], **more: Any) -> b.Table:
    columns = [
        b.Column("name", _("Failure mode")),
        b.Column("likelihood", _("Likelihood"), "number"),
        b.Column("effect", _("Effect level"), "number"),
        b.Column("risk", pgettext("production", "Risk"), "badge", tones=TONES),
        b.Column("moved", _("Since design"), "number"),
    ]
    lines = [
        (
            f"{each['reference']} {each['name']}".strip() or "–",
            *(each["likelihood"], each["effect"], each["risk"]),
            f"{each['moved']:+}" if each["moved"] else "",
        )
        for each in risks
    ]
    return b.Table(columns=columns, rows=lines, links=[each["url"] for each in risks], **more)
