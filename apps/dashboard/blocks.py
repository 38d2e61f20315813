"""A project's figures as report blocks in the active language, from `read_figures`' dictionary alone."""

from collections.abc import Mapping
from datetime import date
from typing import Any, cast

from django.utils.translation import gettext as _

from apps.reports import blocks as b

from . import plans, trend
from .shapes import Figures, RiskCell, Totals
from .summary import headline
from .tables import production_table, row_table
from .wording import STALE, TONES, address


def sections(figures: Mapping[str, Any]) -> list[tuple[str, str, list[b.Block]]]:
    """The key, title and blocks of each part. One that has nothing to show is left out."""
    held = cast(Figures, figures)
    found: list[tuple[str, str, list[b.Block]]] = [
        ("summary", _("Summary"), [headline(held)]),
        ("trend", _("Risk over time"), trend.charts(held)),
        ("risk", _("Design and process risk"), _risk(held)),
        ("actions", _("Overdue actions"), _actions(held)),
        ("production", _("Production risk"), _production(held)),
        ("growth", _("Growth against plan"), plans.growth(held["growth"])),
        ("spares", _("Spares budget and availability"), plans.spares(held["spares"])),
        ("stale", _("Results out of date"), _stale(held)),
    ]
    return [each for each in found if each[2]]


def report_of(figures: Mapping[str, Any]) -> b.Report:
    blocks: list[b.Block] = []
    for key, title, own in sections(figures):
        blocks += [b.Heading(key=key, title=title), *own]
    return b.Report(
        title=figures["project"]["name"],
        subtitle=_("Dashboard"),
        title_block=[
            b.Fact(_("As of change"), figures["revision"]),
            b.Fact(_("Date"), date.fromisoformat(figures["as_of"])),
        ],
        marking=figures["project"]["marking"],
        blocks=blocks,
    )


def _risk(figures: Figures) -> list[b.Block]:
    if not (sheets := figures["worksheets"]):
        return []

    def cells(totals: Totals) -> list[Any]:
        levels = [dict(totals["ap"] or {}).get(each) for each in TONES]
        after = [dict(totals["ap_after"] or {}).get(each) for each in TONES]
        counts = (totals["rows"], totals["action_required"])
        return [*counts, *levels, *after, totals["rpn_index"], totals["rpn_index_achieved"]]

    index = f"{_('RPN index')} (%)"
    by_sheet = b.Table(
        key="risk-worksheets",
        title=_("By worksheet"),
        note=_("These worksheets use different rating scales, so the larger scale weighs more in the total RPN index.")
        if len({each["scale"] for each in sheets if each["totals"]["rated_rows"]}) > 1
        else "",
        columns=[
            b.Column("worksheet", _("Worksheet")),
            b.Column("rows", _("Rows"), "number"),
            b.Column("action_required", _("Action required"), "number"),
            *(b.Column(level, level, "number", "AP") for level in TONES),
            *(b.Column(f"{level}_after", level, "number", _("AP after action")) for level in TONES),
            b.Column("rpn_index", _("Planned"), "number", index, 1),
            b.Column("rpn_index_achieved", _("Achieved"), "number", index, 1),
        ],
        rows=[[each["name"], *cells(each["totals"])] for each in sheets],
        links=[address("dashboard-rows", figures["project"]["id"], worksheet=each["id"]) for each in sheets],
        totals=[_("Total"), *cells(figures["totals"])] if len(sheets) > 1 else (),
    )
    if not (worst := figures["worst_rows"]):
        return [by_sheet]
    omitted = (figures["totals"]["action_required"] or 0) - len(worst)
    title, rule = _("Rows that require action"), _("The highest AP, and then RPN, come first.")
    return [row_table(worst, key="risk-rows", title=title, omitted=omitted, selection=rule), by_sheet]


def _actions(figures: Figures) -> list[b.Block]:
    if not (late := figures["actions"]["latest"]):
        return []
    table = b.Table(
        key="actions-overdue",
        columns=[
            b.Column("text", _("Recommended action")),
            b.Column("failure_mode", _("Failure mode")),
            b.Column("owner", _("Action owner")),
            b.Column("due_date", _("Due date"), "date"),
            b.Column("days_late", _("Days late"), "number"),
        ],
        rows=[
            (
                one["text"] or "–",
                one["failure_mode"],
                one["owner"],
                date.fromisoformat(one["due_date"]),
                one["days_late"],
            )
            for one in late
        ],
        links=[each["url"] for each in late],
        omitted=figures["actions"]["overdue"] - len(late),
        selection=_("The longest overdue come first."),
    )
    return [table]


def _production(figures: Figures) -> list[b.Block]:
    production, project = figures["production"], figures["project"]["id"]
    if not production["rows"]:
        return []

    def cell(each: RiskCell) -> b.Cell:
        link = address("dashboard-risks", project, likelihood=each["likelihood"], effect=each["effect"])
        return b.Cell(each["count"], each["risk"], TONES[each["risk"]], link=link if each["count"] else "")

    at = {(each["likelihood"], each["effect"]): cell(each) for each in production["cells"]}
    levels, lacking = sorted({level for level, _effect in at}), production["unassessed"]
    matrix = b.Matrix(
        key="production-matrix",
        title=_("Risk matrix"),
        note=_("Rows left out for want of an input: %(count)s") % {"count": f"{lacking:,}"} if lacking else "",
        half=True,
        row_titles=[_("Likelihood")],
        row_labels=[[str(level)] for level in reversed(levels)],
        column_title=_("Effect level"),
        column_labels=[str(level) for level in levels],
        cells=[[at[likelihood, effect] for effect in levels] for likelihood in reversed(levels)],
    )
    if not (worst := production["worst"][:6]):
        return [matrix]
    omitted = production["rows"] - lacking - len(worst)
    return [
        matrix,
        production_table(worst, key="production-rows", title=_("Highest risks"), half=True, omitted=omitted),
    ]


def _stale(figures: Figures) -> list[b.Block]:
    if not (stale := figures["stale"]):
        return [b.Text(key="stale-none", text=_("No saved result is out of date."))]
    table = b.Table(
        key="stale-results",
        columns=[b.Column("name", _("Name")), b.Column("kind", _("Kind")), b.Column("why", _("Reason"))],
        rows=[(each["name"], *map(str, STALE[each["kind"]])) for each in stale],
        links=[each["url"] for each in stale],
    )
    return [table]
