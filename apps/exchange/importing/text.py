"""Text as the database can hold it."""

import re

#: PostgreSQL refuses NUL, and half a surrogate pair has no UTF-8.
UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")


def storable(text: str) -> str:
    return UNSTORABLE.sub("\ufffd", text)
