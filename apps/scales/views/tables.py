"""The list of AP tables, their editor, and the rows on which two disagree."""

from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache

from apps.accounts.authentication import user_of
from apps.failures.methods.priority import TABLES
from apps.projects import access
from apps.projects.ledger import consistent_read

from .. import comparing, tables
from ..api.tables import described
from ..criteria import TOPS
from .frame import render_page

_ROWS_A_PAGE = 100


def table_list(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = access.find_project(user_of(request), pk)
    users, found = tables.users_by_key(project), tables.all_tables(project)
    listed = [
        {"table": table, "built_in": key in TABLES, "used_by": users.get(key, [])}
        | {"counts": [table.cells.count(level) for level in "HML"]}
        for key, table in found.items()
    ]
    sheets = project.worksheets.filter(archived=False).order_by("id")
    withheld = [each for each in sheets if getattr(found.get(each.table_key), "scale", None) != each.scale]
    context = {"listed": listed, "withheld": withheld, "tops": TOPS[::-1]}
    return render_page(request, project, "scales/tables.html", "ap-tables", imports="ap_table", **context)


@never_cache
def editor(request: HttpRequest, pk: UUID, key: str) -> HttpResponse:
    project = access.find_project(user_of(request), pk)
    table, record = tables.find_table(project, key)
    data = described(table, record, tables.users_by_key(project))
    fitting = project.worksheets.filter(scale=table.scale, archived=False).exclude(ap_table=key).order_by("id")
    return render_page(request, project, "scales/editor.html", "ap-tables", table=data, fitting=fitting)


def disagreement(request: HttpRequest, pk: UUID) -> HttpResponse:
    with consistent_read():
        project = access.find_project(user_of(request), pk)
        found = tables.all_tables(project)
        first = found.get(request.GET.get("first", "")) or found[project.ap_table]
        others = [each for each in found.values() if each.scale == first.scale and each is not first]
        second = next(
            (each for each in others if each.key == request.GET.get("second")), others[-1] if others else None
        )
        sheets = list(project.worksheets.filter(scale=first.scale).order_by("id"))
        sheet = next((each for each in sheets if str(each.pk) == request.GET.get("worksheet")), None)
        context: dict[str, Any] = {"tables": found.values(), "others": others, "sheets": sheets}
        context |= {"first": first, "second": second, "sheet": sheet}
        if second:
            result = comparing.compare(project, first.key, second.key, sheet.pk if sheet else None)
            query = {"first": first.key, "second": second.key} | ({"worksheet": str(sheet.pk)} if sheet else {})
            context |= {
                "counts": result.counts(),
                "page": Paginator(result.rows, _ROWS_A_PAGE).get_page(request.GET.get("page")),
                "query": urlencode(query),
                "cells": {"scale": first.scale, "first": first.cells, "second": second.cells},
            }
    return render_page(request, project, "scales/disagreement.html", "ap-disagreement", **context)
