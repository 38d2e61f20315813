"""Growth planning beside SurPyval: the same answers, a sweep of 100,000 scenarios, and 1,000,000 Monte Carlo draws.

Run: .venv/bin/python -m benchmarks.growth
"""

import subprocess
import sys
import time
from collections.abc import Callable
from statistics import median
from typing import Any

import numpy as np
import psutil

from apps.growth.methods import pm2
from apps.growth.methods.study_settings import MOST_DRAWS, StudyInputs, settings_for
from apps.growth.methods.studying import study
from apps.growth.methods.sweeping import sweep

SCENARIOS, DRAWS, SAMPLE = 100_000, 1_000_000, 20_000
PAPER = StudyInputs(True, 0.64, 0.8, 15, 0.95, 0.7)
TRIALS = np.arange(1, 16)


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """In CPU time, so that a busy machine matters less. None of the work waits or uses a second core."""
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def peak_megabytes() -> float:
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 2**20
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def sweeps(discrete: bool, count: int) -> None:
    from surpyval.test_planning import pm2_continuous, pm2_discrete

    draw = np.random.default_rng(0).uniform
    initial, goal, length = (draw(0.5, 0.75, count), 0.8, 15) if discrete else (draw(20, 60, count), 90, 30_000)
    strategy, fix = draw(0.85, 0.99, count), draw(0.55, 0.85, count)
    at = TRIALS if discrete else TRIALS * length / 15
    plan = pm2_discrete if discrete else pm2_continuous

    def looped() -> Any:
        curves = np.full((count, len(at)), np.nan)
        for row, (start, share, effect) in enumerate(
            zip(initial.tolist(), strategy.tolist(), fix.tolist(), strict=True)
        ):
            try:
                found = plan(start, goal, length, management_strategy=share, fef=effect)
            except ValueError:
                continue
            curves[row] = found.reliability(at) if discrete else found.mtbf(at)
        return curves

    runs = [timed(lambda: sweep(discrete, initial, goal, length, strategy, fix).at(at)) for _run in range(5)]
    seconds, ours = median(each for each, _curves in runs), runs[0][1]
    peer_seconds, theirs = timed(looped)
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-6, equal_nan=True)
    print(
        f"{'discrete' if discrete else 'continuous'}, {count:,} scenarios of 15 points: {seconds * 1000:.0f} ms; "
        f"looping over SurPyval {peer_seconds:.2f} s, {peer_seconds / seconds:.0f} times as long; "
        f"both refuse the same {np.isnan(ours[:, 0]).sum():,}; largest difference {np.nanmax(abs(ours - theirs)):.1e}"
    )


def metrics() -> None:
    from surpyval.test_planning import pm2_continuous, pm2_discrete

    one_shot = pm2_discrete(0.64, 0.8, 15, management_strategy=0.95, fef=0.7)
    timed_plan = pm2_continuous(25, 90, 30_000, management_strategy=0.95, fef=0.8)
    cases = [
        (PAPER.curve(), one_shot, one_shot.new_mode_probability, TRIALS),
        (pm2.continuous(25, 90, 30_000, 0.95, 0.8), timed_plan, timed_plan.new_mode_rate, TRIALS * 2000),
    ]
    largest = max(
        abs(own(t) - peer(t))
        for ours, theirs, new_mode, times in cases
        for own, peer in (
            (ours.b_modes, theirs.expected_modes),
            (ours.surfaced, theirs.fraction_surfaced),
            (ours.new_b_mode, new_mode),
        )
        for t in times.tolist()
    )
    assert largest < 1e-6
    print(f"B-modes, new B-modes and the fraction surfaced, both models: largest difference {largest:.1e}")


def monte_carlo(plan: StudyInputs, draws: int) -> None:
    seconds, found = timed(lambda: study(plan, settings_for(plan, {"draws": draws})))
    print(
        f"a whole study of {plan.length:,} trials with {draws:,} draws: {seconds:.2f} s, "
        f"process peak {peak_megabytes():.0f} MB, chance {found.simulation.chance:.4f}"
    )


def monte_carlo_baseline() -> None:
    """SurPyval cannot hold n, so each draw's plan is made from its dataclass."""
    from surpyval.test_planning.growth import PM2DiscretePlan

    settings, draw = settings_for(PAPER, {}), np.random.default_rng(0).uniform
    ranges = (settings.initial_range, settings.management_strategy_range, settings.fix_effectiveness_range)
    drawn = np.column_stack([draw(*each, SAMPLE) for each in ranges]).tolist()
    seconds, ends = timed(
        lambda: [
            PM2DiscretePlan(start, 0.8, 15, share, fix, 4.62, start ** (1 - share * fix)).reliability(TRIALS)[-1]
            for start, share, fix in drawn
        ]
    )
    print(
        f"baseline, {SAMPLE:,} draws through SurPyval: {seconds:.2f} s, or {seconds * DRAWS / SAMPLE:.0f} s for "
        f"{DRAWS:,}; chance {np.mean(np.array(ends) >= 0.8):.4f}"
    )


def main() -> None:
    if sys.argv[1:]:
        monte_carlo(PAPER.changed(length=int(sys.argv[1])), int(sys.argv[2]))
        return
    # Each in a process of its own, so that the peak is its own.
    for trials, draws in ((15, DRAWS), (pm2.MOST_TRIALS, MOST_DRAWS)):
        subprocess.run([sys.executable, "-m", "benchmarks.growth", str(trials), str(draws)], check=True)
    monte_carlo_baseline()
    sweeps(True, SCENARIOS)
    sweeps(False, SCENARIOS)
    metrics()


if __name__ == "__main__":
    main()
