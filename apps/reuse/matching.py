"""What suggestions and search share: where a user may look, and a word as a condition in SQL."""

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.failures.models import Worksheet
from apps.projects import access

from .methods.terms import Term


def readable(user: User) -> QuerySet[Worksheet]:
    """Asked anew for each request, so that leaving a project takes effect at once."""
    return access.visible(Worksheet.objects.filter(archived=False), user)


class Conditions:
    """Writes conditions, and gathers their values in `parameters`: what was typed never enters the SQL itself."""

    def __init__(self) -> None:
        self.parameters: dict[str, object] = {}

    def value(self, value: object) -> str:
        name = f"p{len(self.parameters)}"
        self.parameters[name] = value
        return f"%({name})s"

    def holds(self, text: str, term: Term, *, at_start: bool = False) -> str:
        """That the SQL expression `text` holds the term. Folding only ASCII, or nothing, is much quicker."""
        folded = {"": text, "ascii": f'lower({text} COLLATE "C")', "any": f"lower({text})"}[term.cased]
        like = f"{folded} LIKE {self.value(('' if at_start else '%') + term.like + '%')}"
        if at_start:  # comparing the first letter's number spares nearly every text the rest
            like = f"(ascii({text}) BETWEEN {term.first[0]} AND {term.first[1]} AND {like})"
        return like if term.plain else f"({like} AND {folded} ~ {self.value('^' * at_start + term.regex)})"
