"""Time-ordered UUIDs (RFC 9562, version 7), so that a project can move between installations."""

import itertools
import secrets
import time
from collections.abc import Iterator
from uuid import UUID


def uuid7() -> UUID:
    milliseconds, nanoseconds = divmod(time.time_ns(), 1_000_000)
    fraction = nanoseconds * 4096 // 1_000_000
    return UUID(int=milliseconds << 80 | 7 << 76 | fraction << 64 | 2 << 62 | secrets.randbits(62))


def uuid7_series() -> Iterator[str]:
    """Ascending ids as hex text, for a bulk write: counting is far cheaper than drawing each one."""
    prefix = uuid7().hex[:26]
    return (f"{prefix}{number:06x}" for number in itertools.count())
