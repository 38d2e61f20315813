"""The function tree with the requirements that are linked into it, read in either direction."""

from collections import defaultdict
from uuid import UUID

from apps.projects.models import Project

from .lists import REQUIREMENTS, functions_of, linked
from .methods.reach import with_ancestors, with_descendants
from .models import Requirement


class Tree:
    def __init__(self, project: Project) -> None:
        self.requirements = list(Requirement.objects.filter(project=project))
        #: By requirement.
        self.functions = linked(REQUIREMENTS, project)
        self.names: dict[UUID, str] = {}
        self.parents: dict[UUID, UUID | None] = {}
        self._children: dict[UUID, list[UUID]] = defaultdict(list)
        for pk, parent, name in functions_of(project).values_list("id", "parent", "name"):
            self.names[pk], self.parents[pk] = name, parent
            if parent:
                self._children[parent].append(pk)
        self._own: dict[UUID, list[int]] = defaultdict(list)
        for place, requirement in enumerate(self.requirements):
            for function in self.functions[requirement.pk]:
                self._own[function].append(place)

    def reach(self, requirement: Requirement) -> list[UUID]:
        return with_descendants(self.functions[requirement.pk], self._children)

    def asking_for(self, functions: set[UUID]) -> list[Requirement]:
        """The requirements of these functions and of those above them, in the list's order."""
        places = {place for each in with_ancestors(functions, self.parents) for place in self._own.get(each, ())}
        return [self.requirements[place] for place in sorted(places)]
