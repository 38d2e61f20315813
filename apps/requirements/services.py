from apps.failures.models import Mode
from apps.functions.models import Function
from apps.projects.models import Project

from .methods.reach import with_ancestors
from .models import Allocation, Requirement


def uncovered(project: Project) -> list[Requirement]:
    """Those that reach no failure mode through their functions or those functions' descendants, in order."""
    requirements = list(Requirement.objects.filter(project=project))
    if not requirements:
        return []
    modes = Mode.objects.filter(worksheet__project=project, worksheet__archived=False).exclude(text="")
    failing = modes.values_list("link__function", flat=True).distinct()
    reached = with_ancestors(failing, dict(Function.objects.filter(project=project).values_list("id", "parent")))
    pairs = Allocation.objects.filter(project=project).values_list("requirement", "function")
    covered = {requirement for requirement, function in pairs if function in reached}
    return [each for each in requirements if each.pk not in covered]
