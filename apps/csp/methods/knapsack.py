"""The multiple-choice knapsack behind both optima: one option for each item, least objective, one limit.

With a price on the limit (the marginal curve gives the best one), each option has a reduced cost, and no choice
beats the Lagrangian bound by less than the sum of its reduced costs. So an option whose reduced cost passes the
known gap is ruled out for certain, and scipy's MILP (HiGHS) sees only the few that are left.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .backorders import Floats, Ints

#: Options given to the solver in the first round, and in the last. It keeps its time limit poorly on more.
_FIRST_CORE, _LARGEST_CORE = 48, 3072
#: The solver's tolerances are absolute, so the limit's row is scaled to this size.
_ROW_SIZE = 1e6
#: A choice that the solver's tolerance lets past the limit is ruled out by name, which keeps the proof.
#: If that goes on happening, the limit is drawn in by these margins, on the row's scale.
_MARGINS = (0.0,) * 10 + (1e-3, 2.0, 200.0)


@dataclass(frozen=True, eq=False)
class Knapsack:
    """`objective` and `weight` are each option's difference from its item's option in `base`."""

    owner: Ints
    base: Ints
    #: For each item, the first that is just like it and starts at the same level. Such twins share one
    #: whole-number variable, or the solver would try every way of swapping them.
    twin: Ints
    objective: Floats
    weight: Floats
    room: float
    price: float
    #: Says exactly, free of the solver's tolerances, whether a choice keeps the limit.
    fits: Callable[[Ints], bool]
    #: A choice this near to the bound is the best.
    tolerance: float


@dataclass(frozen=True, eq=False)
class Choice:
    options: Ints
    #: No choice has an objective lower by more than this. Zero is a proof.
    gap: float


def solve(problem: Knapsack, known: Ints, time_limit: float, checkpoint: Callable[[float], None] | None) -> Choice:
    """Improves on `known`, a choice that fits, in rounds over ever more options."""
    started = time.monotonic()
    with np.errstate(invalid="ignore"):
        reduced = problem.objective + problem.price * problem.weight
    relaxed = -problem.price * problem.room + float(np.minimum.reduceat(reduced, _starts(problem)).sum())
    reduced[problem.base] = np.inf
    best, bound, size = float(problem.objective[known].sum()), relaxed, _FIRST_CORE
    ranked = np.flatnonzero(reduced < best - relaxed)
    ranked = ranked[problem.twin[problem.owner[ranked]] == problem.owner[ranked]]
    ranked = ranked[np.argsort(reduced[ranked], kind="stable")]
    while best - bound > problem.tolerance:
        elapsed = time.monotonic() - started
        if elapsed >= time_limit or size > _LARGEST_CORE:
            return Choice(known, best - bound)
        if checkpoint:
            checkpoint(elapsed / time_limit)
        ranked = ranked[reduced[ranked] < best - relaxed]
        if not ranked.size:
            break
        found, core_bound = _solve_core(problem, ranked[:size], best - relaxed, started + time_limit)
        if found is not None and problem.objective[found].sum() < best:
            known, best = found, float(problem.objective[found].sum())
        outside = relaxed + reduced[ranked[size]] if ranked.size > size else np.inf
        bound = max(bound, float(min(core_bound, outside)))
        if ranked.size <= size and best - bound > problem.tolerance:
            return Choice(known, best - bound)
        size *= 4
    return Choice(known, 0.0)


def _starts(problem: Knapsack) -> Ints:
    return np.searchsorted(problem.owner, np.arange(len(problem.base)))


def _solve_core(problem: Knapsack, core: Ints, gap: float, deadline: float) -> tuple[Ints | None, float]:
    """The best choice found that leaves `base` only for options in `core`, and a bound on all such choices."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    items, rows = np.unique(problem.owner[core], return_inverse=True)
    twins = np.bincount(problem.twin)[items]
    one_each = LinearConstraint(csr_array((np.ones(core.size), (rows, np.arange(core.size)))), ub=twins)
    scale, row_scale = 1e3 / gap, _ROW_SIZE / (np.abs(problem.weight[core]).max() or 1)
    bound, ruled_out = -np.inf, list[LinearConstraint]()
    for attempt, margin in enumerate(_MARGINS):
        if not margin and attempt > len(ruled_out):
            continue  # the last choice could not be ruled out, and would only come again
        left = deadline - time.monotonic()
        if left <= 0:
            break
        limit = LinearConstraint(problem.weight[core][None] * row_scale, ub=problem.room * row_scale - margin)
        answer = milp(
            problem.objective[core] * scale,
            integrality=np.ones(core.size),
            bounds=Bounds(0, twins[rows]),
            constraints=[one_each, limit, *ruled_out],
            # Presolve finds little in a knapsack, and does not watch the clock.
            options={"time_limit": left, "mip_rel_gap": 0, "presolve": False},
        )
        if answer.x is None:
            return None, np.inf if answer.status == 2 and not margin else bound
        counts = np.rint(answer.x).astype(np.int64)
        taken = np.repeat(core, counts)
        options = _chosen(problem, taken)
        if not margin:
            bound = float(problem.objective[taken].sum()) if answer.status == 0 else answer.mip_dual_bound / scale
        if problem.fits(options):
            return options, bound
        if (counts[counts > 0] == twins[rows][counts > 0]).all():
            ruled_out.append(LinearConstraint(np.where(counts, 1, -1)[None], ub=taken.size - 1))
    return None, bound


def _chosen(problem: Knapsack, taken: Ints) -> Ints:
    """`base`, with each option of `taken` given to another of its item's twins."""
    options, owners = problem.base.copy(), problem.owner[taken]
    for item in np.unique(owners).tolist():
        moves = taken[owners == item] - problem.base[item]
        options[np.flatnonzero(problem.twin == item)[: moves.size]] += moves
    return options
