"""The page on which a project words its rating criteria."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from apps.accounts.authentication import user_of
from apps.failures.fields import FIELDS
from apps.failures.methods.ratings import RATINGS
from apps.failures.scales import cell_key, figure
from apps.failures.sources import Cells
from apps.projects import access
from apps.tables.cells import number
from apps.web.errors import Conflict

from .. import criteria
from ..exporting import SCALE_COLUMNS
from .frame import render_page

#: Each cell is posted twice: as typed, and under this prefix as it was shown.
_SHOWN = "shown:"


def scales(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    project = access.find_project(user, pk)
    top = criteria.check_top(int(number(request.GET.get("scale", "")) or 10))
    typed: dict[str, Any] = {}
    errors: list[str] = []
    overtaken: set[str] = set()
    if request.method == "POST":
        typed, expected = _changes(request.POST, top)
        try:
            if "reset" in request.POST:
                criteria.reset_scale(user, project, top)
            else:
                criteria.edit_scale(user, project, top, typed, expected)
        except ValidationError as error:
            errors = error.messages
        except Conflict as conflict:
            overtaken = {each["cell"] for each in conflict.conflicts}
            errors = [conflict.message] + [_("Nothing was saved. Save again to keep your words.")] * bool(overtaken)
        else:
            messages.success(request, _("Saved."))
            return redirect(f"{request.path}?scale={top}")
    elif "start" in request.GET and top < 10:
        typed = criteria.starting_cells(project, top)
    own = criteria.own_cells(pk, top)
    shown = criteria.shown_cells(top, own)
    if request.method == "POST":  # a typed cell that was not overtaken still expects what its author saw
        shown |= {key: value for key, value in expected.items() if key not in overtaken}
    languages = sorted((code for code, _name in settings.LANGUAGES), key=lambda code: code != get_language())
    parts = [f"{part}.{code}" for code in languages for part in criteria.LONGEST]
    in_use = set(project.worksheets.values_list("scale", flat=True))
    context = {
        "top": top,
        "tops": [(each, each in in_use) for each in reversed(criteria.TOPS)],
        "ratings": [_rating(rating, parts, top, _Page(own, shown, typed, overtaken)) for rating in RATINGS],
        "errors": errors,
        "changed": bool(own),
        "drafted": bool(typed) and not errors,
    }
    return render_page(request, project, "scales/criteria.html", "scales", imports="scale", **context)


def _changes(posted: QueryDict, top: int) -> tuple[dict[str, Any], dict[str, Any]]:
    """The cells that were typed into, and what each of them showed."""

    def value(name: str) -> str | float:
        text = str(posted.get(name, "")).replace("\r\n", "\n").strip()
        return (name.endswith(".limit") and number(text)) or text

    keys = [key for key in criteria.shown_cells(top, {}) if key in posted and value(key) != value(_SHOWN + key)]
    return {key: value(key) for key in keys}, {key: value(_SHOWN + key) for key in keys}


@dataclass
class _Page:
    own: Cells
    shown: Cells
    typed: Cells
    overtaken: set[str]

    def cell(self, key: str, part: str) -> dict[str, Any] | None:
        if key not in self.shown:
            return None
        values = (self.typed.get(key, self.shown[key]), self.shown[key])
        value, shown = (figure(each) if isinstance(each, int | float) else each or "" for each in values)
        kind = part.split(".")[0]
        # Where only one language was reworded, readers of the other still rate by the old words.
        reworded = any(f"{key.rpartition('.')[0]}.{code}" in self.own for code, _name in settings.LANGUAGES)
        return {
            "key": key,
            "label": SCALE_COLUMNS[part],
            "value": value,
            "shown": shown,
            "longest": criteria.LONGEST.get(kind, 30),
            "own": key in self.own,
            "behind": kind != "limit" and reworded and key not in self.own and bool(shown),
            "overtaken": key in self.overtaken,
        }


def _rating(rating: str, parts: list[str], top: int, page: _Page) -> dict[str, Any]:
    parts = ["limit"] * (rating == "occurrence") + parts
    return {
        "letter": rating[0].upper(),
        "label": FIELDS[rating].label,
        "columns": [(part.split(".")[0], SCALE_COLUMNS[part]) for part in parts],
        "ranks": [
            (rank, [page.cell(cell_key(rating, rank, part), part) for part in parts]) for rank in range(top, 0, -1)
        ],
    }
