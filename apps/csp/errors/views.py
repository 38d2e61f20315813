"""The three pages of the Human error tab. Each has a state, which it is given at first and reads again on a change."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.contrib.postgres.aggregates import ArrayAgg
from django.db.models import TextField
from django.db.models.functions import Cast
from django.http import HttpRequest, HttpResponse, JsonResponse

from apps.accounts.authentication import user_of
from apps.exchange.views import drop_zone
from apps.functions.models import Function, Item
from apps.functions.trees import outline
from apps.projects.ledger import consistent_read
from apps.projects.pages import project_context

from ..methods.human_error import EFFECTS
from ..models import IncidentCause, IncidentRemedy, Plan
from ..pages import find_plan, render_in_plan
from ..services.incidents import changes_of
from . import cells, reading, wording
from .classing import REASONS, reason_for
from .matrix import Matrix
from .naming import Catalogue, Tally
from .needs import FIGURES, label_of, needs


def _verdicts(plan: Plan) -> dict[str, Any]:
    """Read after every change, so lines that are alike are classed once, and none becomes a model."""
    catalogue = Catalogue(plan)
    names = {pk: catalogue.spelling(pk) for pk in catalogue.by_id}
    alike = plan.incidents.order_by().values_list("item", "candidate", "cause", "remedy")
    verdicts: dict[str, tuple[str, str | None]] = {}
    for item, linked, cause, remedy, ids in alike.annotate(ids=ArrayAgg(Cast("id", TextField()))):
        candidate = catalogue.of(Tally(item, linked, len(ids)))
        reason = reason_for(cause, remedy, item, candidate, catalogue)
        verdicts |= dict.fromkeys(ids, (reason, names[candidate] if candidate else None))
    return {"verdicts": verdicts, "candidates": sorted({*names.values()})}


def _log(plan: Plan) -> dict[str, Any]:
    return {
        "records": list(plan.incidents.values("id", "position", *cells.INCIDENT)),
        "labels": cells.LABELS,
        "choices": {"cause": IncidentCause.choices, "remedy": IncidentRemedy.choices},
        "reasons": REASONS,
    }


def _matrix(plan: Plan) -> dict[str, Any]:
    return reading.of_matrix(Matrix(plan))


def _needs(plan: Plan) -> dict[str, Any]:
    matrix = Matrix(plan)
    return {
        "needs": [reading.of_need(plan, each, matrix) for each in needs(plan, idle=True)],
        "subsystems": [{"value": pk, "label": each.name} for pk, each in matrix.subsystems.items()],
        "years": matrix.mission.years,
        "systems": plan.systems,
    }


@dataclass(frozen=True)
class Page:
    #: Of its template, its script and its file.
    name: str
    file: str
    import_kind: str
    import_action: str
    state: Callable[[Plan], dict[str, Any]]
    #: What it needs only once.
    start: Callable[[Plan], dict[str, Any]] = lambda plan: {}

    def show(self, request: HttpRequest, pk: UUID) -> HttpResponse:
        user = user_of(request)
        with consistent_read():
            plan = find_plan(user, pk)
            data = {"state": self.state(plan), **self.start(plan)}
        # An import is accepted on another page, and would otherwise be the one change that this page cannot undo.
        latest = changes_of(plan).order_by("-number").values_list("number", "action", "author").first()
        data["undoable"] = [latest[0]] if latest and latest[1:] == (f"csp.errors.{self.import_action}", user.pk) else []
        data |= {"project": plan.project_id, "plan": plan.pk, "revision": plan.project.revision}
        data["canEdit"] = project_context(request, plan.project)["can_edit"]
        waiting = (zone := drop_zone(request, plan.project, self.import_kind))["waiting"]
        zone |= {"target": plan.pk, "waiting": [each for each in waiting if each.target == plan.pk]}
        del zone["project"]
        legend = [(letter, f"{EFFECTS[letter]:g}", label) for letter, label in wording.EFFECT_LABELS.items()]
        context = {"data": data, "part": self.name, "file": self.file, "caution": wording.CAUTION, "legend": legend}
        return render_in_plan(request, plan, f"csp/errors/{self.name}.html", "errors", **context, **zone)

    def read(self, request: HttpRequest, pk: UUID) -> HttpResponse:
        with consistent_read():
            return JsonResponse(self.state(find_plan(user_of(request), pk)))


LOG = Page("incidents", "incidents", "csp_incidents", "import", _verdicts, _log)
MATRIX = Page("matrix", "mission-effect", "csp_mission", "mission.import", _matrix)
CALCULATION = Page(
    "calculation",
    "human-error",
    "csp_tasks",
    "tasks.import",
    _needs,
    lambda plan: {"labels": {name: label_of(name) for name in FIGURES}},
)


def trees(request: HttpRequest, pk: UUID) -> HttpResponse:
    """What the matrix can be made of."""
    project_id = find_plan(user_of(request), pk).project_id
    both = {"functions": outline(Function, project_id), "subsystems": outline(Item, project_id)}
    keys = ("id", "name", "depth")
    return JsonResponse({name: [{key: node[key] for key in keys} for node in nodes] for name, nodes in both.items()})
