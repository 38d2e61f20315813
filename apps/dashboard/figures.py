"""A project's figures as plain JSON in no language, fit to be stored for good.

They are remembered with the revision that they describe, and a later reading works out only what the log has touched.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, cast
from uuid import UUID

import orjson
from django.db import connection, transaction
from django.db.models import BooleanField, Exists, F, OuterRef, Q
from django.db.models.expressions import RawSQL
from django.utils import timezone

from apps.failures.choices import Kind
from apps.failures.models import Worksheet
from apps.projects.ledger import consistent_read
from apps.projects.models import Project

from . import parts
from .models import Memo
from .ratings import Counted, read_ratings
from .shapes import FORMAT, Figures, Named, StaleResult
from .winding import mentions

#: Raise it with any change to how rows are counted, or to the shape of what is remembered.
_MEMO_FORMAT = 1
#: Changes that no analysis reads, by the start of their action.
_IDLE = ("meeting", "comment", "thread", "webhook")
#: An edit in a design worksheet reaches other analyses only through these, its settings, or a replacement action.
_STRUCTURE = ("item", "function", "link")


@dataclass(frozen=True)
class _Moved:
    """Which analyses some changes may have reached."""

    production: bool = True
    growth: bool = True
    spares: bool = True
    sources_of_spares: bool = True


def read_figures(project: Project) -> dict[str, Any]:
    """A `shapes.Figures`. It reads at one revision by itself, and may also be called in a write."""
    return cast(dict[str, Any], read_many([project.pk])[0])


def read_many(project_ids: Sequence[UUID]) -> list[Figures]:
    """In the same order. Projects that have not changed since they were last read cost one query together."""
    today, version = timezone.localdate().isoformat(), f"{_MEMO_FORMAT} {timezone.get_current_timezone_name()}"[:64]
    with consistent_read():
        projects = Project.objects.filter(pk__in=project_ids).annotate(
            remembered=F("dashboard_memo__figures"),
            version=F("dashboard_memo__version"),
            only_reading=RawSQL("pg_current_xact_id_if_assigned() IS NULL", [], BooleanField()),
        )
        found = {}
        for project in projects:
            figures: Figures | None = orjson.loads(project.remembered) if project.version == version else None
            if figures is None or (figures["revision"], figures["as_of"]) != (project.revision, today):
                figures, counted = _work_out(project, figures, today)
                # In a write, records may be ahead of the log, and what is remembered must match the log exactly.
                if project.only_reading:
                    memo = Memo(
                        project=project,
                        version=version,
                        figures=orjson.dumps(figures).decode(),
                        counted=orjson.dumps(counted).decode(),
                    )
                    transaction.on_commit(partial(_remember, memo))
            found[project.pk] = figures
    return [found[pk] for pk in project_ids]


def _remember(memo: Memo) -> None:
    """Of two readers at once either may come last: an older memo only has further to catch up."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL synchronous_commit = off")
        changed = ["version", "figures", "counted"]
        Memo.objects.bulk_create([memo], update_conflicts=True, update_fields=changed, unique_fields=["project"])


def _work_out(project: Project, old: Figures | None, today: str) -> tuple[Figures, Counted]:
    stored = Memo.objects.filter(project=project).values_list("counted", flat=True).first() if old else None
    ratings = read_ratings(project, orjson.loads(stored) if stored else None)
    # Once a day all is read afresh, so that a new release's methods soon show.
    moved = _moved(project, old["revision"]) if old and old["as_of"] == today else _Moved()

    def kept(*kinds: str) -> list[StaleResult]:
        return [each for each in old["stale"] if each["kind"] in kinds] if old else []

    growth, studies = (
        (old["growth"], kept("growth_study")) if old and not moved.growth else parts.read_growth(project.pk)
    )
    spares, runs = (
        (old["spares"], kept("spares_stock", "spares_sensitivity"))
        if old and not moved.spares
        else parts.read_spares(project.pk)
    )
    plans = parts.read_stale_plans(project.pk) if moved.sources_of_spares else kept("spares_plan")
    tallies = {each["id"]: ratings.counted["tallies"][each["id"]] for each in ratings.worksheets}
    figures = Figures(
        format=FORMAT,
        project=Named(id=str(project.pk), name=project.name, marking=project.marking),
        revision=project.revision,
        as_of=today,
        totals=ratings.totals,
        worksheets=ratings.worksheets,
        history=ratings.counted["history"],
        worst_rows=ratings.worst_rows,
        actions=parts.read_actions(list(tallies)),
        production=old["production"] if old and not moved.production else parts.read_production(project.pk),
        growth=growth,
        spares=spares,
        stale=[*parts.read_stale_weights(tallies), *studies, *plans, *runs],
    )
    return figures, ratings.counted


def _moved(project: Project, after: int) -> _Moved:
    """A change that is not known to be confined counts for production and for the sources of spares."""
    design = Worksheet.objects.filter(pk=OuterRef("scope"), kind=Kind.DESIGN)
    changes = project.changes.filter(number__gt=after).annotate(
        in_design=Exists(design),
        shared=mentions(["worksheet", *_STRUCTURE]),
        of_actions=mentions(["action"]),
        of_growth=Q(action__startswith="growth.") | Q(body__contains='"type":"growth_'),
        of_spares=Q(action__startswith="csp.") | Q(body__contains='"type":"csp_') | mentions(_STRUCTURE),
    )
    production = growth = spares = sources = False
    columns = ("action", "in_design", "shared", "of_actions", "of_growth", "of_spares")
    for action, in_design, shared, of_actions, of_growth, of_spares in changes.values_list(*columns).distinct():
        confined = action.startswith((*_IDLE, "growth.")) or (in_design and not shared)
        growth, spares = growth or of_growth, spares or of_spares
        production = production or not (confined or action.startswith("csp."))
        sources = sources or of_spares or of_actions or not confined
    return _Moved(production, growth, spares, sources)
