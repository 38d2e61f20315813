"""What a single column's label and content say about it, beyond the names in the vocabulary."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise

from apps.failures.methods.ratings import RATINGS
from apps.tables import Cell
from apps.tables.cells import number, text
from apps.tables.labels import EXACT, WEAK, Phrases, words
from apps.tables.matching import Candidate, label_fits

from .values import TRIPLE, rating_number
from .vocabulary import AFTER, BEFORE, VOCABULARY

#: These stand twice on most forms, before and after action.
TWICE = (*RATINGS, "rpn", "ap")
#: A field of the reader's own: controls that the file does not divide into prevention and detection.
CONTROL = "control"
DETECTION = Phrases("detection, Entdeckungsmaßnahme, detección, detecção, 검출, 探测, 探測, 検出")
_PREVENTION = Phrases("prevention, preventive, prevención, prevenção, 예방, 预防, 預防, 予防")
_PRODUCT = re.compile(r"[*×]|\b[SOD] ?x ?[SOD]\b|^(SO|SD|OD)$")
_SHARED = re.compile(r"\s*(?:[/&,·\n]| and | 및 |及|和)\s*")
# Si is the initial severity; Sr, Sf and pSEV are the revised, final and predicted one.
_AFFIXED = re.compile(r"(?P<prefix>[prn])?(?P<name>[SOD]|SEV|OCC|DET|RPN)_?(?P<suffix>[irfR])?")
_MARKED_AFTER = re.compile(r"(^|[\s(])[후后後]\)?$|^\w{1,3}['′]$|^[A-Za-z]{1,3}[_ ]?2$")


def narrow(column: Candidate) -> None:
    """Leaves in `column.fits` only the fields that the column can well be."""
    fits, label = column.fits, column.heading.label
    if "owner" in fits:
        fits.pop("due_date", None)
    _fit_marked_letter(column)
    several = len(words(label)) > 2 and bool(VOCABULARY.match(label).keys() & set(RATINGS))
    packed = several and 2 * sum(bool(TRIPLE.fullmatch(text(cell))) for cell in column.filled) > len(column.filled)
    if packed or (_PRODUCT.search(label.strip("* ")) and "rpn" not in fits):
        fits.clear()
        return
    if CONTROL in fits and _PREVENTION.within(label) != DETECTION.within(label):
        fits["detection_control" if DETECTION.within(label) else "prevention_control"] = fits.pop(CONTROL)
    _settle_by_content(column)
    if not fits:
        # A column that is plainly labelled as a rating stays one, so that each bad cell in it is reported.
        named = label_fits(column.heading, VOCABULARY)
        some = column.share(VOCABULARY.fields["severity"]) >= 0.2 and len(label) == 1
        column.fits = {key: fit / 2 + 0.05 for key, fit in named.items() if key in RATINGS and (fit > 0.9 or some)}
    if max(column.fits.values(), default=1) <= WEAK and counts_rows(column):
        column.fits = {}
    if names_both(column):
        column.fits = {"item": 1.2}


def _settle_by_content(column: Candidate) -> None:
    """Some labels can be a rating or a text, such as "Detection"."""
    fits = column.fits
    if "control_type" in fits and not (column.filled or fits["control_type"] > 0.9 > fits.get(CONTROL, 0)):
        del fits["control_type"]
    if "detection" in fits and "detection_control" in fits and not column.filled:
        grouped = any(CONTROL in VOCABULARY.match(group) for group in column.heading.groups[-1:])
        del fits["detection" if grouped or fits["detection_control"] > fits["detection"] else "detection_control"]
    by_content = [key for key in fits if key in (*TWICE, "category", "control_type", "action_required")]
    best = max((fits[key] for key in by_content), default=0)
    if best and (column.filled or best >= max(fits.values()) - 0.1):
        worded = sum(len(text(cell)) > 3 and rating_number(cell) is None for cell in column.filled)
        if 2 * worded <= len(column.filled) or best >= max(fits.values()):
            column.fits = {key: fits[key] for key in by_content if fits[key] >= best - 0.2}
            if column.fits.get("rpn", 0) > WEAK:
                column.fits = {"rpn": fits["rpn"]}


def counts_rows(column: Candidate) -> bool:
    """A running number at the left edge, which may be headed "N" or "Sr"."""
    numbers = [number(cell) for cell in column.filled[:10]]
    return column.index < 2 and numbers[:1] == [1] and all(b == (a or 0) + 1 for a, b in pairwise(numbers))


def set_legends_aside(columns: list[Candidate]) -> None:
    """A block that an empty column parts from the table, and that counts through a scale, is a legend."""
    for _empty, group in groupby(columns, key=lambda column: not column.heading.own and not column.filled):
        block = list(group)
        described = any(key in column.fits for column in block for key in ("failure_mode", "cause", "rpn"))
        if len(block) < len(columns) and not described and any(map(_is_rated_scale, block)):
            for column in block:
                column.fits = {}


def _is_rated_scale(column: Candidate) -> bool:
    return not set(column.fits).isdisjoint(RATINGS) and is_scale(column.filled[:10])


def is_scale(cells: Sequence[Cell]) -> bool:
    """Whether the cells are 1 to 4, 5 or 10, or the reverse."""
    ranks = list(map(number, cells))
    return len(ranks) in (4, 5, 10) and list(range(1, len(ranks) + 1)) in (ranks, ranks[::-1])


def _fit_marked_letter(column: Candidate) -> None:
    """Knows "Revised S", "조치 후 O" and "Di", where the letter alone is the name."""
    label = column.heading.label
    names = [word for word in words(label) if len(word) == 1 and word.isascii()]
    if affixed := _AFFIXED.fullmatch(label):
        names = [affixed["name"]]
    elif len(names) != 1 or len(label) > 24 or not (AFTER.within(label) or BEFORE.within(label)):
        return
    if not set(column.fits) & set(TWICE) and column.share(VOCABULARY.fields["severity"]) > 0.6:
        for key, fit in VOCABULARY.exact(names[0]).items():
            if key in RATINGS or (key == "rpn" and fit == EXACT):
                column.fits.clear()
                column.fits[key] = fit


def names_both(column: Candidate) -> bool:
    """Whether the label is like "Item / Function"."""
    parts = [VOCABULARY.exact(part) for label in column.heading.own for part in _SHARED.split(label)]
    return len(parts) > 1 and "item" in parts[0] and parts[1].get("function", 0) > WEAK


def stage(column: Candidate) -> str:
    """Gives "after" or "before" where the heading says so, the nearest word first."""
    for label in (*reversed(column.heading.own), *reversed(column.heading.groups)):
        if AFTER.within(label) != BEFORE.within(label):
            return "after" if AFTER.within(label) else "before"
        affixed = _AFFIXED.fullmatch(label)
        if _MARKED_AFTER.search(label) or (affixed and (affixed["prefix"] or affixed["suffix"] in ("r", "f"))):
            return "after"
    return ""
