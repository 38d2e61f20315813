"""A worksheet under its weights, as a report."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, Literal

from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.reports.blocks import (
    Block,
    Column,
    Derivation,
    Fact,
    Figure,
    Figures,
    Heading,
    Plot,
    Point,
    Report,
    Scale,
    Table,
    Text,
    Tick,
    Trace,
    Value,
)
from apps.reports.palette import Tone

from ..models import Sensitivity, rating_names
from ..sensitivity import Ranking
from ..weighting import rating_of
from .survey import SOURCE, method_facts, survey_blocks

Rows = Sequence[dict[str, Any]]

DEFAULT_LIMIT = 100
#: Rows in the chart, from the top of each ranking.
_CHARTED = 10


def ranking_report(ranking: Ranking, limit: int | None = DEFAULT_LIMIT, *, with_survey: bool = False) -> Report:
    worksheet, survey = ranking.worksheet, ranking.weighting.survey
    rated = sorted((row for row in ranking.rows if row["rpn"]), key=lambda row: row["weighted_rank"])
    blocks: list[Block] = [Figures(key="applied", figures=list(_figures(ranking, rated)))]
    if rated:
        blocks.append(_shifts(rated, worksheet.get_absolute_url()))
    if ranking.sensitivity:
        blocks += _sensitivity(ranking, ranking.sensitivity, rated)
    blocks += [Heading(key="rows-section", title=_("Rows by weighted RPN")), _table(ranking, rated, limit)]
    if with_survey:
        blocks += [Heading(key="survey-section", title=_("AHP survey"), note=survey.name), *survey_blocks(survey)]
    facts = [Fact(_("Project"), worksheet.project.name), Fact(_("Survey"), survey.name)]
    return Report(
        title=worksheet.name,
        subtitle=_("Weighted RPN"),
        title_block=[*facts, Fact(_("Frozen on"), timezone.localdate(survey.closed_at)), *method_facts(survey)],
        marking=worksheet.project.marking,
        blocks=blocks,
    )


def _figures(ranking: Ranking, rated: Rows) -> Iterator[Figure]:
    weighting = ranking.weighting
    derivation = Derivation(
        _("Weighted RPN") + " = wS × S + wO × O + wD × D", [Fact(_("Survey"), weighting.survey.name)], SOURCE
    )
    for at, (name, weight) in enumerate(zip(rating_names(), weighting.weights, strict=True), 1):
        label = _("Weight of %(name)s") % {"name": name}
        yield Figure(f"applied_{at}", label, weight, derivation, decimals=2 if weighting.rounded else 4)
    yield Figure(
        "moved",
        _("Rows that change rank"),
        sum(row["weighted_rank"] != row["rpn_rank"] for row in rated),
        Derivation(_("Rank 1 is the highest risk. Ties share a rank, and a row that lacks a rating has none.")),
        note=_("of %(count)d rated rows") % {"count": len(rated)},
    )


def _named(row: dict[str, Any], alike: int, longest: int) -> str:
    name = Truncator(f"#{row['number']} {' '.join(row['failure_mode'].split())}").chars(longest)
    return f"{name} (+{alike - 1})" if alike > 1 else name


def _shifts(rated: Rows, link: str) -> Plot:
    """Ranks stand evenly spaced, so that one row from far down cannot squash the rest."""
    classic = sorted(rated, key=lambda row: row["rpn_rank"])
    shown = list({row["id"]: row for row in (*rated[:_CHARTED], *classic[:_CHARTED])}.values())
    height = {
        rank: at for at, rank in enumerate(sorted({row[key] for row in shown for key in ("rpn_rank", "weighted_rank")}))
    }
    labelled = {(key, row[key]): row for row in reversed(shown) for key in ("rpn_rank", "weighted_rank")}
    tied = {key: Counter(row[key] for row in rated) for key in ("rpn_rank", "weighted_rank")}

    def end(row: dict[str, Any], key: str, x: int, side: Literal["left", "right"]) -> Point:
        label = _named(row, tied[key][row[key]], 34) if labelled[key, row[key]] is row else ""
        detail = f"{_named(row, 1, 80)}: {row['rpn_rank']} → {row['weighted_rank']}"
        return Point(x, height[row[key]], label, detail, f"{link}?row={row['id']}", side)

    ways: dict[int, tuple[str, Tone]] = {
        1: (_("Moves up"), "high"),
        0: (_("Keeps its rank"), "neutral"),
        -1: (_("Moves down"), "accent"),
    }
    traces = []
    for row in shown:
        name, tone = ways[(row["weighted_rank"] < row["rpn_rank"]) - (row["weighted_rank"] > row["rpn_rank"])]
        traces.append(
            Trace(
                name, [end(row, "rpn_rank", 0, "left"), end(row, "weighted_rank", 1, "right")], tone, "line_and_points"
            )
        )
    description = _("The first %(count)d rows of each ranking. +1 marks a shared rank.") % {
        "count": min(_CHARTED, len(rated))
    }
    return Plot(
        key="shifts",
        title=_("Rank shift"),
        description=description,
        x_axis=Scale(minimum=-1.3, maximum=2.3, ticks=[Tick(0, "RPN"), Tick(1, _("Weighted RPN"))]),
        y_axis=Scale(
            pgettext("order", "Rank"),
            -0.5,
            len(height) - 0.5,
            reversed=True,
            ticks=[Tick(at, str(rank)) for rank, at in height.items()],
        ),
        traces=traces,
        tall=len(height) > 8,
    )


def _sensitivity(ranking: Ranking, stored: Sensitivity, rated: Rows) -> Iterator[Block]:
    note = _(
        "The experts were drawn again with replacement %(draws)d times, with seed %(seed)d, on %(day)s. "
        "The interval holds 95 percent of the draws. With few experts it is rough."
    )
    values = {"draws": stored.draws, "seed": stored.seed, "day": timezone.localdate(stored.ran_at)}
    yield Heading(key="sensitivity-section", title=_("Sensitivity"), note=note % values)
    if ranking.outdated:
        text = " ".join([_("This analysis is out of date. Run it again."), *ranking.outdated])
        yield Text(key="outdated", text=text, tone="warning")
    if not stored.turns:
        yield Text(key="turns", text=_("No change to a single weight puts another row first."), tone="good")
        return
    rows = []
    for turn in stored.turns:
        taking = [row for row in rated if list(rating_of(row)) == turn["rating"]]
        rows.append(
            [
                rating_names()[turn["criterion"]],
                ranking.weighting.weights[turn["criterion"]],
                _("rises above") if turn["rising"] else _("falls below"),
                turn["weight"],
                _named(taking[0], len(taking), 80) if taking else "",
                " / ".join(map(str, turn["rating"])),
            ]
        )
    yield Table(
        key="turns",
        title=_("The weight at which the first row changes"),
        note=_("One weight moves, and the other two keep their proportion."),
        columns=[
            Column("criterion", _("Criterion")),
            Column("now", _("Weight now"), "number", decimals=3),
            Column("direction", _("If it")),
            Column("weight", _("Weight"), "number", decimals=3),
            Column("row", _("Then comes first")),
            Column("rating", "S / O / D"),
        ],
        rows=rows,
    )


def _table(ranking: Ranking, rated: Rows, limit: int | None) -> Table:
    """A row that requires action is listed even where the weights rank it past the limit."""
    every = [*rated, *(row for row in ranking.rows if not row["rpn"])]
    shown = (
        every if limit is None else [*every[:limit], *[row for row in every[limit:] if row["action_required"]][:limit]]
    )
    required, rank, weighted = _("Action required"), pgettext("order", "Rank"), _("Weighted")
    columns = [
        Column("number", "#", "number"),
        Column("failure_mode", _("Failure mode")),
        Column("cause", _("Cause")),
        *(Column(name, name[0].upper(), "number") for name in ("severity", "occurrence", "detection")),
        Column("rpn", "RPN", "number", _("Classic")),
        Column("rpn_rank", rank, "number", _("Classic")),
        Column("weighted_rpn", "RPN", "number", weighted, 2),
        Column("weighted_rank", rank, "number", weighted),
    ]
    keys = [each.key for each in columns]
    columns += [
        Column("action_required", required, "badge", tones={pgettext("action", "Required"): "bad"}),
        Column("ap", "AP", "badge", tones={"H": "high", "M": "medium", "L": "low"}),
    ]
    if stored := ranking.sensitivity:
        group = _("Sensitivity (out of date)") if ranking.outdated else _("Sensitivity")
        chance = _("In top %(count)d (%%)") % {"count": stored.top}
        columns += [
            Column("interval", _("Rank interval"), "badge", group),
            Column("top_chance", chance, "number", group, 1),
        ]

    def line(row: dict[str, Any]) -> list[Value]:
        values = [
            *(row[key] for key in keys),
            pgettext("action", "Required") if row["action_required"] else "",
            row["ap"],
        ]
        if spread := row["spread"]:
            return [*values, "–".join(map(str, sorted({spread["best"], spread["worst"]}))), 100 * spread["top_chance"]]
        return values + [None] * (len(columns) - len(values))

    table, link = ranking.worksheet.table, ranking.worksheet.get_absolute_url()
    rule = _("Weights never switch off required action, which follows S and the AP table %(table)s.")
    return Table(
        key="rows",
        note=rule % {"table": table.name} if table else ranking.worksheet.ap_withheld or "",
        columns=columns,
        rows=[line(row) for row in shown],
        links=[f"{link}?row={row['id']}" for row in shown],
        omitted=len(every) - len(shown),
        selection=_("The highest weighted RPNs, then rows that require action."),
    )
