"""The net as the routes give it: the part that is drawn, and one mode with its neighbours."""

from dataclasses import asdict
from itertools import zip_longest
from typing import Any

from apps.failures.models import Worksheet

from .methods.graph import Edge, relation
from .methods.layout import lay_out
from .reading import Net, NetMode, item_parents, net_with, shared_net

#: More than this is not legible, so a larger net is drawn around one mode at a time.
MOST_MODES, MOST_LINKS = 150, 400


def plain_mode(mode: NetMode) -> dict[str, Any]:
    return asdict(mode) | {"url": mode.url}


def _mode(net: Net, pk: str) -> dict[str, Any]:
    carried = net.carried.get(pk)
    reach = carried and {"severity": carried.severity, "path": net.path(pk)}
    return plain_mode(net.modes[pk]) | {"carried": reach, "fix": net.fix(pk)}


def _link(net: Net, edge: Edge, parents: dict[str, str | None]) -> dict[str, Any]:
    lower, upper = (net.modes[pk] for pk in edge)
    return {
        "id": net.links[edge],
        "lower": lower.id,
        "upper": upper.id,
        "relation": relation(lower.item_id, upper.item_id, parents),
        "carries": lower.scale is not None and lower.scale == upper.scale,
    }


def drawing(worksheet: Worksheet, focus: str | None) -> dict[str, Any]:
    """The worksheet's part of the net, or what lies above and below `focus`; of too many, the nearest to the focus."""
    project = worksheet.project
    if focus:
        net = net_with(project, focus)
        turns = zip_longest(net.graph.above(focus), net.graph.below(focus))
        wanted = list(dict.fromkeys(pk for turn in turns for pk in turn if pk))
    else:
        net = shared_net(project)
        around = net.around(str(worksheet.pk))
        wanted = [pk for pk in net.modes if pk in around]
    shown = _as_many_as_fit(net, wanted)
    if not focus and len(shown) < len(wanted):
        shown = set()
    modes, links = [pk for pk in net.modes if pk in shown], [edge for edge in net.links if shown.issuperset(edge)]
    layout, parents = lay_out(modes, links), item_parents(project.pk)
    return {
        "revision": project.revision,
        "modes": [_mode(net, pk) | dict(zip(("layer", "height"), layout.places[pk], strict=True)) for pk in modes],
        "links": [_link(net, edge, parents) | {"passages": layout.passages[edge]} for edge in links],
        "omitted": len(wanted) - len(modes),
    }


def _as_many_as_fit(net: Net, wanted: list[str]) -> set[str]:
    shown: set[str] = set()
    links = 0
    for pk in wanted[:MOST_MODES]:
        links += len(shown.intersection([*net.graph.uppers.get(pk, ()), *net.graph.lowers.get(pk, ())]))
        if links > MOST_LINKS:
            break
        shown.add(pk)
    return shown


def neighbourhood(worksheet: Worksheet, pk: str) -> dict[str, Any]:
    net = net_with(worksheet.project, pk)
    uppers, lowers = net.graph.uppers.get(pk, []), net.graph.lowers.get(pk, [])
    edges = [*((pk, upper) for upper in uppers), *((lower, pk) for lower in lowers)]
    parents = item_parents(worksheet.project_id) if edges else {}
    return {
        "revision": worksheet.project.revision,
        "mode": _mode(net, pk),
        "links": [_link(net, edge, parents) for edge in edges],
        "others": [plain_mode(net.modes[other]) for other in dict.fromkeys([*uppers, *lowers, *net.path(pk)])],
    }
