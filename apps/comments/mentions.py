"""Finds the members whom a text names with @."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from apps.accounts.models import User


def find_mentions(text: str, members: Iterable[User]) -> list[dict[str, str]]:
    """By name or username, the longest that fits. Korean may follow at once (@검토자님); a Latin letter may not."""
    named: dict[str, set[str]] = defaultdict(set)
    for member in members:
        for name in filter(None, (member.name, member.username)):
            named[unicodedata.normalize("NFC", name).lower()].add(str(member.pk))
    names = "|".join(map(re.escape, sorted(named, key=len, reverse=True)))
    found = re.finditer(rf"(?<![A-Za-z0-9._])@({names})(?![A-Za-z0-9_])", text, re.IGNORECASE)
    pairs = ((user, match[0]) for match in found for user in sorted(named.get(match[1].lower(), ())))
    return [{"user": user, "text": words} for user, words in dict.fromkeys(pairs)]
