"""Offers modes to link, the likely ones first."""

from typing import Any
from uuid import UUID

from django.db.models import Case, Q, When

from apps.failures.models import Cause, Effect, Mode, Worksheet

from .methods.graph import RELATIONS, relation
from .reading import item_parents, net_with, read_modes
from .showing import plain_mode

MOST_OFFERED = 30
#: This many modes are weighed: those of the neighbouring items first, then this worksheet's.
_MOST_WEIGHED = 3000
_LEAST_LIKENESS = 75


def offers(worksheet: Worksheet, query: str, mode: str | None, side: str) -> list[dict[str, Any]]:
    """Modes that hold every word of `query`. With `mode`, those that might stand on `side` of it, upper or lower."""
    project = worksheet.project_id
    found = Mode.objects.filter(worksheet__project=project, worksheet__archived=False).exclude(text="")
    for word in query.split()[:8]:
        found = found.filter(
            Q(text__icontains=word) | Q(link__item__name__icontains=word) | Q(link__function__name__icontains=word)
        )
    if mode is None:
        own_first = found.order_by(Case(When(worksheet=worksheet, then=0), default=1), "id")
        chosen: dict[str, Any] = {str(pk): {} for pk in own_first.values_list("pk", flat=True)[:MOST_OFFERED]}
    else:
        chosen = _likeliest(worksheet, found, mode, side)
    modes = read_modes(project, Q(mode__in=list(chosen)))
    return [plain_mode(modes[pk]) | {"relation": None, "named": False} | why for pk, why in chosen.items()]


def _likeliest(worksheet: Worksheet, found: Any, mode: str, side: str) -> dict[str, Any]:
    from rapidfuzz import fuzz, utils  # stays out of start-up

    net, parents, upward = net_with(worksheet.project, mode), item_parents(worksheet.project_id), side == "upper"
    item = net.modes[mode].item_id
    linked = (net.graph.uppers if upward else net.graph.lowers).get(mode, [])
    cyclic = net.graph.below(mode) if upward else net.graph.above(mode)
    next_items = [parents.get(item or "")] if upward else [child for child, above in parents.items() if above == item]
    nearness = Case(When(link__item__in=next_items, then=0), When(worksheet=worksheet, then=1), default=2)
    found = found.exclude(pk__in=[mode, *linked]).order_by(nearness, "id")
    # An upper mode is often already written as this mode's effect, and a lower one as its cause.
    written = (Effect if upward else Cause).objects.filter(mode=UUID(mode)).values_list("text", flat=True)[:20]
    texts = [utils.default_process(text[:200]) for text in written]
    weighed = found.values_list("pk", "text", "link__item", "worksheet")[:_MOST_WEIGHED]
    ranked = []
    for place, (pk, text, other, sheet) in enumerate(weighed):
        other = other and str(other)
        related = relation(item, other, parents) if upward else relation(other, item, parents)
        text = utils.default_process(text[:200])
        likeness = max((fuzz.token_set_ratio(text, each, score_cutoff=_LEAST_LIKENESS) for each in texts), default=0)
        refused = related == "reversed" or str(pk) in cyclic
        signs = (related == "child") + bool(likeness)
        rank = (refused, -signs, -likeness, sheet != worksheet.pk, RELATIONS.index(related), place)
        ranked.append((rank, str(pk), {"relation": related, "named": bool(likeness)}))
    return {pk: why for _rank, pk, why in sorted(ranked)[:MOST_OFFERED]}
