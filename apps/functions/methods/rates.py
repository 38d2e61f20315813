"""Failure rates, in the units in which people give them."""

#: The hours over which each unit counts failures.
_HOURS = {"per_hour": 1.0, "per_million_hours": 1e6, "fit": 1e9}


def per_hour(value: float, unit: str) -> float:
    """Failures an hour. An MTBF is the reciprocal of a constant rate."""
    return 1 / value if unit == "mtbf_hours" else value / _HOURS[unit]
