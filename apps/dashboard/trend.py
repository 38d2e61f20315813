"""AP and the RPN index over time, as charts."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from apps.reports import blocks as b

from .shapes import Figures, Point
from .wording import TONES, address

MOST_POINTS = 24
#: With fewer days of work than this, single changes are shown.
_FEWEST_DAYS = 4


def shown_points(history: Sequence[Point]) -> tuple[list[Point], bool]:
    """Those at which a rated total moved, and whether they are ends of days. The first and the last always stay."""
    days = _moving(list({each["date"]: each for each in history}.values()))
    by_day = len(days) >= _FEWEST_DAYS
    points = days if by_day else _moving(history)
    if len(points) > MOST_POINTS:
        points = [points[round(at * (len(points) - 1) / (MOST_POINTS - 1))] for at in range(MOST_POINTS)]
    return points, by_day


def _moving(history: Sequence[Point]) -> list[Point]:
    points: list[Point] = []
    for each in history:
        now = each["totals"]
        if {**now, "rows": 0} != {**points[-1]["totals"], "rows": 0} if points else now["rated_rows"]:
            points.append(each)
    return points


def charts(figures: Figures) -> list[b.Block]:
    points, by_day = shown_points(figures["history"])
    if not points:
        return []
    one_year = len({each["date"][:4] for each in points} | {figures["as_of"][:4]}) == 1
    categories = [
        b.Category(
            each["date"][5 * one_year :] if by_day else f"#{each['revision']}",
            f"{each['date']} {each['at'][11:16]}",
            address("changes", figures["project"]["id"], change=each["revision"]),
        )
        for each in points
    ]
    along = _("Days on which a total moved") if by_day else _("Changes that moved a total")
    totals = [each["totals"] for each in points]
    levels = [dict(each["ap"] or {}) for each in totals]
    priority = b.Chart(
        key="trend-ap",
        title=_("AP over time"),
        half=True,
        description=_("Rows at each AP, by the AP table in force at the time."),
        category_title=along,
        categories=categories,
        series=[
            *(b.Series(level, [each.get(level) for each in levels], tone) for level, tone in TONES.items()),  # type: ignore[misc]
            b.Series(_("H after action"), [(each["ap_after"] or {"H": None})["H"] for each in totals], "dark", "line"),
        ],
        axis=b.Axis(_("Rows")),
        stacked=True,
    )
    indices = {
        _("All planned actions"): [each["rpn_index"] for each in totals],
        _("Completed actions"): [each["rpn_index_achieved"] for each in totals],
    }
    # A plot, since actions that make things worse give an index below zero.
    index = b.Plot(
        key="trend-index",
        title=_("RPN index over time"),
        half=True,
        description=_("The share of the total RPN that actions remove."),
        x_axis=b.Scale(
            along,
            -0.5,
            len(points) - 0.5,
            ticks=[b.Tick(at, each.label) for at, each in enumerate(categories)][:: -(len(points) // 8 + 1)][::-1],
        ),
        y_axis=b.Scale(f"{_('RPN index')} (%)", 0, 10),
        traces=[
            b.Trace(
                name,
                [
                    b.Point(at, None if value is None else round(value, 1), detail=when.detail, link=when.link)
                    for at, (value, when) in enumerate(zip(values, categories, strict=True))
                ],
                "good" if done else "accent",
                "line_and_points",
            )
            for done, (name, values) in enumerate(indices.items())
        ],
    )
    return [priority, index] if any(levels) else [index]
