"""The human-error part of a plan's report."""

from collections import Counter

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.reports.blocks import Block, Column, Heading, Reference, Table, Text, Value

from ..errors import cells, wording
from ..errors.classing import REASONS, reason_of
from ..errors.exports import incident_line
from ..errors.matrix import Matrix
from ..errors.naming import Catalogue
from ..errors.needs import Need, needs
from ..methods.human_error import EFFECTS
from ..models import Incident, Plan

_MOST_WORKED = 20
_MOST_ROWS = 500
#: More subsystems than this do not fit across a page, and go on in another table.
_ACROSS = 6


def blocks(plan: Plan) -> list[Block]:
    heading = Heading(key="human-error", title=_("Human-error spares"), note=wording.SOURCE)
    incidents = list(plan.incidents.all())
    if not incidents:
        link = Reference(_("Incident log"), reverse("csp-incidents", args=[plan.pk]))
        return [heading, Text(key="human-error-none", text=_("No FT/IOC incident has been recorded."), reference=link)]
    found, matrix = needs(plan), Matrix(plan)
    return [
        heading,
        *(_quantities(plan, found, matrix) if found else ()),
        *(_worked(plan, each, matrix) for each in found[:_MOST_WORKED] if each.steps),
        *_matrix(matrix),
        *_incidents(incidents, Catalogue(plan)),
    ]


def _quantities(plan: Plan, found: list[Need], matrix: Matrix) -> list[Block]:
    group = _("Plain projection, errors a year")
    columns = [
        Column("item", pgettext("incident", "Item")),
        Column("errors", _("Counted errors"), "number"),
        Column("mission_effect", "K", "number", decimals=4),
        Column("unrounded", _("Need before rounding"), "number", decimals=2),
        Column("quantity", _("Human-error spares"), "number"),
        Column("projected", pgettext("human error", "Expected"), "number", group, 1),
        Column("lower", _("Lower bound (90 percent)"), "number", group, 1),
        Column("upper", _("Upper bound (90 percent)"), "number", group, 1),
    ]
    rows: list[list[Value]] = []
    for need in found[:_MOST_ROWS]:
        plain = wording.projected(plan, need)
        bounds = [getattr(plain, name, None) for name in ("errors", "lower", "upper")]
        rows.append([need.name, need.errors, need.mission_effect, need.unrounded, need.quantity, *bounds])
    if any(each.missing for each in found):
        columns.append(Column("missing", _("What is missing")))
        rows = [[*row, " ".join(need.missing)] for row, need in zip(rows, found, strict=False)]
    note = _("Years to cover: %(years)s. The highest K comes first, then the largest need.")
    table = Table(
        key="human-error-needs",
        title=_("Quantities"),
        note=note % {"years": f"{matrix.mission.years:g}"},
        columns=columns,
        rows=rows,
        omitted=len(found) - len(rows),
        selection=_("The Human error tab exports them all."),
    )
    return [table, Text(key="human-error-caution", text=str(wording.CAUTION), tone="warning")]


def _worked(plan: Plan, need: Need, matrix: Matrix) -> Table:
    labels = {"step": pgettext("human error", "Step"), "formula": _("Formula"), "working": _("With its inputs")}
    return Table(
        key=f"human-error-{need.candidate_id}",
        title=_("Calculation for %(name)s") % {"name": need.name},
        columns=[Column(key, label) for key, label in labels.items()],
        rows=[
            [each.label, each.formula, f"{each.working} {each.sign} {each.shown}"]
            for each in wording.working(plan, need, matrix)
        ],
    )


def _matrix(matrix: Matrix) -> list[Block]:
    subsystems = list(matrix.subsystems.values())
    legend = "; ".join(f"{letter} = {EFFECTS[letter]:g}: {label}" for letter, label in wording.EFFECT_LABELS.items())
    first = [
        Column("function", _("Function")),
        Column("weight", pgettext("mission effect", "Weight"), "number", decimals=4),
    ]
    tables: list[Block] = []
    for start in range(0, len(subsystems), _ACROSS):
        part = subsystems[start : start + _ACROSS]
        effects = [None if each.coefficient is None else f"{each.coefficient:.4f}" for each in part]
        table = Table(
            key=f"mission-effect-{start // _ACROSS + 1}",
            title=_("Mission effect"),
            note="" if start else legend,
            columns=[*first, *(Column(each.id, each.name) for each in part)],
            rows=[[one.name, one.weight, *(each.classes.get(one.id) for each in part)] for one in matrix.functions],
            totals=[_("Mission effect K"), "", *effects],
        )
        tables.append(table)
    return tables


def _incidents(incidents: list[Incident], catalogue: Catalogue) -> list[Block]:
    counts: Counter[str] = Counter()
    for each in incidents:
        counts[reason_of(each, catalogue)] += each.count
    names = ("reference", "date", "item", "description", "count", "cause")
    columns = [
        Column(name, str(cells.LABELS[name]), "date" if name == "date" else "number" if name == "count" else "text")
        for name in names
    ]
    lines = [incident_line(each, catalogue) for each in incidents[:_MOST_ROWS]]
    table = Table(
        key="incidents",
        title=_("Incident log"),
        note="; ".join(f"{words} ({counts[key]:,})" for key, (_verdict, words) in REASONS.items() if counts[key]),
        columns=[*columns, Column("verdict", pgettext("incident", "Verdict"))],
        rows=[[line[name] for name in (*names, "verdict")] for line in lines],
        omitted=len(incidents) - len(lines),
        selection=_("The Human error tab exports them all."),
    )
    return [table]
