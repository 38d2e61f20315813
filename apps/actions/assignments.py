"""Tells people of the actions that a colleague gives them."""

from collections import defaultdict

from django.urls import reverse

from apps.failures.models import Action
from apps.failures.services.graph import Graph
from apps.notices.services import send

from .listing import address_of

_QUOTED = 5


def tell_assignees(graph: Graph, actions: list[Action]) -> None:
    """One notice for each person, however many actions the change gives them."""
    worksheet, writer = graph.worksheet, graph.writer
    by_assignee = defaultdict(list)
    for action in actions:
        by_assignee[action.assignee_id].append(action)
    for assignee, theirs in by_assignee.items():
        if len(theirs) == 1:
            kind, url = "action.assigned", address_of(worksheet.pk, theirs[0].row_id)
        else:
            kind, url = "actions.assigned", f"{reverse('my-actions')}?project={worksheet.project_id}"
        excerpt = " · ".join(action.text for action in theirs[:_QUOTED] if action.text)
        if len(theirs) > _QUOTED:
            excerpt += f" (+{len(theirs) - _QUOTED})"
        send(writer.project, writer.user, [assignee], kind, subject=worksheet.name, excerpt=excerpt, url=url)
