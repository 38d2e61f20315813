"""Where the rows lie, before and after action: by AP, on the AP table, and by S and O."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from operator import itemgetter

from django.utils.translation import gettext as _

from apps.reports.blocks import Axis, Block, Category, Cell, Chart, Column, Heading, Matrix, Series, Table
from apps.reports.palette import Tone, heat
from apps.reports.wording import show

from ..methods.priority import LEVELS, Span
from ..methods.ranking import priority_grid
from ..methods.ratings import RATINGS
from .source import AP_TONES, Line, Source, heaviest

#: A cell names all of its rows up to the first number; past it, only so many of highest RPN.
_ALL_NAMED, _FEW_NAMED = 10, 3


def _moments() -> dict[str, str]:
    """Titles, by the ending of a flat row's keys."""
    return {"": _("Before action"), "_after": _("After, planned")}


def _placed(
    lines: Sequence[Line], keys: list[str], place: Callable[..., tuple[int, int]]
) -> dict[tuple[int, int], list[Line]]:
    cells, ratings = defaultdict(list), itemgetter(*keys)
    for line in lines:
        cells[place(*ratings(line.row))].append(line)
    return cells


def _cell(source: Source, lines: Sequence[Line], tone: Tone | None, label: str = "") -> Cell:
    named = lines if len(lines) <= _ALL_NAMED else heaviest(lines, _FEW_NAMED, lambda line: line.row["rpn"] or 0)
    return Cell(len(lines), label, tone, [source.reference(line) for line in named])


def _span(span: Span) -> str:
    return str(span[0]) if span[0] == span[1] else f"{span[0]}–{span[1]}"


def priorities(source: Source) -> Iterator[Block]:
    if not (source.table and source.rated):
        return
    note = _("AP table: %(table)s.") % {"table": source.table.name}
    yield Heading(key="priority", title=_("Action Priority (AP)"), note=note)
    yield from _counts(source, note)
    grid = priority_grid(source.table)
    for suffix, moment in _moments().items():
        placed = _placed(source.rated, [name + suffix for name in RATINGS], cache(grid.place))
        legend = _("The numbers are rows of the worksheet.")
        if max(map(len, placed.values())) > _ALL_NAMED:
            legend += " " + _("A crowded cell names those of highest initial RPN, and + counts the rest.")
        yield Matrix(
            key=f"ap_table{suffix}",
            title=f"{source.table.name}: {moment}",
            note=legend,
            half=True,
            shows="references",
            row_titles=["S", "O"],
            row_labels=[[_span(severity), _span(occurrence)] for severity, occurrence in grid.lines],
            column_title=f"{_('Detection')} (D)",
            column_labels=[_span(each) for each in grid.columns],
            cells=[
                [_cell(source, placed[line, column], AP_TONES[letter], letter) for column, letter in enumerate(letters)]
                for line, letters in enumerate(grid.letters)
            ],
        )


def _counts(source: Source, note: str) -> Iterator[Block]:
    titles = _moments() | {"_achieved": _("Achieved")}
    counts = [Counter(line.row[f"ap{suffix}"] for line in source.rated) for suffix in titles]
    moves = "; ".join(f"{level} {show(counts[0][level])} → {show(counts[1][level])}" for level in LEVELS)
    yield Chart(
        key="ap_chart",
        half=True,
        description=_("Rows by AP, before and after the planned actions: %(counts)s.") % {"counts": moves},
        category_title="",
        categories=[Category(title) for title in titles.values()],
        series=[Series(level, [each[level] for each in counts], AP_TONES[level]) for level in LEVELS],
        axis=Axis(_("Number of rows")),
        stacked=True,
    )
    yield Table(
        key="ap_counts",
        title=_("Rows by AP"),
        note=note,
        half=True,
        columns=[
            Column("level", "AP", "badge", tones=AP_TONES),
            *(Column(f"ap{suffix}", title, "number") for suffix, title in titles.items()),
        ],
        rows=[[level, *(each[level] for each in counts)] for level in LEVELS],
        totals=["Σ", *(each.total() for each in counts)],
    )


def heat_maps(source: Source) -> Iterator[Block]:
    lines = [line for line in source.lines if line.row["severity"] and line.row["occurrence"]]
    if not lines:
        return
    note = _(
        "A cell counts rows, and is darker where there are more. "
        "Rows with S and O, with or without D: %(count)s of %(rows)s."
    )
    yield Heading(
        key="heat", title=_("S × O heat map"), note=note % {"count": show(len(lines)), "rows": show(len(source.rows))}
    )
    maps = {
        suffix: _placed(lines, [name + suffix for name in RATINGS[:2]], lambda s, o: (s, o)) for suffix in _moments()
    }
    # One scale of shades, so that the two maps can be compared.
    most = max(len(each) for placed in maps.values() for each in placed.values())
    ratings = range(1, source.scale + 1)
    for suffix, placed in maps.items():
        yield Matrix(
            key=f"heat_map{suffix}",
            title=_moments()[suffix],
            half=True,
            row_titles=["S"],
            row_labels=[[str(each)] for each in reversed(ratings)],
            column_title=f"{_('Occurrence')} (O)",
            column_labels=[str(each) for each in ratings],
            cells=[
                [_cell(source, placed[s, o], heat(len(placed[s, o]), most)) for o in ratings] for s in reversed(ratings)
            ],
        )
