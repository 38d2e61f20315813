"""What each stage buys. These fill in the lines that they are given, and put them in order."""

from collections.abc import Sequence
from decimal import Decimal

from . import select
from .lines import Line, Status
from .select import EXACT, add_up, cost_of


def technical_list(lines: list[Line]) -> list[Line]:
    """Nothing is cut from it: the list says what is needed, and the cap is shown beside it."""
    for line in lines:
        line.status, line.quantity = Status.LISTED, line.listed or 0
        line.lacks = _lacking(price=line.unit_price, rate=line.failure_rate)
    return _priced(lines)


def first_delivery(lines: list[Line], cap: Decimal) -> list[Line]:
    """Highest Cr first, from what the overrides leave of the cap."""
    wanted = [line for line in lines if line.listed]
    order = select.priority([line.criticality for line in wanted], [_listed_cost(line) for line in wanted])
    ranked = [wanted[at] for at in order]
    ranking = select.rank([line.criticality or 0 for line in ranked])
    for line, rank, percentile in zip(ranked, ranking.ranks, ranking.percentiles, strict=True):
        line.rank, line.percentile = rank, percentile
    free = [line for line in ranked if line.override is None]
    chosen = select.fill(map(_listed_cost, free), _after_overrides(lines, cap))
    for line, taken in zip(free, chosen.taken, strict=True):
        line.quantity = (line.listed or 0) * taken
    for line in lines:
        line.lacks = _lacking(price=line.unit_price, criticality=line.criticality)
    return _priced(_marked(ranked + [line for line in lines if line.rank is None]))


def field_test(lines: list[Line], waiting: Sequence[Line], cap: Decimal) -> list[Line]:
    """Human-error needs in the order of `lines`; then, with what is left, `waiting`, in stage 2's order."""
    needy = [line for line in lines if line.need and line.override is None]
    first = select.fill((cost_of(line.unit_price, line.need or 0) for line in needy), _after_overrides(lines, cap))
    for line, taken in zip(needy, first.taken, strict=True):
        line.quantity = (line.need or 0) * taken
    free = [line for line in waiting if line.override is None and line.criticality is not None]
    for line, taken in zip(free, select.fill(map(_listed_cost, free), first.left).taken, strict=True):
        line.carried = (line.listed or 0) * taken
        line.quantity += line.carried
    for line in lines:
        line.lacks += _lacking(price=line.unit_price)
        if line.listed:
            line.lacks += _lacking(criticality=line.criticality)
        if line.override is not None:
            line.carried = min(line.listed or 0, max(0, line.override - (line.need or 0)))
    return _priced(_marked(lines))


def _lacking(**figures: object) -> tuple[str, ...]:
    return tuple(name for name, value in figures.items() if value is None)


def _listed_cost(line: Line) -> Decimal | None:
    return cost_of(line.unit_price, line.listed or 0)


def _after_overrides(lines: list[Line], cap: Decimal) -> Decimal:
    return EXACT.subtract(cap, add_up(cost_of(line.unit_price, line.override) for line in lines if line.override))


def _marked(lines: list[Line]) -> list[Line]:
    """A line is passed over only where the rule itself bought a later one."""
    last = max((at for at, line in enumerate(lines) if line.quantity), default=-1)
    for at, line in enumerate(lines):
        if line.quantity:
            line.status = Status.SELECTED if line.quantity == (line.listed or 0) + (line.need or 0) else Status.PARTLY
        elif "price" in line.lacks:
            line.status = Status.NO_PRICE
        elif "need" in line.lacks:
            line.status = Status.NO_NEED
        elif "criticality" in line.lacks and not line.need:
            line.status = Status.NO_CRITICALITY
        else:
            line.status = Status.PASSED_OVER if at < last else Status.BELOW_CUT
    return lines


def _priced(lines: list[Line]) -> list[Line]:
    total = Decimal(0)
    for line in lines:
        if line.override is not None:
            line.status, line.quantity = Status.OVERRIDDEN, line.override
        if line.quantity and line.unit_price is not None:
            line.cost = EXACT.multiply(line.unit_price, line.quantity)
            line.cumulative = total = EXACT.add(total, line.cost)
    return lines
