"""Reads a request's JSON, within a limit on how deeply it nests."""

from collections.abc import Mapping
from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework import exceptions, parsers

#: Far more than any route takes, and far less than the recursion that comparing, quoting or storing a value needs.
MAX_NESTING = 32


def _nests_too_deeply(value: Any) -> bool:
    level = [value]
    for _depth in range(MAX_NESTING + 1):
        containers = [each for each in level if isinstance(each, (dict, list))]
        if not containers:
            return False
        level = [part for each in containers for part in (each.values() if isinstance(each, dict) else each)]
    return True


class JSONParser(parsers.JSONParser):
    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        try:
            value = super().parse(stream, media_type, parser_context)
        except RecursionError:
            pass
        else:
            if not _nests_too_deeply(value):
                return value
        raise exceptions.ParseError(_("The JSON is nested more than %(most)d levels deep.") % {"most": MAX_NESTING})
