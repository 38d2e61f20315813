"""Keys that order records: text that sorts between any two neighbours."""

from fractional_indexing import generate_n_keys_between


def between(low: str | None, high: str | None, count: int = 1) -> list[str]:
    """`count` ascending keys. None stands for the start or the end."""
    return generate_n_keys_between(low, high, count)


def after(low: str | None) -> str:
    return between(low, None)[0]


def series(count: int) -> list[str]:
    """Ascending keys for a new list, without the cost of splitting intervals. "f" starts a key of six digits."""
    return [f"f{number:06d}" for number in range(1, count + 1)]
