"""Counts what each step has and lacks, in a fixed number of queries however large the project is."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from uuid import UUID

from django.db import connection
from django.db.models import Count, Exists, OuterRef, Q

from apps.failures.choices import Kind
from apps.failures.methods.priority import PriorityTable
from apps.failures.methods.ratings import Rating, assess
from apps.failures.models import Mode, Worksheet
from apps.functions.choices import Mark
from apps.functions.models import Function, Link
from apps.projects.models import Project
from apps.requirements.methods.reach import with_ancestors
from apps.requirements.models import Allocation, Definition, Requirement

_CELLS = ("failure_mode", "effect", "category", "cause", "control")
#: Rows alike in their ratings and in how far their actions have come are one group, so AP is looked up once for all.
#: A row's S is as `apps.failures.rows` derives it.
_ROWS = """
    WITH worst AS (
        SELECT mode_id, max(severity) AS severity FROM failures_effect WHERE worksheet_id = ANY(%(sheets)s) GROUP BY 1
    ), acts AS (
        SELECT row_id,
               bool_or(text <> '') AS named,
               bool_and(status = 'completed') FILTER (WHERE text <> '') AS completed,
               bool_or(status = 'completed' AND coalesce(severity, occurrence, detection) IS NOT NULL) AS rerated
        FROM failures_action WHERE worksheet_id = ANY(%(sheets)s) AND status <> 'not_implemented' GROUP BY 1
    )
    SELECT r.worksheet_id,
           coalesce(r.severity, e.severity, CASE WHEN r.effect_id IS NULL THEN worst.severity END),
           c.occurrence, c.detection, acts.named, acts.completed, acts.rerated,
           count(*),
           count(*) FILTER (WHERE m.text <> ''),
           count(*) FILTER (WHERE e.text <> ''),
           count(*) FILTER (WHERE m.category <> ''),
           count(*) FILTER (WHERE c.text <> ''),
           count(*) FILTER (WHERE c.control_type <> '' OR c.prevention_control <> '' OR c.detection_control <> '')
    FROM failures_row r
    JOIN failures_mode m ON m.id = r.mode_id
    LEFT JOIN failures_effect e ON e.id = r.effect_id
    LEFT JOIN failures_cause c ON c.id = r.cause_id
    LEFT JOIN worst ON worst.mode_id = r.mode_id
    LEFT JOIN acts ON acts.row_id = r.id
    WHERE r.worksheet_id = ANY(%(sheets)s)
    GROUP BY 1, 2, 3, 4, 5, 6, 7
"""


@dataclass
class Counts:
    project: Counter[str] = field(default_factory=Counter)
    #: The design and process worksheets that are not archived, the oldest first.
    worksheets: dict[Worksheet, Counter[str]] = field(default_factory=dict)


def count(project: Project) -> Counts:
    """Call it under `ledger.consistent_read`."""
    worksheets = list(project.worksheets.filter(archived=False).exclude(kind=Kind.FMECA).order_by("id"))
    rows = _count_rows(worksheets)
    return Counts(_count_project(project, worksheets), {each: rows[each.pk] for each in worksheets})


def _count_project(project: Project, worksheets: list[Worksheet]) -> Counter[str]:
    modes = Mode.objects.filter(worksheet__in=worksheets).exclude(text="")
    links = Link.objects.filter(project=project).annotate(fails=Exists(modes.filter(link=OuterRef("pk"))))
    parents = dict(Function.objects.filter(project=project).values_list("id", "parent"))
    reached = with_ancestors(links.filter(fails=True).values_list("function", flat=True).distinct(), parents)
    pairs = list(Allocation.objects.filter(project=project).values_list("requirement", "function"))
    whole = ~Q(text="") & ~Q(failure_class="") & ~Q(criteria="")
    return Counter(
        **Requirement.objects.filter(project=project).aggregate(
            requirements=Count("pk"), worded=Count("pk", filter=~Q(text=""))
        ),
        **Definition.objects.filter(project=project).aggregate(
            definitions=Count("pk"), whole=Count("pk", filter=whole)
        ),
        **links.filter(mark=Mark.ESSENTIAL).aggregate(cells=Count("pk"), failing=Count("pk", filter=Q(fails=True))),
        linked=len({requirement for requirement, function in pairs if function in parents}),
        covered=len({requirement for requirement, function in pairs if function in reached}),
    )


def _count_rows(worksheets: list[Worksheet]) -> dict[UUID, Counter[str]]:
    # A project's own AP table costs a query, so worksheets that share one read it once.
    alike = {(each.table_key, each.scale): each for each in worksheets}
    read = {key: each.table for key, each in alike.items()}
    tables: dict[UUID, PriorityTable | None] = {each.pk: read[each.table_key, each.scale] for each in worksheets}
    counts: dict[UUID, Counter[str]] = defaultdict(Counter)
    with connection.cursor() as cursor:
        cursor.execute(_ROWS, {"sheets": list(tables)})
        groups = cursor.fetchall()
    for sheet, severity, occurrence, detection, named, completed, rerated, rows, *cells in groups:
        figures = assess(Rating(severity, occurrence, detection), tables[sheet])
        had = {"rows": True, "severity": severity, "occurrence": occurrence, "detection": detection}
        had |= {"rpn": figures.rpn, "ap": figures.ap, "withheld": tables[sheet] is None}
        if figures.action_required:
            had |= {"required": True, "action": named, "completed": completed, "rerated": rerated}
        counts[sheet].update({name: rows for name, has in had.items() if has} | dict(zip(_CELLS, cells, strict=True)))
    return counts
