"""Seeds for the property tests that make hundreds of requests each. CI runs the first two."""

import pytest

SEEDS = [0, 1, *(pytest.param(seed, marks=pytest.mark.thorough) for seed in range(2, 6))]
