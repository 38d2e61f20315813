"""A project's rating criteria, cell by cell: reading them, and every write."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any
from uuid import UUID

from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import Http404
from django.utils import translation
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.exchange.importing.text import UNSTORABLE
from apps.failures.scales import cell_key, figure, limits, standard_words
from apps.failures.sources import Cells
from apps.projects.ledger import Writer, writing
from apps.projects.models import Project
from apps.web.errors import Conflict

from .methods.bands import matching_rank
from .models import Scale

TOPS = range(2, 11)
LONGEST = {"name": 100, "text": 1000}
_SMALLEST_LIMIT = 1e-12


def check_top(top: int) -> int:
    if top not in TOPS:
        raise Http404(_("A scale runs from 1 to a number between 2 and 10."))
    return top


def own_cells(project_id: UUID, top: int) -> Cells:
    return Scale.objects.filter(project=project_id, top=top).values_list("cells", flat=True).first() or {}


def shown_cells(top: int, own: Cells) -> dict[str, Any]:
    """Every cell of the scales of one length, in every language."""
    return _standard_words(top, own) | _limit_cells(top, own) | dict(own)


def _limit_cells(top: int, own: Cells) -> dict[str, float | None]:
    return {cell_key("occurrence", rank, "limit"): each for rank, each in enumerate(limits(top, own), 1)}


def _standard_words(top: int, own: Cells) -> dict[str, Any]:
    cells = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            for rating, ranks in standard_words(top, own).items():
                for rank, words in enumerate(ranks, 1):
                    for part, text in zip(LONGEST, words, strict=True):
                        cells[cell_key(rating, rank, f"{part}.{language}")] = text
    return cells


def edited(top: int, own: Cells, cells: Cells) -> dict[str, Any]:
    """What the project would hold with `cells` written. A cell that is emptied, or reads as built in, is not held."""
    before = shown_cells(top, own)
    changed = {key: _cleaned(key, value, before) for key, value in cells.items()}
    # A criterion that is sent back as it was shown must go on following its figure.
    after = dict(own) | {key: value for key, value in changed.items() if value != before[key]}
    after = {key: value for key, value in after.items() if value}
    _check_rising(limits(top, after))
    standard = _standard_words(top, after) | _limit_cells(top, {})
    return {key: value for key, value in after.items() if value != standard[key]}


def _cleaned(key: str, value: Any, known: Cells) -> str | float | None:
    if key not in known:
        raise ValidationError({"cells": _("This scale has no cell “%(key)s”.") % {"key": key[:60]}})
    if value in (None, ""):
        return None
    rating, rank, part, *_language = key.split(".")
    place = f"{rating[0].upper()} {rank}"
    if part == "limit":
        if isinstance(value, bool) or not isinstance(value, int | float) or not _SMALLEST_LIMIT <= value < 1000:
            message = _("%(place)s: failures per 1,000 must be a number above 0 and below 1,000.")
            raise ValidationError({"cells": message % {"place": place}})
        return float(value)
    if not isinstance(value, str) or len(value) > LONGEST[part] or UNSTORABLE.search(value):
        message = _("%(place)s: give text of at most %(most)d characters.")
        raise ValidationError({"cells": message % {"place": place, "most": LONGEST[part]}})
    return value.strip()


def _check_rising(figures: list[float | None]) -> None:
    given = [(rank, each) for rank, each in enumerate(figures, 1) if each is not None]
    for (rank, low), (next_rank, high) in pairwise(given):
        if high <= low:
            message = _("Failures per 1,000 must rise with the rank, but O %(a)d has %(low)s and O %(b)d has %(high)s.")
            facts = {"a": rank, "low": figure(low), "b": next_rank, "high": figure(high)}
            raise ValidationError({"cells": message % facts})


def edit_scale(
    user: User,
    project: Project,
    top: int,
    cells: Cells,
    expected: Mapping[str, Any] | None = None,
    source: dict[str, Any] | None = None,
) -> Writer:
    """`expected` holds cells as they were shown, and `source` names the file of an import."""
    with writing(project.pk, user, "scale.update") as writer:
        record = Scale.objects.filter(project=project, top=top).first()
        own = record.cells if record else {}
        current = shown_cells(top, own)
        conflicts = [
            {"cell": key, "expected": value, "current": current[key]}
            for key, value in (expected or {}).items()
            if key in current and (value or None) != (current[key] or None)
        ]
        if conflicts:
            raise Conflict(_("Someone has changed these criteria since you opened them."), conflicts)
        _store(writer, record, top, edited(top, own, cells), source)
    return writer


def reset_scale(user: User, project: Project, top: int) -> Writer:
    with writing(project.pk, user, "scale.reset") as writer:
        _store(writer, Scale.objects.filter(project=project, top=top).first(), top, {}, None)
    return writer


def _store(writer: Writer, record: Scale | None, top: int, cells: Cells, source: dict[str, Any] | None) -> None:
    if cells == (record.cells if record else {}):
        return
    writer.detail = {"name": f"1–{top}"} | ({"source": source} if source else {})
    # The record stays when it is emptied, so that the log shows each cell's old words.
    if record:
        writer.update(record, cells=cells)
    else:
        writer.create(Scale(project=writer.project, top=top, cells=cells))


def starting_cells(project: Project, top: int) -> dict[str, Any]:
    """A draft for a shorter scale: each rank takes the words and the figure of the matching rank of 1-10."""
    own = own_cells(project.pk, 10)
    ten, cells = shown_cells(10, own), {}
    for key in shown_cells(top, {}):
        rating, rank, part = key.split(".", 2)
        matching = cell_key(rating, matching_rank(int(rank), top, 10), part)
        follows_figure = rating == "occurrence" and part.startswith("text") and matching not in own
        if not follows_figure:
            cells[key] = ten[matching]
    return cells
