"""A budget sensitivity run as report blocks."""

from bisect import bisect_right
from collections.abc import Iterator

from django.utils.translation import gettext as _

from apps.reports import blocks as b
from apps.reports.palette import Tone

from ..models import Run
from . import wording
from .shapes import RunCell
from .wording import money, per_cent, percent_text, places, titled

_BELOW: tuple[Tone, ...] = ("good", "low", "heat2")
_ABOVE: tuple[Tone, ...] = ("medium", "high", "dark")
#: Availabilities at which a cell turns a shade darker.
_STEPS = (0.8, 0.9, 0.95, 0.99)
_SHADES: tuple[Tone, ...] = ("heat1", "heat2", "heat3", "heat4", "heat5")


def sweep_blocks(run: Run) -> list[b.Block]:
    cells = [RunCell(**each) for each in run.results["cells"]]
    return [
        *_answer(run, cells),
        *wording.gaps(run),
        _plot(run, cells),
        _matrix(run, cells),
        _own_rates(run, cells),
        *_error_shares(run),
        *wording.bases_table(run),
    ]


def _shown(value: float | None) -> float | None:
    return None if value is None else per_cent(value)


def _rates(factor: float) -> str:
    return f"λ × {factor:.10g}"


def _answer(run: Run, cells: list[RunCell]) -> Iterator[b.Block]:
    """At the share nearest to the contract's."""
    if not (paid := [each for each in cells if each.optimum is not None]):
        text = _("None of these shares pays for the planned, minimum and fixed quantities.")
        yield b.Text(key="sweep-answer", text=text, tone="bad")
        return
    share = min((each.share for each in paid), key=lambda each: abs(each - float(run.basis["total_share"])))
    column = [each for each in paid if each.share == share]
    own, worst = next(each for each in column if each.rate_factor == 1), column[-1]
    text = _("A share of %(share)s (%(budget)s) buys an availability of %(best)s, or %(ranking)s by Cr ranking.") % {
        "share": f"{share:.10g} %",
        "budget": money(run, own.budget),
        "best": percent_text(own.optimum or 0),
        "ranking": percent_text(own.ranking or 0),
    }
    if worst.rate_factor > 1:
        text += " " + _("If failure rates prove %(factor)s times as high, the same stock gives %(held)s.") % {
            "factor": f"{worst.rate_factor:.10g}",
            "held": percent_text(worst.held or 0),
        }
    yield b.Text(key="sweep-answer", text=text, tone="accent")
    if (gap := max(each.gap for each in paid)) > 0:
        text = _("The solver stopped at its limit in some cells. The largest proven gap is %(gap)s.")
        yield b.Text(key="sweep-gap", text=text % {"gap": f"{gap * 100:.2g} %"})


def _plot(run: Run, cells: list[RunCell]) -> b.Plot:
    factors, traces = run.settings["rate_factors"], []
    for at, factor in enumerate(factors):
        away = at - factors.index(1)
        tone: Tone = "accent" if not away else (_ABOVE if away > 0 else _BELOW)[(abs(away) - 1) % 3]
        points = [b.Point(each.share, _shown(each.optimum)) for each in cells if each.rate_factor == factor]
        traces.append(b.Trace(_rates(factor), points, tone, "line_and_points"))
    ranked = [b.Point(each.share, _shown(each.ranking)) for each in cells if each.rate_factor == 1]
    return b.Plot(
        key="sweep-plot",
        title=_("Best availability by share"),
        description=_("The stock is chosen afresh for each share and each multiple of the failure rates."),
        x_axis=b.Scale(f"{_('Share of the equipment’s cost')} (%)"),
        y_axis=b.Scale(f"{_('Availability')} (%)", 0, 100),
        traces=[*traces, b.Trace(_("Cr ranking"), ranked, "warning", dashed=True)],
        rules=[b.Rule("x", float(run.basis["total_share"]))],
        half=True,
    )


def _matrix(run: Run, cells: list[RunCell]) -> b.Matrix:
    def cell(each: RunCell) -> b.Cell:
        if each.held is None:
            return b.Cell(label="–")
        return b.Cell(label=f"{per_cent(each.held):.2f}", tone=_SHADES[bisect_right(_STEPS, each.held)])

    factors = run.settings["rate_factors"]
    return b.Matrix(
        key="sweep-held",
        title=_("If the rates prove wrong"),
        note=_(
            "The availability, in per cent, of the stock that is best for the plan's rates. A dash is a share that "
            "does not pay for the required quantities."
        ),
        row_titles=[_("Failure rate")],
        row_labels=[[_rates(each)] for each in factors],
        column_title=_("Share of the equipment’s cost"),
        column_labels=[f"{each:.10g} %" for each in run.settings["shares"]],
        cells=[[cell(each) for each in cells if each.rate_factor == factor] for factor in factors],
        half=True,
    )


def _money_columns(run: Run) -> list[b.Column]:
    return [
        b.Column("share", _("Budget share")),
        b.Column("budget", titled(run, _("Budget")), "number", decimals=places(run)),
    ]


def cell_columns(run: Run) -> list[b.Column]:
    labels = {"optimum": _("Optimum"), "held": _("Stock for the plan's rates"), "ranking": _("Cr ranking")}
    return [
        *_money_columns(run),
        b.Column("rate_factor", _("Multiple of the failure rates"), "number", decimals=2),
        *(b.Column(key, label, "number", f"{_('Availability')} (%)", 2) for key, label in labels.items()),
    ]


def cell_values(each: RunCell) -> list[b.Value]:
    shown = map(_shown, (each.optimum, each.held, each.ranking))
    return [f"{each.share:.10g} %", float(each.budget), each.rate_factor, *shown]


def _own_rates(run: Run, cells: list[RunCell]) -> b.Table:
    kept = [at for at, each in enumerate(cell_columns(run)) if each.key not in ("rate_factor", "held")]
    return b.Table(
        key="sweep-shares",
        title=_("At the plan's failure rates"),
        note=wording.ranking_rule(run),
        columns=[cell_columns(run)[at] for at in kept],
        rows=[[cell_values(each)[at] for at in kept] for each in cells if each.rate_factor == 1],
        half=True,
    )


def _error_shares(run: Run) -> Iterator[b.Block]:
    if shares := run.results["error_shares"]:
        columns = [*_money_columns(run), b.Column("met", _("Needs met"), "number")]
        columns.append(b.Column("left", titled(run, _("Left for stage 2")), "number", decimals=places(run)))
        yield b.Table(
            key="sweep-errors",
            title=_("The human-error share"),
            note=_("Stage 3's rule for each share, before any override."),
            columns=columns,
            rows=[
                [
                    *(f"{each['share']:.10g} %", float(each["budget"])),
                    *(f"{each['met']:,} / {each['needs']:,}", float(each["left"])),
                ]
                for each in shares
            ],
            half=True,
        )
