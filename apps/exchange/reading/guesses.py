"""Finds by their content the columns whose labels are not known. Each guess is put as a question."""

from itertools import combinations, islice
from math import prod

from django.utils.translation import gettext as _

from apps.failures.methods.ratings import RATINGS
from apps.tables import Cell, Sheet
from apps.tables.cells import column_letter, number, text
from apps.tables.headers import SEARCHED_ROWS
from apps.tables.labels import Phrases

from .clues import CONTROL, counts_rows
from .fields import FIELDS
from .mapping import Mapping
from .notes import Notes
from .values import rating_number
from .vocabulary import IDENTIFIER, VOCABULARY

_RANKS = frozenset({*range(1, 11), *map(str, range(1, 11))})
_SOME_RATING = Phrases("rating, rank, ranking, score, index, note, Bewertung, 등급, 점수, 평점, 评分, 評分, 評点")
_RATED_TEXT = {"effect": "severity", "cause": "occurrence", CONTROL: "detection", "detection_control": "detection"}
_MAX_FACTORS = 12
_NONE = "none"


def is_rated(cells: list[Cell]) -> bool:
    """A quick look, for when the columns are not yet known."""
    return not _RANKS.isdisjoint(cells)


def guess_header(sheet: Sheet) -> list[int]:
    """Where no label is known: the row above the first that holds three ratings, else the first with two cells."""
    filled = (row for row, cells in enumerate(sheet.rows) if len(cells) - cells.count("") > 1)
    rows = list(islice(filled, SEARCHED_ROWS))
    rated = (place for place, row in enumerate(rows) if sum(cell in _RANKS for cell in sheet.rows[row]) > 2)
    place = next(rated, 1)
    return rows[place - 1 : place] if place else []


def guess_ratings(mapping: Mapping, notes: Notes) -> None:
    missing = [key for key in RATINGS if not mapping.has(key)]
    if len(missing) < 2 and mapping.has("rpn", "row_id"):
        return
    numbers = {column.index: list(map(rating_number, column.cells)) for column in mapping.columns if column.filled}
    spare = [
        index
        for index, values in numbers.items()
        if index not in mapping.fields
        and sum(value in range(1, 11) for value in values) >= 0.8 * len(mapping.columns[index].filled)
        and not counts_rows(mapping.columns[index])
    ][:_MAX_FACTORS]
    guess = _by_product(mapping, missing, spare, numbers) or _by_neighbour(mapping, missing, spare)
    if not guess or not missing:
        mapping.fields.update(guess)
        return
    question = _("Not every rating is named by a header. Going by the numbers, they are: %(columns)s. Is that right?")
    columns = ", ".join(f"{FIELDS[key]} {mapping.name(index)}" for index, key in guess.items())
    options = {"yes": _("Yes, read them so"), "no": _("No, keep them as custom columns")}
    if notes.ask("ratings", question % {"columns": columns}, options, "yes") == "yes":
        mapping.fields.update(guess)
        mapping.reasons.update(dict.fromkeys(guess, _("Its header is short or vague, but its content fits.")))


def _by_product(
    mapping: Mapping, missing: list[str], spare: list[int], numbers: dict[int, list[float | None]]
) -> dict[int, str]:
    """Three ratings of which a fourth column is the product. Those without a name are in the order S, O, D."""
    known = [numbers.get(index, []) for key in RATINGS for index in mapping.all(key)]
    products = mapping.all("rpn") or [index for index in numbers if index not in mapping.fields]
    for rpn in (index for index in products if any(numbers.get(index, ())) and all(known)):
        for factors in combinations((index for index in spare if index != rpn), len(missing)):
            columns = [*known, *(numbers[index] for index in factors)]
            rows = [row for row in zip(numbers[rpn], *columns, strict=True) if all(row)]
            agreeing = [row for row in rows if row[0] == prod(row[1:])]
            # A column of ones is a factor of anything.
            telling = all(any(row[place] != 1 for row in agreeing) for place in (1, 2, 3))
            if telling and len(agreeing) >= max(2, 0.7 * len(rows)):
                return dict(zip(factors, missing, strict=True)) | ({} if mapping.has("rpn") else {rpn: "rpn"})
    return {}


def _by_neighbour(mapping: Mapping, missing: list[str], spare: list[int]) -> dict[int, str]:
    """A bare "Rating" rates the effect, cause or control on its left."""
    found = {
        _RATED_TEXT.get(mapping.fields.get(index - 1, ""), ""): index
        for index in reversed(spare)
        if _SOME_RATING.within(mapping.columns[index].heading.label)
    }
    return {found[key]: key for key in missing} if set(missing) <= set(found) else {}


def guess_failure_mode(mapping: Mapping, notes: Notes) -> None:
    """Takes the first free column left of the ratings in which nearly every row says something of its own."""
    ratings = [index for key in RATINGS for index in mapping.all(key)]
    if mapping.has("failure_mode") or len(ratings) < 2:
        return
    rated = len(mapping.columns[ratings[0]].filled)
    worded = {}
    for column in mapping.columns[: min(ratings)]:
        texts = [written for written in map(text, column.filled) if number(written) is None and _is_prose(written)]
        free = column.index not in mapping.fields or _shares_mode(mapping, column.index)
        if free and not IDENTIFIER.within(column.heading.label) and texts and len(texts) >= 0.8 * rated:
            worded[column.index] = len(set(texts)) / len(texts)
    best = next((index for index, variety in worded.items() if variety >= 0.8), None)
    if best is None:
        return
    options = {column_letter(index): mapping.name(index) for index in worded} | {_NONE: _("None of them")}
    question = _("No column is headed “Failure mode”. Which one says what goes wrong?")
    answer = notes.ask("column_failure_mode", question, options, column_letter(best))
    for index in worded:
        if column_letter(index) == answer:
            mapping.fields[index] = "failure_mode"
            mapping.reasons[index] = _("Its header is short or vague, but its content fits.")


def _shares_mode(mapping: Mapping, index: int) -> bool:
    """Whether the label is like "Component / Failure"."""
    parts = mapping.columns[index].heading.label.split("/")
    unchosen = index not in mapping.reasons
    return unchosen and any("failure_mode" in VOCABULARY.exact(part) for part in parts)


def _is_prose(written: str) -> bool:
    """An identifier such as FM-001 is not."""
    return " " in written or not written.isascii() or not any(map(str.isdigit, written))
