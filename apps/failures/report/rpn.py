"""RPN row by row: before and after action, and in Pareto order."""

from collections.abc import Iterator
from itertools import pairwise

from django.utils.translation import gettext as _

from apps.reports.blocks import Axis, Block, Category, Chart, Column, Heading, Series, Value
from apps.reports.wording import show

from ..methods.ranking import Pareto, pareto
from .source import Line, Source, heaviest, rating_columns

_MOST_CHARTED = 25
_VITAL_PERCENT = 80
#: From this many rows on, the highest few hold too little of the sum to show its shape.
_TENTHS_FROM = 100


def before_and_after(source: Source) -> Iterator[Block]:
    if not source.rated:
        return
    note = _("Planned counts every action that is not dropped. Achieved counts completed actions only.")
    if source.table:
        note += " " + _("AP table: %(table)s.") % {"table": source.table.name}
    yield Heading(key="comparison", title=_("Before and after action"), note=note)
    before, planned, achieved = _("Before action"), _("After, planned"), _("Achieved")
    selection = _("These are the rows that change most, then those of highest RPN.")
    charted = heaviest(source.rated, _MOST_CHARTED, _change)
    description = _("RPN of %(shown)s of %(rated)s rated rows, before and after action.") % {
        "shown": show(len(charted)),
        "rated": show(len(source.rated)),
    }
    yield Chart(
        key="before_after_chart",
        description=f"{description} {selection}" if len(charted) < len(source.rated) else description,
        category_title=_("Row"),
        categories=[source.category(line) for line in charted],
        series=[
            Series(before, [line.row["rpn"] for line in charted], "neutral"),
            Series(planned, [line.row["rpn_after"] for line in charted], "accent"),
        ],
        axis=Axis("RPN"),
    )
    with_ap = source.table is not None
    stored = [*rating_columns(before, with_ap=with_ap), *rating_columns(planned, "_after", with_ap=with_ap)]
    columns = [
        *stored,
        Column("change", _("RPN change"), "number", planned),
        Column("rpn_achieved", "RPN", "number", achieved),
    ]
    sums = source.totals | {"change": source.totals["rpn_after"] - source.totals["rpn"]}

    def values(line: Line) -> list[Value]:
        row = line.row
        return [*(row[each.key] for each in stored), row["rpn_after"] - row["rpn"], row["rpn_achieved"]]

    totals = ["", _("All rated rows"), "", "", "", *(sums.get(each.key, "") for each in columns)]
    yield source.listing(
        source.rated,
        columns,
        values,
        weight=_change,
        key="before_after",
        title=_("Ratings row by row"),
        totals=totals,
        selection=selection,
    )


def _change(line: Line) -> tuple[int, int]:
    return abs(line.row["rpn"] - line.row["rpn_after"]), line.row["rpn"]


def ranking(source: Source) -> Iterator[Block]:
    if not source.rated:
        return
    found = pareto([line.row["rpn"] for line in source.rated])
    ranked = [source.rated[index] for index in found.order]
    listed = source.limit and max(source.limit, _MOST_CHARTED)
    share = {line.number: found.share(place) for place, line in enumerate(ranked[:listed])}
    vital = found.fewest_for(_VITAL_PERCENT)
    facts = {"count": show(vital), "rated": show(len(ranked)), "share": show(found.share(vital - 1), 1)}
    note = _("Before action, %(share)s %% of the total RPN lies in the highest %(count)s of %(rated)s rated rows.")
    yield Heading(key="ranking", title=_("Pareto of RPN"), note=note % facts)
    charted, cumulative = ranked[:_MOST_CHARTED], _("Cumulative share (%)")
    description = _(
        "The highest %(shown)s of %(rated)s rated rows by RPN. The line is their running share of all rows' RPN."
    )
    yield Chart(
        key="pareto_chart",
        description=description % {"shown": show(len(charted)), "rated": show(len(ranked))},
        category_title=_("Row"),
        categories=[source.category(line) for line in charted],
        series=[
            Series("RPN", [line.row["rpn"] for line in charted], "neutral"),
            Series(
                cumulative, [share[line.number] for line in charted], "accent", "line", on_second_axis=True, decimals=1
            ),
        ],
        axis=Axis("RPN"),
        second_axis=Axis(cumulative, 100),
    )
    if len(ranked) >= _TENTHS_FROM:
        yield _tenths(found, cumulative)
    columns = [Column("rpn", "RPN", "number"), Column("cumulative_share", cumulative, "number", decimals=1)]
    yield source.listing(
        ranked,
        columns,
        lambda line: [line.row["rpn"], share[line.number]],
        key="pareto",
        title=_("Rows by RPN"),
    )


def _tenths(found: Pareto, cumulative: str) -> Chart:
    edges = [len(found.order) * tenth // 10 for tenth in range(11)]
    held = [0, *(found.running[edge - 1] for edge in edges[1:])]
    shares = [found.share(edge - 1) for edge in edges[1:]]
    description = _("All rated rows in ten groups, by falling RPN. The first holds %(share)s %% of the total.")
    return Chart(
        key="pareto_tenths",
        description=description % {"share": show(shares[0], 1)},
        category_title=_("Rank by RPN"),
        categories=[Category(f"{show(low + 1)}–{show(high)}") for low, high in pairwise(edges)],
        series=[
            Series("Σ RPN", [high - low for low, high in pairwise(held)], "neutral"),
            Series(cumulative, shares, "accent", "line", on_second_axis=True, decimals=1),
        ],
        axis=Axis("Σ RPN"),
        second_axis=Axis(cumulative, 100),
    )
