"""The stages on the cost-availability curve. It needs no solver, so it is drawn from the plan as it stands."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.reports import blocks as b
from apps.reports.palette import Tone

from ..optimiser.inputs import Inputs
from ..optimiser.shapes import RunSettings

_TONES: tuple[Tone, ...] = ("neutral", "warning", "dark")


@dataclass(frozen=True)
class Mark:
    """What some stages buy together."""

    name: str
    cost: float
    availability: float | None


def curve(inputs: Inputs, marks: Sequence[Mark], currency: str) -> Iterator[b.Block]:
    from ..methods.backorders import Refused  # numpy is slow to import
    from ..methods.curve import marginal_curve
    from ..optimiser.problem import Problem

    if not any(each.complete for each in inputs.parts):
        yield b.Text(key="budget-no-curve", text=_("The curve needs a candidate with a price and a failure rate."))
        return
    try:
        problem = Problem(inputs, RunSettings(), lambda _share: None)
    except Refused:
        text = _("The expected demand is too large for a curve. Check the units of the failure rates.")
        yield b.Text(key="budget-no-curve", text=text, tone="warning")
        return
    contract, scheduled = float(inputs.share(inputs.basis.total_share)), float(problem.scheduled_cost)
    furthest = max([contract, *(each.cost for each in marks)])
    points = marginal_curve(problem.model).points(80, until=0.99, past_cost=1.05 * furthest - scheduled)
    best = [b.Point(each.cost + scheduled, each.availability * 100) for each in points]
    note = _(
        "One site. The curve pays first for scheduled replacements and minimum quantities, "
        "so a stage that leaves those out can lie above it."
    )
    if incomplete := sum(not each.complete for each in inputs.parts):
        note += " " + _("Not optimised for want of a price or a failure rate: %(count)s.") % {
            "count": f"{incomplete:,}"
        }
    yield b.Plot(
        key="budget-curve",
        title=_("The stages on the cost-availability curve"),
        description=_("Supply availability against money spent: the best order of purchase, and what the stages buy."),
        note=note,
        x_axis=b.Scale(f"{pgettext('spares stage', 'Cost')} ({currency})", minimum=0),
        y_axis=b.Scale(_("Supply availability (%)"), maximum=100),
        traces=[
            b.Trace(_("Best order of purchase"), best),
            *(
                b.Trace(each.name, [b.Point(each.cost, each.availability * 100)], tone, "points")
                for each, tone in zip(marks, _TONES, strict=False)
                if each.availability is not None
            ),
        ],
        rules=[b.Rule("x", contract, pgettext("spares report", "Contract sum"))],
    )
