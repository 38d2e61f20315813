"""Three weights as a point in a triangle, where experts who think alike stand together."""

from collections import defaultdict
from collections.abc import Sequence
from math import dist, sqrt
from typing import Literal

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from apps.reports.blocks import Plot, Point, Scale, Trace
from apps.reports.palette import Tone

from ..results import Answer, Results

_HEIGHT = sqrt(3) / 2
_CORNERS = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
_TONES: tuple[Tone, ...] = ("accent", "high", "good")
#: Points nearer than this share a label, which would otherwise overlap.
_NEAR = 0.06


def place(weights: Sequence[float]) -> tuple[float, float]:
    """The first criterion is at the top, the second at the left and the third at the right."""
    return weights[0] / 2 + weights[2], weights[0] * _HEIGHT


def favourite(answer: Answer) -> int:
    return max(range(len(answer["weights"])), key=lambda at: round(answer["weights"][at], 9))


def _frame(names: Sequence[str]) -> list[Trace]:
    centre = Point(*place([1 / 3] * 3))
    sides: tuple[Literal["above", "below"], ...] = ("above", "below", "below")
    corners = [
        Point(*place(corner), Truncator(name).chars(24), label_at=side)
        for corner, name, side in zip(_CORNERS, names, sides, strict=True)
    ]
    borders = [[centre, Point(*place([(1 - each) / 2 for each in corner]))] for corner in _CORNERS]
    return [
        Trace("", [Point(*place(each)) for each in (*_CORNERS, _CORNERS[0])], "dark", guide=True),
        *(Trace("", each, "neutral", dashed=True, guide=True) for each in borders),
        Trace("", corners, "dark", "labels", guide=True),
    ]


def _points(answers: Sequence[Answer]) -> list[Point]:
    clusters: dict[tuple[float, float], list[Answer]] = defaultdict(list)
    for answer in sorted(answers, key=lambda each: place(each["weights"])):
        here = place(answer["weights"])
        clusters[next((each for each in clusters if dist(each, here) < _NEAR), here)].append(answer)
    points = []
    for members in clusters.values():
        label = Truncator(", ".join(sorted(each["name"] for each in members))).chars(36)
        on_left = place(members[0]["weights"])[0] < 0.5
        for at, each in enumerate(members):
            shown = label if at == (0 if on_left else len(members) - 1) else ""
            detail = f"{each['name']}: {' / '.join(f'{weight:.2f}' for weight in each['weights'])}"
            points.append(Point(*place(each["weights"]), shown, detail, label_at="left" if on_left else "right"))
    return points


def ternary(names: Sequence[str], results: Results) -> Plot:
    traces = _frame(names)
    for at, (name, tone) in enumerate(zip(names, _TONES, strict=True)):
        if camp := [each for each in results["answers"] if not each["excluded"] and favourite(each) == at]:
            traces.append(Trace(_("%(name)s first") % {"name": name}, _points(camp), tone, "points"))
    if excluded := [each for each in results["answers"] if each["excluded"]]:
        traces.append(Trace(_("Excluded"), _points(excluded), "neutral", "points"))
    if results["weights"]:
        traces.append(Trace(_("Group"), [Point(*place(results["weights"]), _("Group"))], "dark", "points"))
    description = _("The nearer an expert is to a corner, the more weight they give it. Dashed lines part the camps.")
    return Plot(
        key="ternary",
        title=_("Where the experts stand"),
        description=description,
        x_axis=Scale(minimum=-0.12, maximum=1.12, hidden=True),
        y_axis=Scale(minimum=-0.08, maximum=0.94, hidden=True),
        traces=traces,
        equal_scale=True,
        tall=True,
        half=True,
    )
