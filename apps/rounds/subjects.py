"""What a question is about: the record that holds a rating, and the rows that show it."""

from collections import defaultdict
from collections.abc import Collection
from uuid import UUID

from django.db.models import Case, F, Q, QuerySet, When
from django.db.models.functions import Coalesce

from apps.failures.models import Worksheet
from apps.failures.rows import FlatRow, ordered, read_rows

from .models import Rated

CHAIN = ("item", "function", "failure_mode", "effect", "cause", "prevention_control", "detection_control")


def _holders(rows: QuerySet, rating: str) -> list[tuple[UUID, UUID]]:
    """(row, holder). A row holds its own rating where it has an S of its own, or no effect or cause yet."""
    shared = Case(When(severity=None, then=F("effect"))) if rating == Rated.SEVERITY else F("cause")
    return list(rows.values_list("id", Coalesce(shared, "id", output_field=rows.model._meta.pk)))


def subjects_of(worksheet: Worksheet, rating: str, rows: Collection[UUID]) -> dict[UUID, UUID]:
    """By row, in the worksheet's order."""
    return dict(_holders(ordered(worksheet).filter(pk__in=rows), rating))


def rows_showing(worksheet: Worksheet, rating: str, subjects: Collection[UUID]) -> dict[UUID, list[FlatRow]]:
    """By subject, as the worksheet stands now. A subject whose rows are all deleted has none."""
    shared = Q(effect__in=subjects, severity=None) if rating == Rated.SEVERITY else Q(cause__in=subjects)
    found = _holders(ordered(worksheet).filter(shared | Q(pk__in=subjects)), rating)
    subject_of = {str(row): row if row in subjects else holder for row, holder in found}
    showing = defaultdict(list)
    for row in read_rows(worksheet, [row for row, _holder in found]):
        showing[subject_of[row["id"]]].append(row)
    return showing


def chain_of(rows: list[FlatRow]) -> dict[str, list[str]]:
    """The different texts that these rows have in each field of the failure chain."""
    return {key: list(dict.fromkeys(row[key] for row in rows if row[key])) for key in CHAIN}
