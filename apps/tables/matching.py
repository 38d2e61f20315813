"""Matches columns to fields by their labels and by what their cells hold."""

from dataclasses import dataclass
from functools import cached_property

from .cells import date_readings, number, text
from .headers import Header, Heading
from .labels import WEAK, FieldSpec, Kind, Vocabulary
from .workbook import Cell, NoValue, Sheet

_SAMPLE = 300


@dataclass
class Candidate:
    """A column, with the fields that it could be."""

    index: int
    heading: Heading
    #: Its cells in the sampled rows, which are the same rows for every column.
    cells: list[Cell]
    #: How well each field fits, among those that both the label and the content allow.
    fits: dict[str, float]

    @cached_property
    def filled(self) -> list[Cell]:
        """The sampled cells that say something. A dash, or the header printed again, does not."""
        return [
            cell
            for cell in self.cells
            if not isinstance(cell, NoValue) and text(cell).strip("-–—") and text(cell) not in self.heading.own
        ]

    def share(self, spec: FieldSpec) -> float:
        """The part of the filled cells that the field can hold; 1 where there are none."""
        return sum(_holds(spec, cell) for cell in self.filled) / len(self.filled) if self.filled else 1


def candidates(sheet: Sheet, header: Header, vocabulary: Vocabulary) -> list[Candidate]:
    rows = [row for row in sheet.rows[header.end :] if row.count("") < len(row)]
    if len(rows) > _SAMPLE:
        rows = rows[: _SAMPLE // 2] + rows[_SAMPLE // 2 :: len(rows) * 2 // _SAMPLE]
    found = []
    for index, heading in enumerate(header.headings):
        column = Candidate(index, heading, [row[index] for row in rows], label_fits(heading, vocabulary))
        column.fits = {key: fit for key, fit in column.fits.items() if _allows(column, vocabulary.fields[key], fit)}
        found.append(column)
    return found


def label_fits(heading: Heading, vocabulary: Vocabulary) -> dict[str, float]:
    """The fields that a heading may name. The lowest label says the most, unless the labels are one name together."""
    own = heading.own
    if not own:
        return {}
    for start in range(len(own) - 1):
        if fits := vocabulary.exact(" ".join(own[start:])):
            return dict(fits)
    if heading.groups and max((fits := vocabulary.exact(f"{heading.groups[-1]} {own[-1]}")).values(), default=0) > WEAK:
        return dict(vocabulary.match(own[-1])) | fits
    fits = dict(vocabulary.match(own[-1]))
    for label in own[-2::-1]:
        named = max(fits.values(), default=0) > WEAK
        for key, fit in vocabulary.match(label).items():
            # A label above adds weight to the field that the lowest one names, or names one where that does not.
            if key in fits or not named:
                fits[key] = max(fits.get(key, 0), fit - 0.03)
    if max(fits.values(), default=0) <= WEAK and len(own) > 1:
        fits |= vocabulary.match(" ".join(own))
    if not fits and heading.groups and heading.groups[-1] not in own:
        fits = {key: fit - 0.3 for key, fit in vocabulary.exact(heading.groups[-1]).items() if fit > WEAK}
    return fits


def match_columns(columns: list[Candidate], taken: dict[int, str] | None = None) -> dict[int, str]:
    """Gives each field the column that fits it best, the leftmost among equals, besides those already `taken`."""
    matched = dict(taken or {})
    ranked = sorted(
        ((column, key, fit) for column in columns for key, fit in column.fits.items()),
        key=lambda entry: (-entry[2] - 0.15 * bool(entry[0].filled), entry[0].index),
    )
    for column, key, _fit in ranked:
        if column.index not in matched and key not in matched.values():
            matched[column.index] = key
    return matched


def _holds(spec: FieldSpec, cell: Cell) -> bool:
    if spec.accepts:
        return spec.accepts(cell)
    if spec.kind is Kind.NUMBER:
        return number(cell) is not None or number(cell, grouped=True) is not None
    if spec.kind is Kind.DATE:
        return bool(date_readings(cell))
    return spec.kind is Kind.ANY or number(cell) is None


def _allows(column: Candidate, spec: FieldSpec, fit: float) -> bool:
    """A plain label is believed unless the content is against it. A weak one needs the content on its side."""
    if fit > 0.9 and spec.kind is not Kind.NUMBER and not spec.accepts:
        return True
    return column.share(spec) >= (0.3 if fit > WEAK else 0.6)
