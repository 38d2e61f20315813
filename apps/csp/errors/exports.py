"""The incident log, the matrix and the calculation as tables for a spreadsheet."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.tables.writing import Column, Table

from ..methods.human_error import EFFECTS
from ..models import Incident, IncidentCause, IncidentRemedy, Plan
from . import cells, wording
from .classing import REASONS, reason_of
from .matrix import Matrix
from .naming import Catalogue
from .needs import FIGURES, label_of, needs

_CHOICES = {"cause": dict(IncidentCause.choices), "remedy": dict(IncidentRemedy.choices)}
_STEPS = ("system_performance", "opportunities", "hep", "hours", "operator_reliability", "annual_requirement")


def incident_line(incident: Incident, catalogue: Catalogue) -> dict[str, Any]:
    """Its cells in words, with its candidate's present name, and then its verdict."""
    line = {name: getattr(incident, name) for name in cells.INCIDENT}
    line |= {name: str(labels.get(line[name], "")) for name, labels in _CHOICES.items()}
    if candidate := catalogue.of(incident):
        line["item"] = catalogue.spelling(candidate)
    return line | {"verdict": str(REASONS[reason_of(incident, catalogue)][1])}


def incidents(plan: Plan) -> Table:
    looks: dict[str, dict[str, Any]] = {
        "reference": {"width": 12},
        "date": {"style": "date", "width": 12},
        "item": {"width": 30},
        "description": {"width": 50},
        "count": {"style": "number", "width": 8},
        **{name: {"options": [*map(str, labels.values())]} for name, labels in _CHOICES.items()},
    }
    columns = [Column(str(label), **looks.get(name, {})) for name, label in cells.LABELS.items()]
    catalogue = Catalogue(plan)
    rows = [[*incident_line(each, catalogue).values()] for each in plan.incidents.all()]
    return Table(_("Incident log"), [*columns, Column(pgettext("incident", "Verdict"), width=38)], rows, len(rows))


def matrix(plan: Plan) -> Table:
    """Laid out as the paper's Figure 3."""
    found = Matrix(plan)
    subsystems = found.subsystems.values()
    columns = [Column(_("Function"), width=40), Column(pgettext("mission effect", "Weight"), "number", 10)]
    columns += [Column(each.name, "centred", 18, options=[*EFFECTS]) for each in subsystems]
    rows: list[list[Any]] = [
        [function.name, function.weight, *(each.classes.get(function.id) for each in subsystems)]
        for function in found.functions
    ]
    if rows:
        rows.append([_("Mission effect K"), None, *(each.coefficient for each in subsystems)])
    return Table(_("Mission effect"), columns, rows, len(rows))


def calculation(plan: Plan) -> Table:
    texts = [pgettext("incident", "Item"), _("Part number"), _("Subsystem")]
    numbers = [
        *map(label_of, FIGURES),
        _("Counted errors"),
        "K",
        "SP",
        _("Opportunities for error"),
        "HEP",
        "t (h)",
        "R",
    ]
    numbers += ["SP × (1 − R)", _("Need before rounding"), _("Human-error spares"), _("Plain projection")]
    numbers += [_("Lower bound (90 percent)"), _("Upper bound (90 percent)")]
    columns = [*(Column(each, width=26) for each in texts), *(Column(each, "number", 13) for each in numbers)]
    rows = []
    for need in needs(plan, idle=True):
        plain = wording.projected(plan, need)
        rows.append(
            [
                *(need.name, need.part_number, need.subsystem.name if need.subsystem else ""),
                *(getattr(need.task, name) for name in FIGURES),
                *(need.errors, need.mission_effect, *(getattr(need.steps, name, None) for name in _STEPS)),
                *(
                    need.unrounded,
                    need.quantity,
                    *(getattr(plain, name, None) for name in ("errors", "lower", "upper")),
                ),
                " ".join(need.missing),
            ]
        )
    facts = [
        (_("Plan"), plan.name),
        (_("Systems in the fleet"), str(plan.systems)),
        (_("Years to cover"), f"{Matrix(plan).mission.years:g}"),
    ]
    return Table(_("Human-error spares"), [*columns, Column(_("What is missing"), width=50)], rows, len(rows), facts)
