"""The mission-effect matrix as it reads now: current names, and each subsystem's K."""

from dataclasses import dataclass
from functools import cached_property
from uuid import UUID

from apps.functions.models import Function, Item

from ..methods.human_error import mission_effect
from ..models import Mission, Plan

MOST_FUNCTIONS = 50
MOST_SUBSYSTEMS = 500


@dataclass(frozen=True)
class MissionFunction:
    id: str
    name: str
    #: It has left the project's tree. Its figures still count, so that K never changes unseen.
    deleted: bool
    weight: float | None


@dataclass(frozen=True)
class Subsystem:
    id: str
    name: str
    deleted: bool
    #: By function.
    classes: dict[str, str]
    #: None until there are weights, and a class under every function that has weight.
    coefficient: float | None


def mission_of(plan: Plan) -> Mission:
    """An unsaved one where the plan has none yet."""
    return plan.missions.first() or Mission(plan_id=plan.pk)


def cell_key(subsystem: str, function: str) -> str:
    return f"{subsystem} {function}"


class Matrix:
    def __init__(self, plan: Plan, mission: Mission | None = None) -> None:
        self._project_id = plan.project_id
        self.mission = mission or mission_of(plan)

    def _names(self, model: type[Function] | type[Item], ids: list[str]) -> list[tuple[str, str, bool]]:
        found = model.objects.filter(project=self._project_id, pk__in=ids).values_list("id", "name")
        names = {str(pk): name for pk, name in found}
        return [(pk, names.get(pk, self.mission.names.get(pk, "")), pk not in names) for pk in ids]

    @cached_property
    def functions(self) -> list[MissionFunction]:
        named = self._names(Function, self.mission.functions)
        return [MissionFunction(pk, name, gone, self.mission.weights.get(pk)) for pk, name, gone in named]

    @cached_property
    def subsystems(self) -> dict[str, Subsystem]:
        mission, found = self.mission, {}
        weighted = {pk: weight for pk, weight in mission.weights.items() if weight}
        for pk, name, gone in self._names(Item, mission.subsystems):
            classes = {each: cell for each in mission.functions if (cell := mission.classes.get(cell_key(pk, each)))}
            complete = weighted and weighted.keys() <= classes.keys()
            effect = mission_effect([*weighted.values()], [classes[each] for each in weighted]) if complete else None
            found[pk] = Subsystem(pk, name, gone, classes, effect)
        return found

    @cached_property
    def _parents(self) -> dict[UUID, UUID | None]:
        return dict(Item.objects.filter(project=self._project_id).values_list("id", "parent"))

    def of(self, chosen: UUID | None, item: UUID | None) -> Subsystem | None:
        """The row that was chosen, or else the item's own, or that of the nearest assembly that holds it."""
        item = chosen if str(chosen) in self.subsystems else item
        while item and self.subsystems and str(item) not in self.subsystems:
            item = self._parents.get(item)
        return self.subsystems.get(str(item))
