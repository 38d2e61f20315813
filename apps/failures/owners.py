from collections import Counter
from uuid import UUID

from apps.projects.models import Membership


def members_by_name(project_id: UUID) -> dict[str, UUID]:
    """Whom an action's owner text names: user ids by case-folded username, and by name where only one has it."""
    members = list(Membership.objects.filter(project=project_id).values_list("user", "user__username", "user__name"))
    bearers = Counter(name.casefold() for _, _, name in members)
    by_name = {name.casefold(): pk for pk, _, name in members if name and bearers[name.casefold()] == 1}
    return by_name | {username.casefold(): pk for pk, username, _ in members}
